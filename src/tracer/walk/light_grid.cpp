#include "tracer/walk/light_grid.hpp"

#include <bit>

#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include "files/kept.hpp"
#include "tracer/walk/diffusion.hpp"

namespace airlight {
namespace {

constexpr int layers_of_one_column = 128;
/// At the edge of a medium the gradient outruns the approximation.
constexpr double most_anisotropy = 1.2;

Lattice coarse_lattice(Lattice lattice, const Tuning& tuning) {
    auto& [across, along, up] = lattice.cells;
    across = std::min(across, static_cast<int>(tuning.most_columns));
    along = std::min(along, static_cast<int>(tuning.most_columns));
    const auto most_layers = static_cast<int>(tuning.most_layers);
    up = across * along == 1 ? layers_of_one_column : std::clamp(2 * up, most_layers / 2, most_layers);
    return lattice;
}

template <class Visit>
void for_each_cell(const Lattice& lattice, Visit visit) {
    tbb::parallel_for(0, lattice.cells[1] * lattice.cells[2], [&](int row) {
        for (int x = 0; x < lattice.cells[0]; ++x) visit(x, row % lattice.cells[1], row / lattice.cells[1]);
    });
}

/// Each cell's mean over four points and the band's lanes. Absorption is that of the clearest lane, whose light goes
/// furthest. A single endless column stands under the camera.
DiffusionProblem measure_media(const Lattice& lattice, Media media, const Globe<double>& globe, const Band& band,
                               const Vec3& up) {
    DiffusionProblem problem{lattice, Voxels(lattice.cells), Voxels(lattice.cells), Voxels(lattice.cells)};
    const Vec3 step = lattice.cell_size();
    const bool is_column = lattice.tiled && lattice.cells[0] * lattice.cells[1] == 1;
    for_each_cell(lattice, [&](int x, int y, int z) {
        thread_local Vertex vertex;
        for (const Vec3& corner : {Vec3{1, 1, 1}, Vec3{1, -1, -1}, Vec3{-1, 1, -1}, Vec3{-1, -1, 1}}) {
            Vec3 point{lattice.corner.x + (x + 0.5 + corner.x / 4) * step.x,
                       lattice.corner.y + (y + 0.5 + corner.y / 4) * step.y, 0};
            const double altitude = lattice.corner.z + (z + 0.5 + corner.z / 4) * step.z;
            point.z = globe.altitude_at(globe.excess_at(altitude) - dot(point, point));
            if (is_column) point = globe.centre() + (globe.radius() + altitude) * up;
            vertex.reset(point, Vertex::Place::medium);
            Packet sigma_t;
            for (const Medium* medium : media) sigma_t += medium->extinction(point, {0, 0, 1}, band, &vertex);
            const Packet sigma_s = vertex.strength();
            problem.extinction.at(x, y, z) += band.mean(sigma_t) / 4;
            problem.scattering.at(x, y, z) += band.mean(sigma_s * (1 - vertex.mean_cosine())) / 4;
            problem.absorption.at(x, y, z) +=
                std::max(-where_positive(band.used, sigma_s - sigma_t, -1e30F).largest(), 0.0F) / 4;
        }
    });
    return problem;
}

/// The share of light that goes straight down through the whole lattice.
double open_share(const Voxels& extinction, double cell_height) {
    const auto [across, along, up] = extinction.size;
    double sum = 0;
    for (int column = 0; column < across * along; ++column) {
        double depth = 0;
        for (int z = 0; z < up; ++z) depth += extinction.at(column % across, column / across, z) * cell_height;
        sum += std::exp(-depth);
    }
    return sum / (across * along);
}

/// The veil is the share of rays toward the sun that collide, and the beam leaves out the sunlight that does not.
LightCell packed(const LightGrid::Level& light, float least_depth, float veil, const Vec3& anisotropy) {
    const auto halves = [](float upper, float lower) {
        return (std::bit_cast<std::uint32_t>(upper) & 0xffff0000U) | std::bit_cast<std::uint32_t>(lower) >> 16U;
    };
    const auto slope = [](double part) { return static_cast<std::uint32_t>(128.5 + anisotropy_steps * part); };
    return {halves(light.from_sun, light.from_sky), halves(light.beam * veil, least_depth),
            slope(anisotropy.x) | slope(anisotropy.y) << 8U | slope(anisotropy.z) << 16U |
                static_cast<std::uint32_t>(255 * veil) << 24U};
}

}  // namespace

LightGrid::LightGrid(const Lattice& fine, Media media, const Globe<double>& globe, const Band& band,
                     const Lighting& lighting, const Tuning& tuning)
    : lattice(coarse_lattice(fine, tuning)) {
    DiffusionProblem problem = measure_media(lattice, media, globe, band, lighting.up);
    problem.ground_albedo = lighting.ground_albedo;
    const double height = lighting.sun_height;
    const double level = std::sqrt((1 - square(height)) / (square(lighting.sun.x) + square(lighting.sun.y) + 1e-30));
    DiffuseLight light =
        solve_diffusion(problem, normalize(Vec3{level * lighting.sun.x, level * lighting.sun.y, height}));

    const auto [across, along, up] = lattice.cells;
    const int columns = across * along;
    const Level& above = lighting.above;
    const float passed = above.beam / Level().beam;
    Voxels both(lattice.cells);
    levels.assign(up, {0, 0, 0});
    for (std::size_t i = 0; i < both.values.size(); ++i) {
        const float from_sun = light.from_sun.values[i] =
            passed * light.from_sun.values[i] + above.from_sun * light.from_sky.values[i];
        const float from_sky = light.from_sky.values[i] *= above.from_sky;
        both.values[i] = std::max(std::lerp(from_sky, from_sun, 1 / (1 + lighting.sky_per_sun)), 1e-30F);
        Level& mean = levels[i / columns];
        mean.from_sun += from_sun / static_cast<float>(columns);
        mean.from_sky += from_sky / static_cast<float>(columns);
        mean.beam += (light.beam.values[i] *= passed) / static_cast<float>(columns);
    }

    // Diffusion is close to the truth in an unbroken layer. Among separate clouds it is rough, and steers more gently.
    const double steering = std::lerp(1.05, 0.7, open_share(problem.extinction, lattice.cell_size().z));
    const float depth_above = -std::log(std::max(passed, 1e-30F));
    cells.resize(static_cast<std::size_t>(columns) * (up + 2));
    for_each_cell(lattice, [&](int x, int y, int z) {
        Vec3 anisotropy = steering * problem.anisotropy(both, {x, y, z});
        anisotropy = (most_anisotropy / std::max(length(anisotropy), most_anisotropy)) * anisotropy;
        const std::size_t i = both.index(x, y, z);
        const float depth = depth_above + light.least_sun_depth.values[i];
        const float veil = -std::expm1(-depth_above - light.sun_depth.values[i]);
        LightCell* cell = &cells[static_cast<std::size_t>(y * across + x) * (up + 2) + z + 1];
        *cell =
            packed({light.from_sun.values[i], light.from_sky.values[i], light.beam.values[i]}, depth, veil, anisotropy);
        if (z == 0) cell[-1] = packed(levels.front(), depth, veil, {0, 0, steering * (1 - lighting.ground_albedo) / 2});
        if (z == up - 1)
            cell[1] = packed({levels.back().from_sun, levels.back().from_sky, above.beam}, depth_above, 1 - passed, {});
    });
}

std::shared_ptr<const LightGrid> kept_light_grid(const Medium& medium, Media media, const Globe<double>& globe,
                                                 const Band& band, const LightGrid::Lighting& lighting,
                                                 const Tuning& tuning) {
    const auto& [up, sun, height, sky_per_sun, albedo, above] = lighting;
    const std::array<double, 15> numbers = {up.x,
                                            up.y,
                                            up.z,
                                            sun.x,
                                            sun.y,
                                            sun.z,
                                            height,
                                            sky_per_sun,
                                            albedo,
                                            above.from_sun,
                                            above.from_sky,
                                            above.beam,
                                            tuning.most_columns,
                                            tuning.most_layers,
                                            1.0 * band.index};
    return kept(fmt::format("{} {} {}", fmt::join(numbers, " "), medium.fingerprint, fingerprint_of(media)),
                [&] { return LightGrid(medium.lattice(), media, globe, band, lighting, tuning); });
}

const LightGrid::Level& LightGrid::level_at(double altitude) const {
    return levels[static_cast<std::size_t>(std::clamp((altitude - lattice.corner.z) / lattice.size.z, 0.0, 0.9999) *
                                           lattice.cells[2])];
}

}  // namespace airlight
