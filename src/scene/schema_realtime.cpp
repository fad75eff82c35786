#include "scene/schema.hpp"

namespace airlight {
namespace {

constexpr Range size_range{2, 4096};
constexpr Range step_range{1, 4096};
constexpr Range direction_range{2, 4096};
constexpr Range reach_range_km{1e-7, 1e10};

void declare_tables(Keys& keys, RealtimeSettings& settings) {
    const bool low = settings.quality == RealtimeSettings::Quality::low;
    keys.choice({"table_format", "How tables are stored: 16-bit or 32-bit floats."}, settings.table_format,
                {"half", "float"});
    keys.integers({"transmittance_size", "Texels by zenith angle and by height."}, settings.transmittance_size,
                  {256, 64}, size_range);
    keys.integers({"multiple_scattering_size", "Texels by sun angle and by height."}, settings.multiple_scattering_size,
                  {32, 32}, size_range);
    keys.choice({"multiple_scattering_filter",
                 "What is interpolated: the fourth root, which follows dusk smoothly, or the value, as Hillaire does."},
                settings.multiple_scattering_filter, {"root", "linear"});
    keys.integer({"ground_light_size", "Texels of the sky's irradiance on the ground, by sun angle."},
                 settings.ground_light_size, 128, size_range);
    keys.integers({"sky_view_size", "Texels by azimuth and by elevation.", "[192, 104]; low [96, 50]"},
                  settings.sky_view_size, {low ? 96 : 192, low ? 50 : 104}, {4, 4096});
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
    keys.integer({"min_steps", "Along the shortest view ray."}, settings.min_steps, 2, step_range);
    keys.integer({"max_steps", "Along a long view ray."}, settings.max_steps, 32, step_range);
    keys.require(settings.min_steps <= settings.max_steps, "min_steps", "must not be above max_steps");
    keys.number({"max_steps_distance_km", "The length of ray that takes max_steps.", "1.5 × the atmosphere's height"},
                settings.max_steps_distance_km, 1.5 * height_km, reach_range_km);
}

}  // namespace

void declare_realtime(Keys& keys, RealtimeSettings& settings, const Atmosphere& atmosphere) {
    keys.choice({"sky", "How the sky is drawn."}, settings.sky, {"luts"});
    keys.choice({"quality", "Sets the default sizes."}, settings.quality, {"standard", "low"});
    keys.choice({"aerial", "How distance is shown."}, settings.aerial, {"volume"});
    declare_tables(keys, settings);
    declare_marches(keys, settings, atmosphere.height_km);
    keys.number({"multiple_scattering_factor", "An artist's factor on multiple scattering. 1 is physical."},
                settings.multiple_scattering_factor, 1, {0, 100});
    keys.integer({"pixel_samples", "Samples along each side of a pixel."}, settings.pixel_samples, 1, {1, 32});
    keys.integer({"edge_samples", "The same, in a pixel that the horizon or the sun's rim crosses."},
                 settings.edge_samples, 16, {1, 32});
}

}  // namespace airlight
