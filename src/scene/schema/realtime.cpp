#include <algorithm>
#include <bit>

#include "scene/contents.hpp"
#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

constexpr Range size_range{2, 4096};
constexpr Range step_range{1, 4096};
constexpr Range direction_range{2, 4096};
constexpr Range reach_range_km{1e-7, 1e10};

void declare_tables(Keys& keys, RealtimeSettings& settings) {
    const bool low =
        settings.quality == RealtimeSettings::Quality::low || settings.sky == RealtimeSettings::Sky::precomputed;
    keys.choice({"table_format", "How tables are stored: 16-bit or 32-bit floats."}, settings.table_format,
                {"half", "float"});
    keys.integers({"transmittance_size", "Texels by zenith angle and by height."}, settings.transmittance_size,
                  {256, 64}, size_range);
    keys.integers({"multiple_scattering_size", "Texels by sun angle and by height."}, settings.multiple_scattering_size,
                  {32, 32}, size_range);
    keys.choice({"multiple_scattering_filter",
                 "What is interpolated: the fourth root, which follows dusk smoothly, or the value, as Hillaire does."},
                settings.multiple_scattering_filter, {"root", "linear"});
    keys.integer({"ground_light_size", "Texels of the sky's irradiance on the ground, by sun angle.", "128; high 512"},
                 settings.ground_light_size, draws_high(settings) ? 512 : 128, size_range);
    keys.choice({"sky_view_mapping", "Its rows are crowded toward the horizon, or are even in latitude."},
                settings.sky_view_mapping, {"horizon", "linear"});
    const bool tall = settings.sky_view_mapping == RealtimeSettings::Mapping::linear;
    keys.integers({"sky_view_size", "Texels by azimuth and by elevation.",
                   "[192, 104]; low or precomputed [96, 50]; linear [32, 192]"},
                  settings.sky_view_size, {tall ? 32 : (low ? 96 : 192), tall ? 192 : (low ? 50 : 104)}, {4, 4096});
    keys.integer({"sky_light_size", "Texels along a face of the sky light's cube maps."}, settings.sky_light_size, 32,
                 {8, 256});
    keys.require(std::has_single_bit(static_cast<unsigned>(settings.sky_light_size)), "sky_light_size",
                 "must be a power of two");
    keys.integers({"aerial_size", "Texels across the view, down it, and by distance.", "[32, 32, 16]; low [32, 32, 4]"},
                  settings.aerial_size, {32, 32, low ? 4 : 16}, {2, 512});
}

void declare_marches(Keys& keys, RealtimeSettings& settings, double height_km) {
    keys.integer({"transmittance_steps", "For each texel."}, settings.transmittance_steps, 40, step_range);
    keys.integer({"multiple_scattering_directions", "Gathered by each texel, over the whole sphere."},
                 settings.multiple_scattering_directions, 64, direction_range);
    keys.integer({"multiple_scattering_steps", "Along each of those."}, settings.multiple_scattering_steps, 20,
                 step_range);
    keys.integer({"sky_light_directions", "Gathered for the distant sky light."}, settings.sky_light_directions, 64,
                 direction_range);
    keys.number({"aerial_range_km", "The distance of the last slice.", "0.96 × the atmosphere's height"},
                settings.aerial_range_km, 0.96 * height_km, reach_range_km);
    keys.integer({"aerial_steps", "From one slice to the next."}, settings.aerial_steps, 2, step_range);
    keys.integer({"max_steps", "Along a long view ray."}, settings.max_steps, 32, step_range);
    const bool high = settings.quality == RealtimeSettings::Quality::high;
    keys.integer({"min_steps", "Along the shortest view ray.", "2; high 12"}, settings.min_steps,
                 high ? std::min(settings.max_steps, 12) : std::min(settings.max_steps, 2), step_range);
    keys.require(settings.min_steps <= settings.max_steps, "min_steps", "must not be above max_steps");
    keys.number({"max_steps_distance_km", "The length of ray that takes max_steps.", "1.5 × the atmosphere's height"},
                settings.max_steps_distance_km, 1.5 * height_km, reach_range_km);
}

void declare_scenery(Keys& keys, RealtimeSettings& settings) {
    keys.integer({"mesh_samples", "Samples along each side of a pixel in which meshes are rasterised."},
                 settings.mesh_samples, 2, {1, 8});
    keys.integer(
        {"transparent_layers", "The most transparent surfaces that are drawn along a ray. Any more are left out."},
        settings.transparent_layers, 256, {0, 4096});
    keys.integer({"shadow_size", "Texels along each side of each of the three shadow maps."}, settings.shadow_size,
                 1024, {16, 4096});
    keys.integer({"shaft_steps", "Along a view ray, for shadows in the air. 0 leaves them out."}, settings.shaft_steps,
                 24, {0, 1024});
    keys.integer({"fog_steps", "Along a view ray, for sunlight in the height fog."}, settings.fog_steps, 16, {1, 1024});
    keys.integer({"lamp_steps", "Along a view ray, for each local light in the height fog."}, settings.lamp_steps, 12,
                 {1, 1024});
}

