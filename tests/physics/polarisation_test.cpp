#include "image/polarisation.hpp"
#include "airlight/merge.hpp"
#include "math/constants.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

constexpr const char* pure_air =
    "render.polarisation = true\n[[atmosphere.constituent]]\nscattering_per_km = [0.01, 0.02, 0.04]\n";

Estimate layer_of(const ProbeValue& probe, const char* name, std::size_t channel) {
    const Layer* layer = find_layer(probe.layers, name);
    REQUIRE(layer != nullptr);
    return {layer->values.at(channel), layer->error.at(channel)};
}

}  // namespace

TEST_CASE("once-scattered skylight is polarised across the plane of the sun", "[physics]") {
    // Looking north, level, with the sun at a right angle, 30° up in the east. The plane of scattering is 60° clockwise
    // from up, so the light vibrates 30° anticlockwise from up, with the degree (1 − ρ) / (1 + ρ).
    const Scene scene =
        rgb_scene({"render.max_order=1", "sun.elevation_deg=30", "sun.azimuth_deg=90", "sun.angular_diameter_deg=0"},
                  {probe_at(500, 0)}, pure_air + std::string("phase.depolarisation = 0.03"));
    const ProbeValue probe = measure(scene, GENERATE(Method::fast, Method::plain), 256).front();
    CHECK(layer_of(probe, degree_layer, 1).value == near(0.97 / 1.03, 1e-4));
    CHECK(layer_of(probe, angle_layer, 1).value == near(30, 1e-4));
    CHECK(layer_of(probe, "stokes_v", 1).value == 0);
}

TEST_CASE("a probe's limit on the error holds for Q and U too", "[physics]") {
    const Scene scene = rgb_scene({"render.polarisation=true", "render.layers=['inscatter']", "sun.elevation_deg=25"},
                                  {probe_at(200, 65, 180)});
    const ProbeValue found = ReferenceRenderer(scene).probe({.error = 0.002}).probes.front();
    for (const char* name : {"stokes_q", "stokes_u"})
        CHECK(layer_of(found, name, 2).error / found.radiance[2] < 1.1 * 0.002);
}

TEST_CASE("a Rayleigh slab has the I, Q and U of Natraj, Li and Yung", "[physics][slow]") {
    // Their tables of 2009, for τ = 0.5, a black ground, μ₀ = 0.2, μ = 0.4 and φ = 60°, at the bottom. Their Q and U
    // have the other sign.
    const Scene scene = rgb_scene(
        {"planet={ radius_km = 1e7, albedo = 0 }", "atmosphere.height_km=1", "spectrum.wavelengths_nm=[550]",
         "sun={ elevation_deg = 11.536959, azimuth_deg = 0, angular_diameter_deg = 0, irradiance = 3.14159265 }"},
        {probe_at(0, 23.578178, 60)},
        "render.polarisation = true\n[[atmosphere.constituent]]\nscattering_per_km = 0.5\ndensity.type = 'constant'");
    const ProbeValue probe = measure(scene, GENERATE(Method::fast, Method::plain), 300000).front();
    check_consistent(estimate_of(probe, 0), {0.10365367, 0});
    check_consistent(layer_of(probe, "stokes_q", 0), {0.05246997, 0});
    check_consistent(layer_of(probe, "stokes_u", 0), {-0.00073690, 0});
}

TEST_CASE("a polariser at Brewster's angle removes the glare of glass, or keeps all of it", "[physics]") {
    const std::string glass = R"(render.polarisation = true
        mesh = [{ type = "sheet", size_m = [1000, 1000, 0], position_m = [0, 0, 1], material = { type = "ggx", albedo = 0, roughness = 0.05 } }]
        environment.radiance = 1
        camera = { position_m = [0, 0, 3], elevation_deg = -33.69, fov_deg = 0.01, resolution = [1, 1] })";
    const auto seen = [&](const Overrides& filter) {
        const Scene scene = rgb_scene(Overrides{"atmosphere.preset=none", "sun.irradiance=0"} + filter, {}, glass);
        return draw(scene, Method::fast, 256).radiance[1];
    };
    const double whole = seen({});
    CHECK(seen({"camera.polariser=true"}) < 0.05 * whole);
    CHECK(seen({"camera.polariser=true", "camera.polariser_deg=90"}) == near(whole, 0.05));
}

TEST_CASE("the estimators agree on polarised light among droplets, a lamp and gloss", "[physics][slow]") {
    const Scene scene = rgb_scene({"sun.elevation_deg=20", "render.max_order=4"},
                                  {probe_at(2, 10, 200), probe_at(30, -40, 60)}, pure_air + std::string(R"(
        [fog]
        extinction_per_km = 10
        phase = { type = "mie", effective_radius_um = 0.3 }
        [[light]]
        position_m = [20, 5, 12]
        intensity = 300
        [[mesh]]
        type = "sheet"
        size_m = [300, 300, 0]
        position_m = [0, 0, 0.5]
        material = { type = "ggx", albedo = 0.05, roughness = 0.4 })"));
    const std::vector<ProbeValue> fast = measure(scene, Method::fast, 15000);
    const std::vector<ProbeValue> plain = measure(scene, Method::plain, 200000);
    check_consistent(fast, plain);
    for (std::size_t i = 0; i < fast.size(); ++i) {
        for (const char* name : stokes_layers)
            check_consistent(layer_of(fast[i], name, 2), layer_of(plain[i], name, 2));
    }
}

TEST_CASE("a merged image's degree of polarisation is that of its merged Stokes vector", "[physics]") {
    const Scene scene = rgb_scene({"camera.resolution=[2, 2]"}, {}, pure_air);
    Merger merger;
    for (const std::uint64_t seed : {1, 2}) merger.add(draw(scene, Method::plain, 8, seed), "");
    const Image whole = merger.result();
    const auto at = [&](const char* name) { return find_layer(whole.layers, name)->values[0]; };
    CHECK(at(degree_layer) == near(std::hypot(at("stokes_q"), at("stokes_u")) / whole.radiance[0], 1e-5));
    CHECK(polarisation_picture(whole, Polarisation::angle).width == 2);
}

}  // namespace airlight::test
