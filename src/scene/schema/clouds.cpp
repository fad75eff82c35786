#include "scene/contents.hpp"
#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

void declare_noise_clouds(Keys& keys, Clouds& clouds) {
    keys.number({"coverage", "`noise`: the share of the ground that has cloud straight above it."}, clouds.coverage,
                0.4, unit_range);
    keys.file({"weather_map", "`noise`: a grey image of one tile, with north up, which multiplies the coverage."},
              clouds.weather_map);
    keys.choice({"type", "`noise`: heaps with flat bases, or a sheet."}, clouds.type, {"cumulus", "stratus"});
    keys.number_list({"profile", "`noise`: in place of the type's, the cloud's strength from bottom to top."},
                     clouds.profile, unit_range);
    keys.require(clouds.profile.size() != 1, "profile", "needs at least two values: the bottom's and the top's");
    keys.number({"tile_km", "`noise`: the field repeats after this distance.", "8 × thickness_km"}, clouds.tile_km,
                8 * clouds.thickness_km, length_range_km);
    keys.number({"feature_km", "`noise`: about the size of a cloud. It is rounded to fit the tile.", "tile_km / 8"},
                clouds.feature_km, clouds.tile_km / 8, {1e-8, 1e9});
    keys.number({"detail", "`noise`: how deeply fine noise eats into the edges."}, clouds.detail, 0.5, unit_range);
    keys.integer({"seed", "`noise`: picks the pattern."}, clouds.seed, 0, {0, 1e9});
    keys.integers({"voxels", "`noise`: along a side of the tile, and from bottom to top."}, clouds.voxels, {384, 48},
                  {2, 2048});
    keys.require(1LL * clouds.voxels[0] * clouds.voxels[0] * clouds.voxels[1] <= 1LL << 28U, "voxels",
                 "may come to 2²⁸ at most");
}

void declare_grid_clouds(Keys& keys, Clouds& clouds) {
    keys.file({"file", "`grid`: an OpenVDB or NanoVDB file. Its active voxels are fitted to the layer's thickness."},
              clouds.file);
    keys.require(clouds.shape != Clouds::Shape::grid || !clouds.file.empty(), "file", "must name a .vdb or .nvdb file");
    keys.text({"grid_name", "`grid`: which of the file's grids.", "\"density\", or the only grid of floats"},
              clouds.grid_name, "");
    keys.choice({"up", "`grid`: the file's upward axis. Houdini's is y."}, clouds.up, {"z", "y"});
    keys.number({"width_km", "`grid`: from west to east. 0 keeps its proportions."}, clouds.width_km, 0, {0, 1e9});
    keys.choice({"repeat", "`grid`: whether it tiles the sky."}, clouds.repeat, {"once", "tiled"});
}

void declare_clouds(Keys& keys, Clouds& clouds, const Atmosphere& atmosphere) {
    using Shape = Clouds::Shape;
    keys.choice({"shape", "Where the density comes from.", R"("noise"; "none" if there is no such table)"},
                clouds.shape, {"none", "uniform", "noise", "grid"}, keys.is_given() ? Shape::noise : Shape::none);
    keys.number({"bottom_km", "The layer's altitude."}, clouds.bottom_km, 1.5, {0, 1e9});
    keys.number({"thickness_km", "From there to its top."}, clouds.thickness_km, 2, {1e-6, 1e8});
    keys.require(
        clouds.shape == Shape::none || clouds.bottom_km + clouds.thickness_km <= atmosphere.height_km * (1 + 1e-12),
        "thickness_km", "and bottom_km together reach above atmosphere.height_km");
    keys.spectrum({"extinction_per_km", "Where the density is 1."}, clouds.extinction_per_km, constant_spectrum(30),
                  coefficient_range_per_km);
    declare_per_metre(keys, "extinction_per_m", "extinction_per_km", clouds.extinction_per_km);
    keys.spectrum({"albedo", "The share of that which is scattering."}, clouds.albedo, constant_spectrum(0.999),
                  unit_range);
    keys.level_vector({"position_m", "The field's centre at time 0, along the two level axes."}, clouds.position_m,
                      {-1e9, 1e9});
    keys.level_vector({"wind_m_per_s", "Carries the field along those axes."}, clouds.wind_m_per_s, {-1e4, 1e4});
    keys.number({"time_s", "How long the wind has blown."}, clouds.time_s, 0, {-1e8, 1e8});
    declare_noise_clouds(keys, clouds);
    declare_grid_clouds(keys, clouds);
    keys.table({"phase", "Where scattered light goes."},
               [&] { declare_phase(keys, clouds.phase, Phase::Type::henyey_greenstein); });
    if (const auto spheres =
            declare_sphere_count(keys, clouds.phase, {"extinction_per_km", "extinction_per_m", "albedo"})) {
        clouds.extinction_per_km = spheres->extinction_per_km;
        clouds.albedo = spheres->albedo;
    }
}

}  // namespace