void declare_directional(Keys& keys, RealtimeSettings& settings) {
    keys.integers(
        {"directional_size", "For `high` and `precomputed`: cells of diffuse light by sun angle and by height."},
        settings.directional_size, {48, 24}, {4, 128});
    const auto [suns, altitudes] = settings.directional_size;
    keys.require(altitudes <= 36 && suns * altitudes <= 2048, "directional_size",
                 "may have 36 heights and 2048 cells at most");
    keys.integers({"directional_directions", "Each cell's zenith angles, and its azimuths over half a turn."},
                  settings.directional_directions, {24, 10}, {3, 60});
    keys.require(settings.directional_directions[0] % 3 == 0, "directional_directions",
                 "must have a multiple of 3 zenith angles");
    keys.integer({"directional_steps", "Along each of those, and twice as many for sunlight."},
                 settings.directional_steps, 16, {2, 128});
    keys.integer({"directional_sweeps", "For `high`: how often every cell gathers."}, settings.directional_sweeps, 5,
                 {1, 256});
    keys.integer({"orders", "For `precomputed`: the scatterings and bounces that are baked."}, settings.orders, 10,
                 {1, 64});
    keys.choice({"baked_sun", "`fixed` keeps only the eighth of that table that lies about the scene's sun."},
                settings.baked_sun, {"moving", "fixed"});
    keys.folder({"baked", "A folder from `airlight bake`, whose tables `precomputed` loads in place of baking them."},
                settings.baked);
}

void declare_light_probes(Keys& keys, RealtimeSettings& settings) {
    keys.integers({"light_probes", "For `high`, among meshes or in fog: how many along each side, and how many up."},
                  settings.light_probes, {20, 12}, {3, 40});
    keys.integers({"light_probe_directions", "Each one's elevations, and its azimuths."},
                  settings.light_probe_directions, {12, 10}, {4, 24});
    keys.require(settings.light_probe_directions[0] % 2 == 0 && settings.light_probe_directions[1] % 2 == 0,
                 "light_probe_directions", "must both be even");
    keys.integer({"light_probe_sweeps",
                  "How often each gathers: half as often with no fog, and more in thick fog. 0 leaves them out."},
                 settings.light_probe_sweeps, 6, {0, 256});
}

void declare_colour(Keys& keys, RealtimeSettings& settings) {
    using Colour = RealtimeSettings::Colour;
    keys.choice(
        {"colour", "For a spectral scene: what the three channels are. Wavelengths come much nearer to its colours.",
         R"("rgb"; high "three_wavelengths")"},
        settings.colour, {"rgb", "three_wavelengths"},
        draws_high(settings) && !uses_fog_model(settings) ? Colour::three_wavelengths : Colour::rgb);
}

/// Colours are near 1, and a sun with a table is in lux.
void declare_brightness(Keys& keys, double& brightness, const Sun& sun) {
    const bool physical =
        sun.irradiance.form == Spectrum::Form::builtin || sun.irradiance.form == Spectrum::Form::table;
    keys.number({"brightness", "Multiplies every colour here.", "1; 10000 if the sun has a table, and so is in lux"},
                brightness, physical ? 1e4 : 1, light_range);
}

void declare_dome(Keys& keys, Dome& dome, const Sun& sun) {
    keys.numbers({"horizon_colour", "At the horizon, and below it."}, dome.horizon_colour, {0.8, 0.9, 1}, light_range);
    keys.numbers({"zenith_colour", "Straight up."}, dome.zenith_colour, {0.2, 0.4, 0.8}, light_range);
    keys.number({"exponent", "The zenith's share is the sine of the elevation to this power."}, dome.exponent, 1,
                {1e-3, 1e3});
    keys.numbers({"glow_colour", "Added toward the sun."}, dome.glow_colour, {1, 0.9, 0.7}, light_range);
    keys.number({"glow_strength", "Multiplies that."}, dome.glow_strength, 0.5, light_range);
    keys.number({"glow_power", "Of the cosine from the sun."}, dome.glow_power, 32, {1e-3, 1e6});
    declare_brightness(keys, dome.brightness, sun);
    keys.choice({"disc", "The scene's sun, as the atmosphere would dim it."}, dome.disc, {"drawn", "hidden"});
}

void declare_skybox(Keys& keys, Skybox& skybox, bool in_use) {
    keys.file({"file", "An equirectangular image, or a cube map as a row, a column or a cross."}, skybox.file);
    keys.require(!in_use || !skybox.file.empty(), "file", "must name an image");
    keys.number({"azimuth_deg", "Where the image's middle, or a cube's +z, looks."}, skybox.azimuth_deg, 0, turn_range);
    keys.numbers({"tint", "Multiplies its red, green and blue."}, skybox.tint, {1, 1, 1}, light_range);
    keys.number({"intensity", "Multiplies all three."}, skybox.intensity, 1, light_range);
}

}  // namespace

