#include "realtime/scenery_inputs.hpp"

#include <algorithm>
#include <cmath>

#include "realtime/floats.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// Each shadow map is this many times as fine as the next.
constexpr double cascade_ratio = 6;

shader::Float4 column(const Vec3& v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

shader::Matrix3 from_rows(const std::array<Vec3, 3>& rows) {
    const auto& [a, b, c] = rows;
    return {column({a.x, b.x, c.x}), column({a.y, b.y, c.y}), column({a.z, b.z, c.z})};
}

}  // namespace

SceneryInputs::SceneryInputs(const Scene& scene, const Assets& assets, const SkyInputs& sky, const Viewpoint& viewpoint)
    : foreground(assets.model, viewpoint.view) {
    const RealtimeSettings& settings = scene.realtime;
    const Vec3 sun = direction_from_angles(sky.sun.elevation_deg, sky.sun.azimuth_deg);
    block.texel_weights = from_rows(sky.texel_weights);
    block.shaft_steps = settings.shaft_steps;
    block.fog_steps = settings.fog_steps;
    block.lamp_steps = settings.lamp_steps;
    block.sky_light_side = settings.sky_light_size;
    if (is_simple_sky(settings)) add_simple_sky(settings, assets, sky);
    if (!assets.model.instances.empty()) {
        block.has_panes = assets.opaque ? 0 : 1;
        add_meshes(assets, sky, viewpoint.position);
        add_shadow_maps(scene, assets.model, sun, viewpoint.position);
        add_light_cells(scene, assets.model, sun);
    }
    if (has_fog(scene)) add_fog(scene, sky, viewpoint.position);
    if (uses_fog_model(settings)) add_fog_model(settings, sky, viewpoint.viewer.altitude);
    add_lamps(scene, sky, viewpoint.position);
    block.aureole = sky.is_sun_of_image ? shader::Aureole{.disc_share = {}}
                                        : aureole_of(sky.peaks, scene, sky.sun, viewpoint.viewer);
    has_lamps_in_air =
        sky.is_high && !lamps.empty() && !scene.atmosphere.constituents.empty() && sky.lighting.max_order > 0;
    if (sky.is_high) probe_grid = ProbeGrid::of(scene, assets.model, foreground, sun, viewpoint.position);
    if (probe_grid) add_light_probes(scene, assets, *probe_grid, viewpoint.position);
    if (!is_simple_sky(settings) && assets.panorama.width > 0) add_environment_image(scene, assets, sky);
    block.uniform_environment = sky.other_light(sky.values(scene.environment.radiance, Quantity::light));
}

void SceneryInputs::add_meshes(const Assets& assets, const SkyInputs& sky, const Vec3& eye) {
    for (const Instance& instance : assets.model.instances) {
        const Transform& t = instance.to_world;
        instances.push_back({{column(t.x), column(t.y), column(t.z), column(t.origin - eye)},
                             static_cast<int>(assets.model.parts[instance.part].material)});
    }
    const auto sheet = [&](int texture) { return texture == no_texture ? shader::Sheet{} : assets.textures[texture]; };
    for (const TexturedMaterial& material : assets.model.materials) {
        const Material& factors = material.factors;
        finishes.push_back(
            {.albedo = shader::high_part(sky.material_values(factors.albedo, Quantity::reflectance)),
             .opacity = static_cast<float>(factors.opacity),
             .emission = sky.other_light(sky.material_values(factors.emission, Quantity::light)),
             .roughness = factors.type == Material::Type::ggx ? static_cast<float>(factors.roughness) : 0,
             .colour_map = sheet(material.texture),
             .emission_map = sheet(material.emission_texture),
             .metallic = static_cast<float>(factors.metallic)});
    }
}

/// Each map is fitted to the foreground on both axes, so a low sun, to which land looks thin, gets fine texels upright.
/// They reach in depth to any other mesh that stands in line with it.
void SceneryInputs::add_shadow_maps(const Scene& scene, const Model& model, const Vec3& sun, const Vec3& eye) {
    const Vec3 right = ground_axes(scene, foreground.focus, sun).y;
    const Vec3 up = cross(sun, right);
    block.to_sun_space = from_rows({right, up, sun});
    const Transform to_sun_space = Transform{right, up, sun, eye}.inverse();

    Box box = foreground.box_in(model, to_sun_space);
    const Vec3 margin =
        0.07 * (box.high - box.low) + (1e-5 * length(box.centre()) + 1e-4 * box.radius() + 1e-9) * Vec3{1, 1, 1};
    box = {box.low - margin, box.high + margin};
    for (const Instance& instance : model.instances) {
        const Box other = box_of(model, instance, to_sun_space);
        if (other.low.x < box.high.x && other.high.x > box.low.x && other.low.y < box.high.y &&
            other.high.y > box.low.y)
            box.high.z = std::max(box.high.z, other.high.z + margin.z);
    }
    block.shadow_depths = {static_cast<float>(box.low.z), static_cast<float>(box.high.z)};

    Vec3 half = 0.5 * (box.high - box.low);
    for (int i = shader::cascade_count; i-- > 0;) {
        const Vec3 centre{std::min(std::max(0.0, box.low.x + half.x), box.high.x - half.x),
                          std::min(std::max(0.0, box.low.y + half.y), box.high.y - half.y)};
        block.cascades.at(i) = {static_cast<float>(centre.x), static_cast<float>(centre.y), static_cast<float>(half.x),
                                static_cast<float>(half.y)};
        const double side = std::max(half.x, half.y) / cascade_ratio;
        half = {std::min(half.x, side), std::min(half.y, side)};
    }
}

