#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"
#include "tracer/walk/diffusion.hpp"

namespace airlight::test {

TEST_CASE("skylight diffuses through a white slab as the closed form says", "[tracer]") {
    const int columns = GENERATE(1, 4);
    const Lattice lattice{.size = {300, 300, 1000}, .cells = {columns, columns, 20}};
    const DiffusionProblem problem{lattice, Voxels(lattice.cells, 0.05F), Voxels(lattice.cells, 0.01F),
                                   Voxels(lattice.cells)};
    const DiffuseLight light = solve_diffusion(problem, {0, 0, 1});

    // The mean radiance is linear in the reduced optical depth, and reaches 0 and 1 two thirds beyond the faces.
    const double depth = 1000 * problem.transport({0, 0, 0});
    const double above_zero = 2.0 / 3 + depth * 10.5 / 20;
    const double slack = columns == 1 ? 2e-3 : 0.05;
    CHECK(light.from_sky.at(0, 0, 10) == near(above_zero / (depth + 4.0 / 3), slack));
    CHECK(problem.anisotropy(light.from_sky, {0, 0, 10}).z == near(1 / above_zero, 5 * slack));
}

// The walk's weights multiply over a hundred steps, so any error in one would show many times over.
TEST_CASE("a steered walk through thick cloud, fog or air finds what a plain one does", "[tracer][slow]") {
    const std::string medium = GENERATE(
        "clouds = { type = 'stratus', coverage = 1, voxels = [48, 24], bottom_km = 0.3, thickness_km = 0.5, phase.g = "
        "0.8 }",
        "clouds = { shape = 'uniform', thickness_km = 0.3, extinction_per_km = [20, 24, 30], phase.g = 0.8 }",
        "fog = { extinction_per_km = 90, scale_height_m = 100, top_m = 400, radius_km = 0.3, phase.g = 0.8 }",
        "atmosphere.constituent = [{ scattering_per_km = 1.2, absorption_per_km = 0.01 }]");
    CAPTURE(medium);
    const Scene scene = rgb_scene({"sun.elevation_deg=50", "planet.albedo=0.3"}, {probe_at(2, 60)}, medium);
    const std::vector<ProbeValue> fast = measure(scene, Method::fast, 12000);
    check_consistent(fast, measure(scene, Method::plain, 150000, 1));
    CHECK(fast[0].std_error[1] < 0.01 * fast[0].radiance[1]);
}

TEST_CASE("a steered walk finds light that a deep absorbing cloud has all but stopped", "[tracer][slow]") {
    // Far from both faces, radiance falls as exp(−k τ), where albedo × atanh(k) = k. At an albedo of 0.9, k is 0.52543.
    const Scene scene =
        rgb_scene({"atmosphere.preset=none", "planet.radius_km=1e7", "sun.elevation_deg=60", "clouds.shape=uniform",
                   "clouds.albedo=0.9", "clouds.phase.type=isotropic", "clouds.extinction_per_km=20"},
                  {probe_at(3000, 90), probe_at(2000, 90)});
    const std::vector<ProbeValue> found = measure(scene, Method::fast, 32000);
    const double ratio = found[1].radiance[0] / found[0].radiance[0];
    const double noise =
        std::hypot(found[0].std_error[0] / found[0].radiance[0], found[1].std_error[0] / found[1].radiance[0]);
    check_consistent({ratio, ratio * noise}, {std::exp(-20 * 0.52543)});
    CHECK(noise < 0.03);
}

}  // namespace airlight::test
