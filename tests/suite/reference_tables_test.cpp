#include "airlight/reference_tables.hpp"

#include <cmath>

#include "math/constants.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

Image table_of(const Scene& scene, TableMapping mapping, const std::string& name, std::vector<int> size,
               std::uint64_t spp) {
    return trace_tables(scene, {mapping, {{name, std::move(size)}}, {.spp = spp}}).tables.at(name);
}

/// Four standard errors give one false alarm in 16,000 values. The rest is for the quadrature.
void check_texel(const Image& table, int x, int y, std::size_t c, double expected) {
    const std::size_t i = table.index(x, y, c);
    CAPTURE(x, y, c, table.error[i]);
    CHECK(table.error[i] < 0.02 * expected);
    CHECK(table.radiance[i] == Approx(expected).margin(4 * table.error[i] + 0.002 * expected));
}

/// Bruneton's ray to the top of the air, from his two coordinates.
Ray ray_to_top(double x_mu, double x_r) {
    const double top = earth::radius + earth::height;
    const double farthest = std::sqrt(top * top - square(earth::radius));
    const double r = std::hypot(farthest * x_r, earth::radius);
    const double d = std::lerp(top - r, farthest * (1 + x_r), x_mu);
    const double mu = std::min((top * top - r * r - d * d) / (2 * r * d), 1.0);
    return {{0, 0, r - earth::radius}, {std::sqrt(1 - mu * mu), 0, mu}};
}

}  // namespace

TEST_CASE("each mapping's transmittance is that of quadrature along its own rays", "[suite]") {
    const Image hillaire = table_of(rgb_scene(), TableMapping::hillaire, "transmittance", {8, 4}, 2);
    const Image bruneton = table_of(rgb_scene(), TableMapping::bruneton, "transmittance", {8, 4}, 2);
    for (const auto& [x, y] : {std::pair(0, 0), {5, 0}, {6, 2}}) {
        check_texel(hillaire, x, y, 1,
                    std::exp(-earth::optical_depth(ray_to_top((x + 0.5) / 8, (y + 0.5) / 4), infinity, 1)));
        check_texel(bruneton, x, y, 1, std::exp(-earth::optical_depth(ray_to_top(x / 7.0, y / 3.0), infinity, 1)));
    }
}

TEST_CASE("the sky view's texels look where Hillaire's do", "[suite]") {
    const Scene scene = rgb_scene(
        {"render.max_order=1", "sun.angular_diameter_deg=0", "sun.direction=[4, 0, 3]", "camera.position_m=[0, 0, 0]"});
    const Image table = table_of(scene, TableMapping::hillaire, "sky_view", {3, 9}, 1024);
    // Row 1 is 9/16 of the way from the horizon to the zenith, and the middle column is 60° from the sun's azimuth.
    const double elevation = pi / 2 * 9 / 16;
    const Ray ray{{}, {std::cos(elevation) / 2, std::cos(elevation) * std::sqrt(0.75), std::sin(elevation)}};
    for (std::size_t c = 0; c < 3; ++c) check_texel(table, 1, 1, c, earth::single_scattering(ray, {0.8, 0, 0.6}, c));
}

TEST_CASE("Unreal's and Bevy's sky views run evenly round the camera, and in opposite ways", "[suite]") {
    const Scene scene = rgb_scene({"render.max_order=1", "sun.angular_diameter_deg=0", "sun.direction=[4, 0, 3]",
                                   "camera.position_m=[0, 0, 0]", "camera.azimuth_deg=0"});
    const auto expected = [](double elevation, double azimuth) {
        const Ray ray{
            {},
            {std::cos(elevation) * std::sin(azimuth), std::cos(elevation) * std::cos(azimuth), std::sin(elevation)}};
        return earth::single_scattering(ray, {0.8, 0, 0.6}, 0);
    };
    check_texel(table_of(scene, TableMapping::unreal, "sky_view", {5, 9}, 1024), 1, 1, 0,
                expected(pi / 2 * 9 / 16, -pi / 2));
    check_texel(table_of(scene, TableMapping::bevy, "sky_view", {3, 5}, 1024), 2, 1, 0,
                expected(pi / 2 * 9 / 16, pi / 2));
}

