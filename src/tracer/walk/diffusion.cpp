#include "tracer/walk/diffusion.hpp"

#include <numeric>
#include <optional>

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include "math/constants.hpp"

namespace airlight {
namespace {

using Place = DiffusionProblem::Place;

constexpr int diffusion_sweeps = 40;
constexpr double over_relaxation = 1.7;
/// Open air is given this reduced optical depth over the lattice's height.
constexpr double depth_of_open_air = 0.7;
constexpr int most_steps_to_sun = 64;
/// By this reduced optical depth, the beam is as faint as the faintest diffuse light.
constexpr double deepest_beam = 46;
constexpr float faintest_diffuse_light = 1e-20F;

std::optional<Place> neighbour(const Lattice& lattice, Place place, std::size_t axis, int side) {
    const int count = lattice.cells[axis];
    place[axis] += side;
    if (place[axis] >= 0 && place[axis] < count) return place;
    if (axis == 2 || !lattice.tiled) return std::nullopt;
    place[axis] -= side * count;
    return place;
}

float value_at(const Voxels& voxels, const Place& place) { return voxels.at(place[0], place[1], place[2]); }

std::array<double, 3> steps_of(const Lattice& lattice) {
    const Vec3 step = lattice.cell_size();
    return {step.x, step.y, step.z};
}

/// The true and the reduced optical depths toward the sun from a cell's centre, and the share of each in the cell
/// itself.
struct SunDepths {
    double full = 0;
    double reduced = 0;
    double own_full = 0;
    double own_reduced = 0;
};

SunDepths depths_to_sun(const DiffusionProblem& problem, const Vec3& sun, Place place) {
    const std::array steps = steps_of(problem.lattice);
    const std::array toward = {sun.x, sun.y, sun.z};
    std::array<double, 3> strides{};
    std::array<double, 3> next{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const bool endless = axis < 2 && problem.lattice.tiled && problem.lattice.cells[axis] == 1;
        strides[axis] = endless || toward[axis] == 0 ? infinity : steps[axis] / std::abs(toward[axis]);
        next[axis] = strides[axis] / 2;
    }
    SunDepths depths;
    double t = 0;
    for (int step = 0; step < most_steps_to_sun + problem.lattice.cells[2]; ++step) {
        const std::size_t axis = std::ranges::min_element(next) - next.begin();
        depths.full += value_at(problem.extinction, place) * (next[axis] - t);
        depths.reduced +=
            (value_at(problem.scattering, place) + value_at(problem.absorption, place)) * (next[axis] - t);
        if (step == 0) depths = {depths.full, depths.reduced, depths.full, depths.reduced};
        t = std::exchange(next[axis], next[axis] + strides[axis]);
        const std::optional<Place> beyond = neighbour(problem.lattice, place, axis, toward[axis] > 0 ? 1 : -1);
        if (!beyond || depths.reduced - depths.own_reduced > deepest_beam) break;
        place = *beyond;
    }
    return depths;
}

/// The balance of each cell: diagonal × J − Σ coupling × neighbour's J = source.
class DiffusionEquations {
public:
    explicit DiffusionEquations(const DiffusionProblem& problem)
        : lattice_(problem.lattice), rows_(problem.extinction.values.size()) {
        const std::array steps = steps_of(lattice_);
        const double kept = (1.001 - problem.ground_albedo) / (1 + problem.ground_albedo);
        problem.extinction.for_each([&](int x, int y, int z) {
            const Place place{x, y, z};
            Row& row = rows_[index(place)];
            row.diagonal = value_at(problem.absorption, place);
            for (std::size_t face = 0; face < 6; ++face) {
                const std::size_t axis = face / 2;
                const std::optional<Place> other = neighbour(lattice_, place, axis, face % 2 == 0 ? -1 : 1);
                if (other == place) continue;
                const bool on_ground = face == 4 && !other;
                const double beyond =
                    other ? 1.5 * problem.transport(*other) * steps[axis] : 2 / (on_ground ? kept : 1);
                const double coupling = 1 / (steps[axis] * (1.5 * problem.transport(place) * steps[axis] + beyond));
                row.diagonal += coupling;
                (other ? row.couplings[face] : (on_ground ? row.to_ground : row.to_sky)) += coupling;
                row.neighbours[face] = static_cast<std::uint32_t>(index(other.value_or(place)));
            }
        });
    }