void declare_cloud_layers(Keys& keys, Scene& scene) {
    constexpr std::size_t most_layers = 16;
    const Key key{
        "clouds",
        "A shell about the planet, within the atmosphere. For several layers, write `[[clouds]]` before each."};
    if (!keys.is_list(key.name, !scene.more_clouds.empty()))
        return keys.table(key, [&] { declare_clouds(keys, scene.clouds, scene.atmosphere); });
    std::vector<Clouds> layers;
    for (const Clouds* layer : all_cloud_layers(scene)) layers.push_back(*layer);
    keys.list(key, layers, most_layers,
              [&](Clouds& layer, std::size_t) { declare_clouds(keys, layer, scene.atmosphere); });
    keys.require(!layers.empty(), key.name, "must have a layer, or be left out");
    scene.clouds = layers.front();
    scene.more_clouds.assign(layers.begin() + 1, layers.end());
}

void declare_cloud_settings(Keys& keys, CloudSettings& settings, const Clouds& clouds, bool high) {
    keys.integer({"downscale", "One ray is marched for this many pixels along each side."}, settings.downscale, 1,
                 {1, 8});
    keys.number({"step_scale", "Multiplies the view's steps, which at 1 are about a voxel."}, settings.step_scale, 1,
                {0.01, 100});
    keys.number({"step_growth_km", "Steps are twice as long at this distance.", "10 × the layer's thickness"},
                settings.step_growth_km, 10 * clouds.thickness_km, {1e-7, 1e10});
    keys.integer({"max_steps", "Along a view ray. Steps lengthen as they run out."}, settings.max_steps, 512,
                 {8, 4096});
    keys.integer({"shadow_steps", "From each of those toward the sun, before the light grid takes over."},
                 settings.shadow_steps, 4, {1, 64});
    keys.integer({"air_steps", "Along a view ray, for the air about the clouds."}, settings.air_steps, 16, {1, 256});
    keys.integer({"light_steps", "From each cell of the light grid toward the sun."}, settings.light_steps, 32,
                 {2, 256});
    keys.integer({"light_sweeps", "Of the diffusion in that grid."}, settings.light_sweeps, 24, {1, 1024});
    keys.number({"history", "The greatest weight of earlier frames, in a sequence."}, settings.history, 0.95,
                {0, 0.999});
    keys.number({"spread", "Fitted: the scatterings that widen the forward lobe, for each optical depth."},
                settings.spread, 0.5, {0, 10});
    keys.number({"forward_gain", "Fitted: multiplies the light in that lobe."}, settings.forward_gain, 1.4, {0, 10});
    keys.number({"leak_km", "Fitted: how far diffuse light goes in open air.", "0.2 × the layer's thickness; high 0.3"},
                settings.leak_km, (high ? 0.3 : 0.2) * clouds.thickness_km, {1e-8, 1e10});
    keys.number({"open_below", "Fitted: a cell under this share of the greatest density is partly open air."},
                settings.open_below, 0.2, {1e-6, 1});
}

void declare_motion(Keys& keys, Motion& motion) {
    keys.number({"frames_per_s", "The clouds' time_s runs on too."}, motion.frames_per_s, 30, {1e-6, 1e6});
    keys.vector({"camera_m_per_s", "The camera's velocity."}, motion.camera_m_per_s, {0, 0, 0}, {-1e9, 1e9});
    keys.numbers({"camera_deg_per_s", "In elevation and in azimuth."}, motion.camera_deg_per_s, {0, 0}, {-1e6, 1e6});
    keys.numbers({"sun_deg_per_s", "In elevation and in azimuth."}, motion.sun_deg_per_s, {0, 0}, {-1e6, 1e6});
}

}  // namespace airlight
