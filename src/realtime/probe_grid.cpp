#include "realtime/probe_grid.hpp"

#include <algorithm>
#include <cmath>

#include "scene/contents.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

/// Meshes hide much of the sky as far away as this many times their height.
constexpr double shading_heights = 3;
/// Fog alone hardly changes from side to side, so it needs few columns, and can afford more rows, rings and sweeps.
constexpr int columns_in_plain_fog = 3;

/// The part of the world that the probes are for.
struct Extent {
    Transform axes;  ///< On the ground there
    Box box;         ///< In those axes
    double low = 0;  ///< Altitudes
    double high = 0;
    double detail = infinity;  ///< The height over which the light changes most
};

/// Lamps count where they stand in the fog.
Extent extent_of_objects(const Scene& scene, const Model& model, const Foreground& foreground, const Vec3& sun) {
    const Transform to_cylinder = fog_cylinder(scene).inverse();
    std::vector<Vec3> lamps;
    for (const LightSource& light : scene.lights) {
        const Vec3 p = to_cylinder.point(to_vec3(light.position_m));
        if (has_fog(scene) && light.type != LightSource::Type::directional && !is_zero(light.intensity) &&
            std::hypot(p.x, p.y) < scene.fog.radius_km * metres_per_km)
            lamps.push_back(to_vec3(light.position_m));
    }
    if (lamps.empty() && foreground.instances.empty()) return {};

    // The axes move from one object to the middle of them all, so they do not depend on which that was.
    Extent extent;
    Vec3 centre = foreground.instances.empty() ? lamps.front() : foreground.instances.front()->to_world.origin;
    for (int i = 0; i < 2; ++i) {
        extent.axes = ground_axes(scene, centre, sun);
        const Transform from_world = extent.axes.inverse();
        extent.box = foreground.box_in(model, from_world);
        for (const Vec3& lamp : lamps) extent.box.add(from_world.point(lamp));
        centre = extent.axes.point(extent.box.centre());
    }
    const Box box = extent.box;
    extent.low = has_fog(scene) ? 0 : std::max(box.centre().z - 4 * box.radius(), 0.0);
    extent.detail = std::max(box.high.z - extent.low, 0.002 * box.radius() + 1e-3);
    extent.high = extent.low + 2 * extent.detail;
    extent.box = box.grown(shading_heights * extent.detail);
    return extent;
}

double signed_power(double x, double power) { return std::copysign(std::pow(std::abs(x), power), x); }

}  // namespace

