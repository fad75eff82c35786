#include "scene/schema/schema.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "scene/contents.hpp"
#include "scene/schema/limits.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

constexpr long long max_pixels = 1LL << 27U;
constexpr double deepest_fog = 30;  // in scale heights
constexpr std::size_t max_wavelengths = 1024;

void declare_channels(Keys& keys, Channels& channels) {
    keys.choice({"mode", "`spectral` carries light from 360 to 830 nm. `rgb` carries three independent channels."},
                channels.mode, {"spectral", "rgb"});
    keys.number_list({"wavelengths_nm", "One channel for each wavelength, in place of the mode."},
                     channels.wavelengths_nm, {1, 1e6});
    const std::set<double> distinct(channels.wavelengths_nm.begin(), channels.wavelengths_nm.end());
    keys.require(distinct.size() == channels.wavelengths_nm.size(), "wavelengths_nm", "lists a wavelength twice");
    keys.require(distinct.size() <= max_wavelengths, "wavelengths_nm",
                 fmt::format("may list {} wavelengths at most", max_wavelengths));
}

void declare_transport(Keys& keys, Transport& transport) {
    keys.limit({"max_order", "The most scatterings and surface bounces on a path. 0 shows only emitters."},
               transport.max_order, {0, 1e9});
    keys.boolean({"polarisation", "Carries the Stokes vector, and keeps it as layers."}, transport.polarisation);
    keys.boolean({"refraction", "Bends rays by the constituents' refractivity."}, transport.refraction);
    keys.number({"majorant_scale", "Multiplies every majorant. It changes the cost and the noise, and never the mean."},
                transport.majorant_scale, 1, {1, 1e4});
    keys.word_list({"layers", "Parts of the reference's result to keep beside it."}, transport.layers,
                   {"transmittance", "inscatter", "orders"});
    keys.integer({"layer_orders", "The last order with a layer of its own."}, transport.layer_orders, 3, {0, 64});
    keys.choice(
        {"sky", "`cached` bakes the atmosphere into a light. It has no aerial perspective, so it is not the truth."},
        transport.sky, {"volume", "cached"});
    keys.require(transport.sky == Transport::Sky::volume || !(transport.polarisation || transport.refraction), "sky",
                 "cannot be cached with polarisation or refraction");
    keys.integers({"sky_cache_size", "Texels by azimuth and by elevation."}, transport.sky_cache_size, {48, 16},
                  {2, 1000});
    keys.integer({"sky_cache_samples", "For each of those."}, transport.sky_cache_samples, 2048, {2, 1e9});
    keys.choice({"wavelength_sampling",
                 "For studies. `hero` weights every lane by one lane's density, and `single` keeps that lane alone."},
                transport.wavelength_sampling, {"mis", "hero", "single"});
    keys.choice({"lamp_sampling", "For studies. `distance` lights media from lamps only where a path scatters."},
                transport.lamp_sampling, {"equi_angular", "distance"});
}

void declare_planet(Keys& keys, Planet& planet) {
    keys.number({"radius_km", "The radius of the ground."}, planet.radius_km, 6360, {1e-3, 1e9});
    keys.spectrum({"albedo", "The reflectance of the ground, which is Lambertian."}, planet.albedo,
                  constant_spectrum(0.3), unit_range);
}