void declare_fog_model(Keys& keys, RealtimeSettings& settings, const Sun& sun) {
    FogModel& fog = settings.fog;
    constexpr Range colour_range{0, 1e15};
    constexpr Range distance_range{-1e13, 1e13};
    const bool squared = settings.aerial == RealtimeSettings::Aerial::exponential_squared;
    keys.numbers({"colour", "The fog's radiance, and the background's."}, fog.colour, {0.7, 0.75, 0.8}, colour_range);
    declare_brightness(keys, fog.brightness, sun);
    keys.number({"start_m", "`linear`: where the fog begins."}, fog.start_m, 2, distance_range);
    keys.number({"end_m", "`linear`: where it hides all."}, fog.end_m, 18, distance_range);
    keys.require(fog.end_m > fog.start_m, "end_m", "must be beyond start_m");
    keys.number({"density_per_m", "ρ of `exponential` and `exponential_squared`.", "0.12; exponential_squared 0.08"},
                fog.density_per_m, squared ? 0.08 : 0.12, {0, 1e6});
    keys.number({"density_per_km", "ρ of `artistic`, to which all the keys below belong."}, fog.density_per_km, 0.02,
                {0, 1e9});
    keys.number({"ramp_km", "The amount is times min(d / this, 1)²."}, fog.ramp_km, 50, length_range_km);
    keys.number({"intensity", "Multiplies the amount."}, fog.intensity, 1, {0, 1e6});
    keys.number({"desaturation", "Times the amount."}, fog.desaturation, 0.3, unit_range);
    keys.numbers({"high_colour", "The colour from high_altitude_km up."}, fog.high_colour, {0.5, 0.6, 0.8},
                 colour_range);
    keys.number({"high_altitude_km", "Of the camera."}, fog.high_altitude_km, 10, length_range_km);
    keys.number({"falloff_per_km", "ρ is times exp(−this × the camera's altitude)."}, fog.falloff_per_km, 0.2,
                {0, 1e6});
    keys.numbers({"glow_colour", "Added to the colour toward the sun."}, fog.glow_colour, {1, 0.9, 0.7}, colour_range);
    keys.number({"glow_strength", "Multiplies that."}, fog.glow_strength, 0, colour_range);
    keys.number({"glow_power", "Of the cosine from the sun."}, fog.glow_power, 8, {1e-3, 1e6});
    keys.choice({"weather", "Multiplies ρ by 1, 2 or 5."}, fog.weather, {"clear", "rain", "fog"});
    keys.choice({"variant", "`phone` has no ramp, glow or desaturation."}, fog.variant, {"full", "phone"});
}

void declare_realtime(Keys& keys, RealtimeSettings& settings, const Scene& scene) {
    using Sky = RealtimeSettings::Sky;
    keys.choice({"sky", "How the sky is drawn.", R"("luts"; "shader" if there is such a table)"}, settings.sky,
                {"luts", "precomputed", "dome", "skybox", "shader"}, keys.has("shader") ? Sky::shader : Sky::luts);
    keys.choice(
        {"quality",
         "`low` has smaller tables. `high` has directional multiple scattering, and light probes among scenery."},
        settings.quality, {"standard", "low", "high"});
    keys.choice({"aerial", "How distance is shown."}, settings.aerial,
                {"volume", "linear", "exponential", "exponential_squared", "artistic", "none"});
    keys.require(!uses_fog_model(settings) || scene.spectrum.wavelengths_nm.empty(), "aerial",
                 "names a model of red, green and blue, which cannot go with spectrum.wavelengths_nm");
    declare_tables(keys, settings);
    declare_marches(keys, settings, scene.atmosphere.height_km);
    declare_directional(keys, settings);
    declare_light_probes(keys, settings);
    declare_colour(keys, settings);
    declare_scenery(keys, settings);
    keys.number({"multiple_scattering_factor", "An artist's factor on multiple scattering. 1 is physical."},
                settings.multiple_scattering_factor, 1, {0, 100});
    keys.integer({"pixel_samples", "Samples along each side of a pixel."}, settings.pixel_samples, 1, {1, 32});
    keys.integer({"edge_samples", "The same, in a pixel that the horizon or the sun's rim crosses."},
                 settings.edge_samples, 16, {1, 32});
    keys.table({"fog", "The parameters of the models that `aerial` names."},
               [&] { declare_fog_model(keys, settings, scene.sun); });
    keys.table({"clouds", "The cloud pass."},
               [&] { declare_cloud_settings(keys, settings.clouds, scene.clouds, draws_high(settings)); });
    keys.table({"dome", "A gradient, for `sky = \"dome\"`."}, [&] { declare_dome(keys, settings.dome, scene.sun); });
    keys.table({"skybox", "An image, for `sky = \"skybox\"`."},
               [&] { declare_skybox(keys, settings.skybox, settings.sky == Sky::skybox); });
    keys.table({"shader", "[A sky of your own](../guides/shaders.md), for `sky = \"shader\"`."},
               [&] { declare_shader(keys, settings.shader, settings.sky == Sky::shader); });
}

}  // namespace airlight