/// The cells that cover every mesh, as shaders/mesh_light.glsl spaces them.
void SceneryInputs::add_light_cells(const Scene& scene, const Model& model, const Vec3& sun) {
    const double radius = scene.planet.radius_km * metres_per_km;
    const Vec3 centre{0, 0, -radius};
    const auto sun_cell = [](double elevation) {
        return std::asinh(std::clamp(elevation, -pi / 2, pi / 2) / 0.07) / 0.09511;
    };
    const auto altitude_cell = [&](double metres) {
        return std::asinh(std::max(metres, 0.0) / scene.atmosphere.height_km) / 0.15;
    };
    Box cells;
    for (const Instance& instance : model.instances) {
        const Vec3 middle = instance.to_world.point(model.parts[instance.part].bounds.centre());
        const Box box = box_of(model, instance, ground_axes(scene, middle, sun).inverse());
        const double elevation = pi / 2 - angle_between(middle - centre, sun);
        const double spread = box.radius() / radius;
        cells.add({sun_cell(elevation - spread), altitude_cell(box.low.z)});
        cells.add({sun_cell(elevation + spread), altitude_cell(box.high.z + box.radius() * spread / 2)});
    }
    block.captured_at = shader::high_part((1 / metres_per_km) * foreground.focus);
    block.first_light_cell = {static_cast<int>(std::floor(cells.low.x)), static_cast<int>(cells.low.y)};
    light_cell_counts = {static_cast<int>(std::floor(cells.high.x)) + 2 - block.first_light_cell[0],
                         static_cast<int>(cells.high.y) + 2 - block.first_light_cell[1]};
}

void SceneryInputs::add_environment_image(const Scene& scene, const Assets& assets, const SkyInputs& sky) {
    has_environment_image = true;
    const auto in_units = [&](const Vec3& light) { return column(to_vec3(sky.other_light(light))); };
    block.simple = {
        .colours = {in_units(sky.image_values(scene, {1, 0, 0})), in_units(sky.image_values(scene, {0, 1, 0})),
                    in_units(sky.image_values(scene, {0, 0, 1}))},
        .map = assets.panorama,
        .small_map = assets.small_panorama,
        .azimuth = static_cast<float>(scene.environment.azimuth_deg / 360 - 0.5)};
    block.is_uneven = sky.unevenness.empty() ? 0 : 1;
    std::ranges::transform(sky.unevenness, block.unevenness.begin(), in_units);
}

void SceneryInputs::add_lamps(const Scene& scene, const SkyInputs& sky, const Vec3& eye) {
    for (const LightSource& light : scene.lights) {
        // A sphere hides what is behind it under every sun, though it shines under only the first.
        const bool sphere = light.type == LightSource::Type::sphere;
        if (light.type == LightSource::Type::directional || !(sphere || sky.has_other_lights)) continue;
        shader::Lamp& lamp = lamps.emplace_back();
        lamp.position = shader::high_part(to_vec3(light.position_m) - eye);
        lamp.radius = sphere ? static_cast<float>(light.radius_m) : 0;
        lamp.intensity = sky.other_light(sky.values(light.intensity, Quantity::light));
        lamp.volumetric_scale = static_cast<float>(light.volumetric_scale);
        if (light.type != LightSource::Type::spot) continue;
        lamp.axis = shader::high_part(direction_from_angles(light.elevation_deg, light.azimuth_deg));
        lamp.outer_haversine = static_cast<float>(square(std::sin(radians(light.cone_deg / 4))));
        lamp.inner_haversine = static_cast<float>(square(std::sin(radians(light.inner_cone_deg / 4))));
    }
    block.lamp_count = static_cast<int>(lamps.size());
}