void declare_camera(Keys& keys, Camera& camera) {
    using Projection = Camera::Projection;
    keys.choice({"projection", "`fisheye` is equidistant. `equirectangular` covers the whole sphere."},
                camera.projection, {"perspective", "equirectangular", "fisheye", "orthographic"});
    const bool fisheye = camera.projection == Projection::fisheye;
    const bool panorama = camera.projection == Projection::equirectangular;
    const double level = panorama ? 0 : 10;

    keys.vector({"position_m", "From the origin."}, camera.position_m, {0, 0, 2}, position_range_m);
    keys.number({"elevation_deg", "Of the image's centre, above the level.", "10; equirectangular 0; fisheye 90"},
                camera.elevation_deg, fisheye ? 90 : level, elevation_range);
    keys.number({"azimuth_deg", "Of the image's centre, clockwise from north."}, camera.azimuth_deg, 90, turn_range);
    keys.number({"roll_deg", "Turns the camera clockwise, as seen from behind it."}, camera.roll_deg, 0, turn_range);
    keys.number(
        {"fov_deg", "Across the width (perspective, under 180), or the image circle, which fits the shorter side.",
         "60; fisheye 180"},
        camera.fov_deg, fisheye ? 180 : 60, {1e-7, 360});
    keys.require(camera.projection != Projection::perspective || camera.fov_deg < 180, "fov_deg",
                 "must be under 180 for a perspective camera");
    keys.number({"width_m", "The width of an orthographic view."}, camera.width_m, 1, {1e-6, 1e13});
    keys.number({"exposure_stops", "Added to the automatic exposure of a PNG. Night wants less."},
                camera.exposure_stops, 0, {-100, 100});
    keys.boolean({"polariser", "An ideal linear polarising filter. It needs render.polarisation."}, camera.polariser);
    keys.number({"polariser_deg", "The axis that it passes, anticlockwise from the image's up."}, camera.polariser_deg,
                0, turn_range);
    keys.integers({"resolution", "Width and height in pixels."}, camera.resolution, {640, 360}, {1, 65536});
    keys.require(1LL * camera.resolution[0] * camera.resolution[1] <= max_pixels, "resolution",
                 fmt::format("may have {} pixels at most", max_pixels));
    keys.shorthand([&] { declare_camera_conventions(keys, camera); });
}

void declare_probe(Keys& keys, Probe& probe, std::size_t index) {
    keys.text({"name", "Shown beside its values.", "\"probe 1\", ..."}, probe.name, fmt::format("probe {}", index + 1));
    keys.vector({"position_m", "Where the ray starts."}, probe.position_m, {0, 0, 2}, position_range_m);
    keys.number({"elevation_deg", "Above the level."}, probe.elevation_deg, 90, elevation_range);
    keys.number({"azimuth_deg", "Clockwise from north."}, probe.azimuth_deg, 0, turn_range);
    declare_direction(keys, "Of any length, in place of the two angles.", probe.elevation_deg, probe.azimuth_deg);
    keys.number(
        {"reach_m", "The ray ends in black at this distance, and so gives the aerial perspective. 0 is no end."},
        probe.reach_m, 0, {0, 1e15});
}

void declare_validation(Keys& keys, Validation& validation) {
    keys.number({"tolerance", "The relative error allowed anywhere, beyond noise. 0 leaves it to the known error."},
                validation.tolerance, 0, {0, 1e6});
    keys.number({"drift", "How far any region may move from what was accepted, as a share of its own brightness."},
                validation.drift, 0.005, {0, 1e6});
    keys.number({"mean_error", "The mean error allowed for airlight's own sky, beyond noise. 0 is no limit."},
                validation.mean_error, 0, {0, 1e6});
    keys.number(
        {"high_error", "The mean error allowed with `high`. If it is above 0, the scene is drawn with both qualities."},
        validation.high_error, 0, {0, 1e6});
    keys.choice({"edges", "Whether pixels beside a jump in the reference count."}, validation.edges,
                {"compared", "ignored"});
    keys.word_list({"ignore", "Regions that count for nothing."}, validation.ignore,
                   {"sky", "horizon", "sun", "ground"});
    keys.integer({"shrink", "Divides the camera's resolution."}, validation.shrink, 1, {1, 1024});
    keys.text({"reference", "The name of another scene with the same physics, whose reference to share."},
              validation.reference, "");
    keys.require(validation.reference.find_first_of("/\\") == std::string::npos, "reference",
                 "must be a name, with no folder");
    keys.number({"reference_error", "`--update` samples each pixel down to this standard error."},
                validation.reference_error, 0.005, {1e-9, 1e3});
    keys.integer({"reference_samples", "Or up to this many samples."}, validation.reference_samples, 4096, {2, 1e9});
}

