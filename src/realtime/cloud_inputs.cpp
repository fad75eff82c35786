#include "realtime/cloud_inputs.hpp"

#include "realtime/floats.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

double mean_cosine(const Phase& phase) {
    const double g = phase.g;
    switch (phase.type) {
        case Phase::Type::henyey_greenstein:
            return g;
        case Phase::Type::double_henyey_greenstein:
            return std::lerp(phase.g2, g, phase.weight);
        case Phase::Type::cornette_shanks:
            return 0.6 * g * (4 + g * g) / (2 + g * g);
        case Phase::Type::legendre:
            return phase.coefficients.size() > 1 ? phase.coefficients[1] / (3 * phase.coefficients[0]) : 0;
        case Phase::Type::schlick:
            return std::abs(phase.k) < 1e-4 ? 0 : 1 / phase.k - (1 / square(phase.k) - 1) * std::atanh(phase.k);
        default:
            break;
    }
    double area = 0;
    double moment = 0;
    const auto& [angles, values] = phase.table;
    for (std::size_t i = 1; phase.type == Phase::Type::table && i < angles.size(); ++i) {
        const double a = std::cos(radians(angles[i - 1]));
        const double b = std::cos(radians(angles[i]));
        area += (a - b) * (values[i - 1] + values[i]) / 2;
        moment += (a - b) * (values[i - 1] * (2 * a + b) + values[i] * (a + 2 * b)) / 6;
    }
    return area > 0 ? moment / area : 0;
}

/// The sun's zenith cosine at the camera, whose place is rounded so that the light grid outlasts small moves. It is no
/// lower than the sun can be while it lights the layer's top.
double sun_cosine_for_grid(const Scene& scene, const Clouds& clouds, const Vec3& sun, const Vec3& position) {
    const double radius = scene.planet.radius_km;
    const Vec3 up = 512 * normalize((1 / metres_per_km) * position + Vec3{0, 0, radius});
    const double top = radius + clouds.bottom_km + clouds.thickness_km;
    return std::max(dot(normalize(Vec3{std::round(up.x), std::round(up.y), std::round(up.z)}), sun),
                    -std::sqrt(1 - square(radius / top)));
}

/// For `high`, slices cover the sun's heights over all of the layer that the camera can see. One serves if those are
/// alike.
void choose_slices(shader::Clouds& block, const Scene& scene, const Clouds& clouds, const Vec3& sun,
                   const Vec3& position) {
    const double radius = scene.planet.radius_km;
    const Vec3 from_centre = (1 / metres_per_km) * position + Vec3{0, 0, radius};
    const double dip = std::acos(radius / (radius + clouds.bottom_km + clouds.thickness_km));
    const double in_view = dip + std::acos(std::min(radius / length(from_centre), 1.0));
    const double elevation = pi / 2 - angle_between(from_centre, sun);
    const auto slice_at = [&](double angle) {
        return std::asinh(std::sin(std::clamp(angle, -dip, pi / 2)) / shader::cloud_slice_cosine) /
               shader::cloud_slice_step;
    };
    const double first = slice_at(elevation - in_view);
    const double last = slice_at(elevation + in_view);
    if (last - first < 1) return;
    block.first_slice = static_cast<float>(std::floor(first));
    block.slices = static_cast<int>(std::ceil(last) - std::floor(first)) + 1;
}

}  // namespace

CloudInputs::CloudInputs(const Scene& scene, std::size_t layer, CloudTextures& loaded, const SkyInputs& sky,
                         const Viewpoint& viewpoint)
    : present(marches_clouds(scene)), textures(loaded) {
    if (!present) return;
    const std::vector<const Clouds*> layers = marched_layers(scene);
    const Clouds& clouds = *layers.at(layer);
    // The settings' lengths are for the first layer, and other layers have them in proportion.
    const double size = clouds.thickness_km / scene.clouds.thickness_km;
    const CloudSettings& settings = scene.realtime.clouds;
    const CloudField& field = textures.field();
    const auto in_km = [](const std::array<double, 2>& metres) {
        return shader::Float2{static_cast<float>(metres[0] / metres_per_km),
                              static_cast<float>(metres[1] / metres_per_km)};
    };
    corner = in_km(field.corner_m(clouds));
    wind_shift = clouds.time_s * Vec3{clouds.wind_m_per_s[0], clouds.wind_m_per_s[1], 0};

    const auto shortest_side = [&](const std::array<int, 3>& counts) {
        return std::min({field.width_m[0] / metres_per_km / counts[0], field.width_m[1] / metres_per_km / counts[1],
                         clouds.thickness_km / counts[2]});
    };
    const Vec3 extinction = sky.values(clouds.extinction_per_km, Quantity::coefficient);
    const double densest = textures.greatest_mean * std::max({extinction.x, extinction.y, extinction.z});
    const double cell = shortest_side(textures.cells.size());
    const double voxel = std::min(shortest_side(field.voxels.size), cell);
    const Vec3 sun = direction_from_angles(sky.sun.elevation_deg, sky.sun.azimuth_deg);
    block = {
        .extinction = shader::high_part(extinction),
        .bottom = static_cast<float>(clouds.bottom_km),
        .albedo = shader::high_part(sky.values(clouds.albedo, Quantity::reflectance)),
        .thickness = static_cast<float>(clouds.thickness_km),
        .width = in_km(field.width_m),
        .asymmetry = static_cast<float>(std::clamp(mean_cosine(sky.phase_in_channel(clouds.phase, 1)), 0.0, 0.999)),
        .tiled = field.tiled ? 1 : 0,
        .phase = sky.cloud_phases.at(layer),
        .sun_direction = shader::high_part(sun),
        .sun_cosine = static_cast<float>(sun_cosine_for_grid(scene, clouds, sun, viewpoint.position)),
        .cells = textures.cells.size(),
        .cell_size = static_cast<float>(cell),
        .spread = static_cast<float>(settings.spread),
        .leak = static_cast<float>(settings.leak_km * size),
        .open_below = static_cast<float>(std::max(settings.open_below * textures.greatest_mean, 1e-30)),
        .step = static_cast<float>(settings.step_scale * voxel / std::clamp(densest * voxel, 1.0, 3.0)),
        .step_growth = static_cast<float>(settings.step_growth_km * size),
        .max_steps = settings.max_steps,
        .shadow_steps = settings.shadow_steps,
        .air_steps = settings.air_steps,
        .light_steps = settings.light_steps,
        .forward_gain = static_cast<float>(settings.forward_gain)};
    const auto top_of = [](const Clouds& one) { return static_cast<float>(one.bottom_km + one.thickness_km); };
    if (layer > 0) block.zone[0] = top_of(*layers[layer - 1]);
    if (layer + 1 < layers.size()) block.zone[1] = top_of(clouds);
    if (sky.is_high && sky.is_directional) choose_slices(block, scene, clouds, sun, viewpoint.position);
}

}  // namespace airlight