    /// `sky` and `ground` are the radiances beyond the faces. Each column is solved exactly, and then relaxed against
    /// its neighbours.
    Voxels solve(const Voxels& source, double sky, double ground) const {
        const auto [across, along, up] = lattice_.cells;
        const std::size_t columns = static_cast<std::size_t>(across) * along;
        std::vector<double> light(rows_.size(), (sky + ground) / 2);
        std::vector<double> factors(up);
        std::vector<double> partial(up);
        for (int sweep = 0; sweep < (columns == 1 ? 1 : diffusion_sweeps); ++sweep) {
            const double relaxation = sweep == 0 || sweep + 4 >= diffusion_sweeps ? 1 : over_relaxation;
            for (std::size_t column = 0; column < columns; ++column) {
                for (int z = 0; z < up; ++z) {
                    const Row& row = rows_[column * up + z];
                    double known = source.values[z * columns + column] + row.to_sky * sky + row.to_ground * ground;
                    for (std::size_t face = 0; face < 4; ++face)
                        known += row.couplings[face] * light[row.neighbours[face]];
                    const double pivot = 1 / (row.diagonal - (z > 0 ? row.couplings[4] * factors[z - 1] : 0));
                    factors[z] = row.couplings[5] * pivot;
                    partial[z] = (known + (z > 0 ? row.couplings[4] * partial[z - 1] : 0)) * pivot;
                }
                double above = 0;
                for (int z = up; z-- > 0;) {
                    above = partial[z] + factors[z] * above;
                    light[column * up + z] += relaxation * (above - light[column * up + z]);
                }
            }
        }
        Voxels result(lattice_.cells);
        result.for_each([&](int x, int y, int z) {
            result.at(x, y, z) = std::max(static_cast<float>(light[index({x, y, z})]), faintest_diffuse_light);
        });
        return result;
    }

private:
    struct Row {
        double diagonal = 0;
        std::array<double, 6> couplings{};
        double to_sky = 0;
        double to_ground = 0;
        std::array<std::uint32_t, 6> neighbours{};
    };

    /// A column's cells lie together.
    std::size_t index(const Place& place) const {
        return (static_cast<std::size_t>(place[1]) * lattice_.cells[0] + place[0]) * lattice_.cells[2] + place[2];
    }

    Lattice lattice_;
    std::vector<Row> rows_;
};

}  // namespace

float DiffusionProblem::transport(const Place& place) const {
    return value_at(scattering, place) + value_at(absorption, place) +
           static_cast<float>(depth_of_open_air / lattice.size.z);
}

Vec3 DiffusionProblem::anisotropy(const Voxels& radiance, const Place& place) const {
    const std::array steps = steps_of(lattice);
    std::array<double, 3> slopes{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Place low = neighbour(lattice, place, axis, -1).value_or(place);
        const Place high = neighbour(lattice, place, axis, 1).value_or(place);
        const auto depth_to = [&](const Place& other) {
            return other == place ? 0 : (transport(place) + transport(other)) / 2 * steps[axis];
        };
        if (low != high)
            slopes[axis] =
                std::log(value_at(radiance, high) / value_at(radiance, low)) / (depth_to(low) + depth_to(high));
    }
    return to_vec3(slopes);
}

DiffuseLight solve_diffusion(const DiffusionProblem& problem, const Vec3& sun) {
    const auto [across, along, up] = problem.lattice.cells;
    Voxels beam(problem.lattice.cells);
    Voxels source(problem.lattice.cells);
    DiffuseLight light{.sun_depth = Voxels(problem.lattice.cells), .least_sun_depth = Voxels(problem.lattice.cells)};
    tbb::parallel_for(std::size_t{0}, beam.values.size(), [&](std::size_t i) {
        const auto cell = static_cast<int>(i);
        const SunDepths depths =
            depths_to_sun(problem, sun,
                          {cell % problem.lattice.cells[0], cell / problem.lattice.cells[0] % problem.lattice.cells[1],
                           cell / (problem.lattice.cells[0] * problem.lattice.cells[1])});
        // The mean across the cell, which may be opaque.
        const double own = 2 * depths.own_reduced + 1e-9;
        beam.values[i] =
            static_cast<float>(std::exp(depths.own_reduced - depths.reduced) * -std::expm1(-own) / own / (4 * pi));
        source.values[i] = beam.values[i] * problem.scattering.values[i];
        light.sun_depth.values[i] = static_cast<float>(depths.full);
        light.least_sun_depth.values[i] = static_cast<float>(depths.full - depths.own_full);
    });
    const int columns = across * along;
    const double on_ground = problem.lattice.tiled
                                 ? std::accumulate(beam.values.begin(), beam.values.begin() + columns, 0.0) / columns
                                 : 1 / (4 * pi);
    const double ground = 4 * on_ground * sun.z * problem.ground_albedo / (1.001 - problem.ground_albedo);

    const DiffusionEquations equations(problem);
    tbb::parallel_invoke([&] { light.from_sun = equations.solve(source, 0, ground); },
                         [&] { light.from_sky = equations.solve(Voxels(problem.lattice.cells), 1, 0); });
    light.beam = std::move(beam);
    return light;
}

}  // namespace airlight