void SceneryInputs::add_fog(const Scene& scene, const SkyInputs& sky, const Vec3& eye) {
    const Fog& fog = scene.fog;
    const double top = std::min(fog.top_m, fog.base_m + 30 * fog.scale_height_m);  // so that no exponential overflows
    if (top <= lowest_in_fog(scene)) return;
    const double radius = scene.planet.radius_km * metres_per_km;
    const double reach = std::min(fog.radius_km * metres_per_km, radius);
    const double bottom = is_round(fog) ? std::sqrt(radius * radius - reach * reach) - radius : fog_floor(scene);
    const Transform cylinder = fog_cylinder(scene);
    block.fog = {
        .to_cylinder = from_rows({cylinder.x, cylinder.y, cylinder.z}),
        .foot = shader::high_part(cylinder.origin - eye),
        .curvature = is_round(fog) ? static_cast<float>(1 / radius) : 0,
        .extinction = shader::high_part((1 / metres_per_km) * sky.values(fog.extinction_per_km, Quantity::coefficient)),
        .base = static_cast<float>(fog.base_m),
        .albedo = shader::high_part(sky.values(fog.albedo, Quantity::reflectance)),
        .scale_height = static_cast<float>(fog.scale_height_m),
        .phase = sky.fog_phase,
        .radius = static_cast<float>(fog.radius_km * metres_per_km),
        .top = static_cast<float>(top),
        .bottom = static_cast<float>(bottom - 1e-4 * std::min(fog.scale_height_m, top - bottom))};
}

void SceneryInputs::add_light_probes(Scene scene, const Assets& assets, const ProbeGrid& grid, const Vec3& eye) {
    block.probes = {.to_grid = from_rows({grid.to_world.x, grid.to_world.y, grid.to_world.z}),
                    .origin = shader::high_part(grid.to_world.origin - eye),
                    .radius = static_cast<float>(grid.radius),
                    .scale = shader::high_part(grid.scale),
                    .rings = grid.rings,
                    .reach = shader::high_part(grid.reach),
                    .azimuths = grid.azimuths,
                    .counts = grid.counts};
    scene.camera = {};
    scene.probes.clear();
    for (Clouds* layer : all_cloud_layers(scene)) layer->time_s = 0;
    probe_inputs = to_toml(scene) + assets.fingerprint();
}

void SceneryInputs::add_simple_sky(const RealtimeSettings& settings, const Assets& assets, const SkyInputs& sky) {
    const bool is_dome = settings.sky == RealtimeSettings::Sky::dome;
    const Dome& dome = settings.dome;
    const auto [r, g, b] = settings.skybox.tint;
    const std::array<Vec3, 3> colours = is_dome ? std::array{to_vec3(dome.horizon_colour), to_vec3(dome.zenith_colour),
                                                             dome.glow_strength * to_vec3(dome.glow_colour)}
                                                : std::array{Vec3{r, 0, 0}, Vec3{0, g, 0}, Vec3{0, 0, b}};
    for (std::size_t i = 0; i < colours.size(); ++i) {
        const auto& [first, second, third] = sky.texel_weights;
        const shader::Float3 light =
            sky.other_light({dot(first, colours[i]), dot(second, colours[i]), dot(third, colours[i])},
                            is_dome ? dome.brightness : settings.skybox.intensity);
        std::copy(light.begin(), light.end(), block.simple.colours.at(i).begin());
    }
    if (is_dome) {
        block.simple.exponent = static_cast<float>(dome.exponent);
        block.simple.glow_power = static_cast<float>(dome.glow_power);
        block.simple.disc = dome.disc == Dome::Disc::drawn ? 1 : 0;
    } else {
        block.simple.map = assets.panorama;
        block.simple.small_map = assets.small_panorama;
        block.simple.azimuth = static_cast<float>(settings.skybox.azimuth_deg / 360 - 0.5);
    }
}

void SceneryInputs::add_fog_model(const RealtimeSettings& settings, const SkyInputs& sky, double altitude_km) {
    const FogModel& fog = settings.fog;
    block.model = {.colour = sky.other_light(to_vec3(fog.colour), fog.brightness),
                   .type = static_cast<int>(settings.aerial),
                   .start = static_cast<float>(fog.start_m),
                   .end = static_cast<float>(fog.end_m),
                   .density = static_cast<float>(fog.density_per_m)};
    if (settings.aerial != RealtimeSettings::Aerial::artistic) return;

    const double high = std::min(altitude_km / fog.high_altitude_km, 1.0);
    const double weather = std::array{1, 2, 5}.at(static_cast<std::size_t>(fog.weather));
    const bool full = fog.variant == FogModel::Variant::full;
    block.model.colour =
        sky.other_light((1 - high) * to_vec3(fog.colour) + high * to_vec3(fog.high_colour), fog.brightness);
    block.model.density =
        static_cast<float>(fog.density_per_km / metres_per_km * weather * std::exp(-fog.falloff_per_km * altitude_km));
    block.model.intensity = static_cast<float>(fog.intensity);
    block.model.end = full ? static_cast<float>(fog.ramp_km * metres_per_km) : 0;
    block.model.glow = sky.other_light(to_vec3(fog.glow_colour), full ? fog.glow_strength * fog.brightness : 0);
    block.model.glow_power = static_cast<float>(fog.glow_power);
    block.model.desaturation = full ? static_cast<float>(fog.desaturation) : 0;
}

}  // namespace airlight