TEST_CASE("the aerial volume holds the light of the air as far as each slice", "[suite]") {
    // In uniform air under a high sun, with σ = 0.02 / km, a level ray gathers L∞ (1 − exp(−σ d)).
    const Scene scene = rgb_scene(
        {"render.max_order=1", "planet.radius_km=1e6", "atmosphere.height_km=2", "sun.elevation_deg=90",
         "camera.elevation_deg=0", "camera.fov_deg=0.01", "camera.position_m=[0, 0, 1000]"},
        {},
        "[[atmosphere.constituent]]\nscattering_per_km = 0.02\ndensity.type = 'constant'\nphase.type = 'isotropic'");
    const auto expected = [](double km) { return std::exp(-0.02) / (4 * pi) * (1 - std::exp(-0.02 * km)); };
    const Image linear = table_of(scene, TableMapping::bevy, "aerial_perspective", {2, 2, 2}, 4096);
    check_texel(linear, 0, 0, 0, expected(16));
    check_texel(linear, 1, 3, 0, expected(32));
    check_texel(table_of(scene, TableMapping::unreal, "aerial_perspective", {2, 2, 2}, 4096), 0, 2, 0, expected(54));
}

TEST_CASE("with no air, the mean radiance is that of the lit ground below", "[suite]") {
    const Scene scene = rgb_scene({"atmosphere.preset=none", "planet.radius_km=1e6", "atmosphere.height_km=1",
                                   "sun.irradiance=7", "planet.albedo=0.5"});
    const Image table = table_of(scene, TableMapping::hillaire, "multiple_scattering", {5, 2}, 2560);
    for (const int x : {3, 4}) check_texel(table, x, 0, 0, 0.5 * (x / 2.0 - 1) / pi / 2);
}

TEST_CASE("thin air sends the ground half of the sunlight that it scatters", "[suite][slow]") {
    // The air's optical depth is 0.001, so higher orders and dimming change the result by about that.
    const Scene scene = rgb_scene(
        {"planet.albedo=0", "planet.radius_km=1e6", "atmosphere.height_km=1"}, {},
        "[[atmosphere.constituent]]\nscattering_per_km = 1e-3\ndensity.type = 'constant'\nphase.type = 'rayleigh'");
    check_texel(table_of(scene, TableMapping::bruneton, "irradiance", {2, 2}, 20000), 1, 0, 0, 0.5e-3 * (1 - 0.002));
}

TEST_CASE("Bruneton's two tables give the radiance once their phase functions are put back", "[suite][slow]") {
    const Scene scene = rgb_scene({"render.max_order=1", "sun.angular_diameter_deg=0"});
    const Image air = table_of(scene, TableMapping::bruneton, "scattering", {2, 2, 8, 4}, 2048);
    const Image aerosol = table_of(scene, TableMapping::bruneton, "single_mie_scattering", {2, 2, 8, 4}, 2048);
    // Column 1 has the sun overhead. Row 5 is the second of the four rays that leave the ground for the sky.
    const Ray ray = ray_to_top(1.0 / 3, 0);
    const double nu = ray.direction.z;
    Image whole = air;
    const std::size_t i = air.index(1, 5, 0);
    const double rayleigh = 3 * (1 + nu * nu) / (16 * pi);
    const double mie = 0.36 / (4 * pi * std::pow(1.64 - 1.6 * nu, 1.5));
    whole.radiance[i] = static_cast<float>(rayleigh * air.radiance[i] + mie * aerosol.radiance[i]);
    whole.error[i] = static_cast<float>(std::hypot(rayleigh * air.error[i], mie * aerosol.error[i]));
    check_texel(whole, 1, 5, 0, earth::single_scattering(ray, {0, 0, 1}, 0));
}

TEST_CASE("a table that the mapping lacks, or a size that it cannot have, is refused", "[suite]") {
    CHECK_THROWS_WITH(table_of(rgb_scene(), TableMapping::hillaire, "irradiance", {}, 1),
                      has("It has transmittance, multiple_scattering, sky_view"));
    CHECK_THROWS_WITH(table_of(rgb_scene(), TableMapping::bruneton, "scattering", {8, 8}, 1), has("32x8x128x32"));
}

}  // namespace airlight::test
