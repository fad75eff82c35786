#include "tracer/guide/diffusion_grid.hpp"

#include <tbb/parallel_for.h>

#include "clouds/voxels.hpp"
#include "tracer/guide/diffusion.hpp"

namespace airlight {
namespace {

constexpr int most_columns = 96;
constexpr int most_layers = 24;
constexpr int layers_of_one_column = 128;

/// The sine of the lowest elevation that is solved for. Under a lower sun, light still comes from above.
constexpr double lowest_sun = 0.05;
/// A layer is closed if less than this share of the zenith shows through it.
constexpr double closed_below = 0.1;
/// At the edge of a medium the gradient outruns the approximation.
constexpr double most_anisotropy = 1.2;

Lattice coarse_lattice(Lattice lattice) {
    auto& [across, along, up] = lattice.cells;
    across = std::min(across, most_columns);
    along = std::min(along, most_columns);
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
/// furthest.
DiffusionProblem measure_media(const Lattice& lattice, Media media, const Globe<double>& globe, const Band& band) {
    DiffusionProblem problem{lattice, Voxels(lattice.cells), Voxels(lattice.cells), Voxels(lattice.cells)};
    const Vec3 step = lattice.cell_size();
    for_each_cell(lattice, [&](int x, int y, int z) {
        thread_local Vertex vertex;
        for (const Vec3& corner : {Vec3{1, 1, 1}, Vec3{1, -1, -1}, Vec3{-1, 1, -1}, Vec3{-1, -1, 1}}) {
            Vec3 point{lattice.corner.x + (x + 0.5 + corner.x / 4) * step.x,
                       lattice.corner.y + (y + 0.5 + corner.y / 4) * step.y, 0};
            const double altitude = lattice.corner.z + (z + 0.5 + corner.z / 4) * step.z;
            point.z = globe.altitude_at(globe.excess_at(altitude) - dot(point, point));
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

}  // namespace

DiffusionGrid::DiffusionGrid(const Medium& thick, Media all, const Globe<double>& globe, const Band& band,
                             const Vec3& camera, const Lighting& lighting)
    : lattice_(coarse_lattice(thick.lattice())),
      globe_(globe),
      bottom_excess_(globe.excess_at(lattice_.corner.z)),
      per_size_{1 / lattice_.size.x, 1 / lattice_.size.y,
                1 / (globe.excess_at(lattice_.corner.z + lattice_.size.z) - bottom_excess_)},
      per_radius_(1 / (globe.radius() + lattice_.corner.z + lattice_.size.z / 2)),
      sun_(lighting.sun),
      solved_height_of_sun_(std::max(dot(globe.up(camera), lighting.sun), lowest_sun)),
      per_change_of_sun_(1 / (0.05 + 0.3 * solved_height_of_sun_)) {
    DiffusionProblem problem = measure_media(lattice_, all, globe, band);
    problem.ground_albedo = lighting.ground_albedo;
    const double open = open_share(problem.extinction, lattice_.cell_size().z);
    closed_ = lattice_.tiled && solved_height_of_sun_ > lowest_sun && open < closed_below;
    // Diffusion is close to the truth in an unbroken layer. Among separate clouds it is rough, and steers more gently.
    const double steering = std::lerp(1.1, 0.4, open);
    const auto beam_gain = static_cast<float>(std::lerp(2.2, 0.7, open));

    const double height = solved_height_of_sun_;
    const double level = std::sqrt((1 - square(height)) / (square(sun_.x) + square(sun_.y) + 1e-30));
    const DiffuseLight light = solve_diffusion(problem, normalize(Vec3{level * sun_.x, level * sun_.y, height}));

    Voxels both = light.from_sun;
    for (std::size_t i = 0; i < both.values.size(); ++i)
        both.values[i] = std::lerp(both.values[i], light.from_sky.values[i], 1 - 1 / (1 + lighting.sky_per_sun));
    cells_.resize(both.values.size());
    for_each_cell(lattice_, [&](int x, int y, int z) {
        Vec3 anisotropy = steering * problem.anisotropy(both, {x, y, z});
        anisotropy = (most_anisotropy / std::max(length(anisotropy), most_anisotropy)) * anisotropy;
        const std::size_t i = both.index(x, y, z);
        cells_[i] = {
            {static_cast<float>(anisotropy.x), static_cast<float>(anisotropy.y), static_cast<float>(anisotropy.z)},
            light.from_sun.values[i],
            light.from_sky.values[i],
            light.beam.values[i] * beam_gain,
            light.least_sun_depth.values[i]};
    });
}

DiffusionGrid::Sample DiffusionGrid::at(const Vec3& point) const {
    const std::array place = {(point.x - lattice_.corner.x) * per_size_.x, (point.y - lattice_.corner.y) * per_size_.y,
                              height_of(point)};
    std::size_t index = 0;
    bool inside = true;
    for (std::size_t axis = 3; axis-- > 0;) {
        const double at = lattice_.tiled && axis < 2 ? place[axis] - std::floor(place[axis]) : place[axis];
        inside = inside && at >= 0 && at <= 1;
        index =
            index * lattice_.cells[axis] + static_cast<int>(std::min(std::max(at, 0.0), 0.9999) * lattice_.cells[axis]);
    }
    const Cell& cell = cells_[index];
    if (!inside) return {{}, cell.from_sun, cell.from_sky, cell.beam, 0};

    // Far from the camera, up is another direction and the sun stands at another height, where the shadows do not hold.
    const Vec3 up = per_radius_ * (point - globe_.centre());
    const double trust = 1 - std::abs(dot(up, sun_) - solved_height_of_sun_) * per_change_of_sun_;
    const auto [east, north, rise] = cell.anisotropy;
    return {(up.z > 0.95 ? Vec3{east, north, 0} : Vec3{}) + double{rise} * up, cell.from_sun, cell.from_sky, cell.beam,
            cell.sun_depth * static_cast<float>(std::max(trust, 0.0))};
}

}  // namespace airlight