std::optional<ProbeGrid> ProbeGrid::of(const Scene& scene, const Model& model, const Foreground& foreground,
                                       const Vec3& sun, const Vec3& eye) {
    const RealtimeSettings& settings = scene.realtime;
    const int order = scene.render.max_order.value_or(1000);
    if (settings.light_probe_sweeps == 0 || order < 2) return std::nullopt;
    if (model.instances.empty() && !has_fog(scene)) return std::nullopt;
    const double radius = scene.planet.radius_km * metres_per_km;
    const Vec3 centre{0, 0, -radius};
    Extent extent = extent_of_objects(scene, model, foreground, sun);
    ProbeGrid grid{.counts = {settings.light_probes[0], settings.light_probes[0], settings.light_probes[1]},
                   .rings = settings.light_probe_directions[0],
                   .azimuths = settings.light_probe_directions[1],
                   .sweeps = (settings.light_probe_sweeps + 1) / 2};
    const bool only_fog = extent.high == 0;
    if (has_fog(scene)) {
        const Fog& fog = scene.fog;
        const double fog_radius = fog.radius_km * metres_per_km;
        const double depth = vertical_fog_depth(scene);
        const double body = std::max(fog.base_m, 0.0) + fog.scale_height_m;
        extent.high = std::max({extent.high, std::min(fog.top_m, body + 6 * fog.scale_height_m), 1e-3});
        extent.detail = std::min(extent.detail, body);
        extent.box = extent.box.grown(std::min(fog_radius, body / std::max(depth, 1e-9)));
        grid.sweeps = static_cast<int>(settings.light_probe_sweeps * std::clamp(depth, 1.0, 6.0));
        if (only_fog) {
            const auto near = [&](double x) { return fog_radius / 16 * std::round(16 * x / fog_radius); };
            const Vec3 foot = fog_cylinder(scene).origin;
            extent.axes = ground_axes(scene, {near(foot.x), near(foot.y), near(foot.z)}, sun);
            extent.box = Box{{}, {}}.grown(0.6 * fog_radius);
            grid = {.counts = {columns_in_plain_fog, columns_in_plain_fog, 2 * grid.counts[2]},
                    .rings = grid.rings + grid.rings / 4 * 2,
                    .azimuths = grid.azimuths,
                    .sweeps = 3 * grid.sweeps};
        }
    }
    grid.sweeps = std::min(grid.sweeps, order - 1);

    // Cells are smallest about the camera, and the smaller the nearer it is to the ground.
    const double size = extent.box.radius();
    const double above = std::max(length(eye - centre) - radius - extent.low, 1e-9);
    const double scale = only_fog ? size : std::clamp(std::exp2(std::round(std::log2(2 * above))), size / 32, size / 2);
    const auto snapped = [&](double x) { return scale / 2 * std::round(2 * x / scale); };
    const Vec3 viewer = extent.axes.inverse().point(eye);
    const Vec3 focus = only_fog ? Vec3{} : extent.box.nearest({snapped(viewer.x), snapped(viewer.y), 0});
    grid.radius = radius + extent.low;
    grid.to_world = ground_axes(scene, extent.axes.point(focus), sun);
    grid.to_world.origin = centre + grid.radius * grid.to_world.z;

    const Vec3 farthest =
        Vec3{std::abs(focus.x - extent.box.centre().x), std::abs(focus.y - extent.box.centre().y), 0} +
        0.5 * (extent.box.high - extent.box.low);
    const double across = std::min(std::max(farthest.x, farthest.y), grid.radius / 4);
    const double height = extent.high - extent.low;
    grid.scale = {scale, scale, std::clamp(extent.detail, height / 40, height / 4)};
    grid.reach = {std::asinh(across / scale), std::asinh(across / scale), std::asinh(height / grid.scale.z)};
    return grid;
}

Vec3 ProbeGrid::position_of(int probe) const {
    const auto across = [&](int i) { return scale.x * std::sinh((2.0 * i / (counts[0] - 1) - 1) * reach.x); };
    const double x = across(probe % counts[0]);
    const double y = across(probe / counts[0] % counts[1]);
    const int row = probe / (counts[0] * counts[1]);
    const double height = scale.z * std::sinh(std::max<double>(row, 0.02) / (counts[2] - 1) * reach.z);
    return to_world.point({x, y, std::sqrt(square(radius + height) - x * x - y * y) - radius});
}

Vec3 ProbeGrid::direction_of(int bin, const std::array<double, 2>& turn) const {
    const int ring = bin / azimuths;
    const double azimuth =
        pi * signed_power(2 * std::fmod(bin % azimuths + turn[0] + azimuths, azimuths) / azimuths - 1, 1.6);
    const double elevation = pi / 2 * signed_power(std::clamp(2 * (ring + turn[1]) / (rings - 1) - 1, -1.0, 1.0), 1.4);
    return to_world.vector(
        {std::cos(elevation) * std::cos(azimuth), std::cos(elevation) * std::sin(azimuth), std::sin(elevation)});
}

double vertical_fog_depth(const Scene& scene) {
    const Fog& fog = scene.fog;
    const std::vector<double> per_km = channel_values(fog.extinction_per_km, Quantity::coefficient, scene.spectrum);
    const auto density = [&](double z) { return std::exp(std::min((fog.base_m - z) / fog.scale_height_m, 30.0)); };
    return std::ranges::max(per_km) / metres_per_km * fog.scale_height_m *
           std::max(density(0) - density(fog.top_m), 0.0);
}

}  // namespace airlight