/// A built-in table says nothing of wavelengths beyond its ends, and holding its last value there would be a guess.
void require_builtin_coverage(Keys& keys, const Scene& scene) {
    std::vector<const Spectrum*> spectra = {&scene.sun.irradiance, &scene.environment.radiance, &scene.planet.albedo};
    for (const Constituent& constituent : scene.atmosphere.constituents) {
        spectra.insert(spectra.end(),
                       {&constituent.scattering_per_km, &constituent.absorption_per_km, &constituent.refractivity});
    }
    spectra.insert(spectra.end(), {&scene.fog.extinction_per_km, &scene.fog.albedo});
    for (const Clouds* layer : all_cloud_layers(scene))
        spectra.insert(spectra.end(), {&layer->extinction_per_km, &layer->albedo});
    for (const LightSource& light : scene.lights)
        spectra.insert(spectra.end(), {&light.intensity, &light.directional.irradiance});
    for (const Mesh& mesh : scene.meshes)
        spectra.insert(spectra.end(), {&mesh.material.albedo, &mesh.material.emission});
    for (const Spectrum* spectrum : spectra) {
        if (spectrum->form != Spectrum::Form::builtin) continue;
        const std::vector<double>& known = builtin_table(spectrum->builtin).x;
        const std::vector<double>& wanted = scene.spectrum.wavelengths_nm;
        const auto covered = [&](double nm) { return nm >= known.front() && nm <= known.back(); };
        keys.require(std::all_of(wanted.begin(), wanted.end(), covered), "spectrum.wavelengths_nm",
                     fmt::format("goes beyond the built-in spectrum '{}' ({} to {} nm). Give your own values for it",
                                 spectrum->builtin, known.front(), known.back()));
    }
}

}  // namespace

void declare_scene(Keys& keys, Scene& scene) {
    int version = scene_format_version;
    keys.integer({"format_version", "The version of the format that the file was written for."}, version, 1, {1, 1e6});
    keys.require(version <= scene_format_version, "format_version", "is newer than this airlight can read");
    keys.choice({"axes", "Of every position and vector in the file, and in a shader of your own."}, scene.axes,
                {"z_up", "y_up", "unity", "unreal"});
    keys.axes = scene.axes;

    keys.table({"spectrum", "The channels of the result."}, [&] { declare_channels(keys, scene.spectrum); });
    keys.table({"render", "Which paths of light count."}, [&] { declare_transport(keys, scene.render); });
    std::array<double, 3> planet_top_m{};
    double ground_m = 0;
    keys.table({"planet", "A sphere."}, [&] {
        declare_planet(keys, scene.planet);
        keys.shorthand([&] {
            declare_planet_placement(keys, scene.planet, planet_top_m);
            keys.number({"ground_m",
                         "The ground's altitude. Below 0, it leaves room for land below sea level. The scene is moved "
                         "to suit."},
                        ground_m, 0, {-1e6, 0});
        });
    });
    keys.table({"sun", "A disc at infinity."}, [&] {
        declare_sun(keys, scene.sun);
        keys.shorthand([&] { declare_sun_by_clock(keys, scene.sun); });
    });
    keys.table({"environment", "Light from all of space."}, [&] { declare_environment(keys, scene.environment); });
    keys.table({"atmosphere", "A shell about the planet."}, [&] { declare_atmosphere(keys, scene.atmosphere); });
    keys.table({"fog", "An upright cylinder about the camera, from the ground up."},
               [&] { declare_fog(keys, scene.fog); });
    declare_cloud_layers(keys, scene);
    keys.list({"light", "A light besides the sun."}, scene.lights, most_listed,
              [&](LightSource& light, std::size_t) { declare_light(keys, light); });
    keys.list({"mesh", "Triangles, from a file or made here. Both of their sides reflect and emit."}, scene.meshes,
              most_meshes, [&](Mesh& mesh, std::size_t) { declare_mesh(keys, mesh); });
    keys.table({"camera", "The view that `render` and `validate` draw."}, [&] { declare_camera(keys, scene.camera); });
    keys.list({"probe", "One ray, with no width, for `probe`."}, scene.probes, most_listed,
              [&](Probe& probe, std::size_t index) { declare_probe(keys, probe, index); });
    keys.table({"motion", "What moves in a sequence of `--frames`."}, [&] { declare_motion(keys, scene.motion); });
    keys.table({"realtime", "The GPU renderer. The reference ignores these."},
               [&] { declare_realtime(keys, scene.realtime, scene); });
    keys.table({"validate", "How `validate` judges this scene."}, [&] { declare_validation(keys, scene.validate); });
    move_to_planet_top(keys, scene, planet_top_m);
    lower_ground(keys, scene, -ground_m);
    require_builtin_coverage(keys, scene);
    keys.require(scene.render.polarisation || !scene.camera.polariser, "camera.polariser",
                 "needs render.polarisation = true");
    keys.require(!has_fog(scene) || lowest_in_fog(scene) >= scene.fog.base_m - deepest_fog * scene.fog.scale_height_m,
                 "fog.scale_height_m",
                 "is too small: where the ground lies lowest, the fog would be over 1e13 times as thick as at base_m");
}

}  // namespace airlight
