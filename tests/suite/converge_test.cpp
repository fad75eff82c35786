#include "airlight/converge.hpp"

#include <cmath>

#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {

TEST_CASE("plain converges with a slope of −0.5, and the samples predicted give the error wanted", "[suite][slow]") {
    const Scene scene = rgb_scene({"sun.elevation_deg=50"}, {probe_at(200, 30)});
    const Convergence found =
        converge(scene, {.estimator = Estimator::plain, .sampling = {.spp = 4096, .error = 0.02}, .runs = 256});
    CHECK(found.slope == Approx(-0.5).margin(0.03));  // four times its standard error
    CHECK(found.coverage == Approx(0.95).margin(0.04));
    const ReferenceProbes check =
        ReferenceRenderer(scene, Estimator::plain).probe({.spp = static_cast<std::uint64_t>(found.samples_needed)});
    CHECK(check.probes[0].std_error[2] / check.probes[0].radiance[2] == near(0.02, 0.12));
}

TEST_CASE("a noisy reference's own noise is taken off", "[suite][slow]") {
    const Scene scene = rgb_scene({"camera.resolution=[40,25]", "camera.elevation_deg=50"});
    const Convergence found = converge(scene, {.estimator = Estimator::plain,
                                               .sampling = {.spp = 512},
                                               .runs = 1,
                                               .reference = draw(scene, Method::plain, 512, 9)});
    CHECK(found.steps.back().error == near(found.steps.back().reported_error, 0.2));  // or it would be √2 times that
    CHECK_THROWS_WITH(converge(rgb_scene(), {.reference = draw(scene, Method::plain, 2)}), has("another scene"));
}

}  // namespace airlight::test
