#include <fmt/format.h>

#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/earth.hpp"
#include "support/phases.hpp"
#include "support/rendering.hpp"
#include "tracer/lights/sun_light.hpp"
#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight::test {
namespace {

std::unique_ptr<PhaseFunction> phase_from(const std::string& keys) {
    return make_phase_function(
        parse_scene("[[atmosphere.constituent]]\nphase = " + keys).atmosphere.constituents[0].phase);
}

void check_lobe(const PhaseFunction& lobe) {
    check_sampler([&](Random& random) { return lobe.sample(random); },
                  [&](double cosine) { return 2 * pi * lobe.density(cosine); }, -1, 1);
}

}  // namespace

TEST_CASE("every phase function integrates to 1, is sampled by its density, and knows its mean cosine", "[tracer]") {
    const std::string keys = GENERATE(from_range(phase_examples()));
    CAPTURE(keys);
    const auto phase = phase_from(keys);
    check_lobe(*phase);
    const auto ring = [&](double angle) { return pi * std::sin(2 * angle) * phase->density(std::cos(angle)); };
    CHECK(phase->mean_cosine() == Approx(simpson(ring, 0, pi, 40000)).margin(1e-6));
}

TEST_CASE("a phase function that is given by its formula keeps within 0.01% of it", "[tracer]") {
    const double g = GENERATE(-0.9, 0.0, 0.55, 0.999);
    const double alpha = GENERATE(0.0, 1.0, 250.0);
    CAPTURE(g, alpha);
    const auto phase = phase_from(fmt::format("{{ type = 'draine', g = {}, alpha = {} }}", g, alpha));
    double worst = 0;
    for (int i = 0; i <= 20000; ++i) {
        const double c = std::cos(pi * square(i / 20000.0));
        const double lobe = (1 - g * g) / (4 * pi * std::pow(1 + g * g - 2 * g * c, 1.5));
        const double exact = lobe * (1 + alpha * c * c) / (1 + alpha * (1 + 2 * g * g) / 3);  // Draine (2003)
        worst = std::max(worst, std::abs(phase->density(c) / exact - 1));
    }
    CHECK(worst < 1e-4);
}

TEST_CASE("a formula's keys are written out, and its g may depend on wavelength", "[tracer]") {
    const Scene scene =
        parse_scene(to_toml(parse_scene("fog.phase = { type = 'draine', g = [0.2, 0.4, 0.6], alpha = 0 }")));
    CHECK(make_phase_function(scene.fog.phase, 680)->mean_cosine() == near(0.2, 1e-3));
    CHECK(make_phase_function(scene.fog.phase, 440)->mean_cosine() == near(0.6, 1e-3));
}

TEST_CASE("the ground scatters by Lambert's law", "[tracer]") { check_lobe(CosineLobe()); }

TEST_CASE("a positive g scatters forward, with g as the mean cosine", "[tracer]") {
    const auto phase = phase_from("{ type = 'henyey_greenstein', g = 0.6 }");
    CHECK(simpson([&](double c) { return 2 * pi * c * phase->density(c); }, -1, 1, 2000) == near(0.6, 1e-6));
}

TEST_CASE("a vertex samples the mixture of its lobes in each lane", "[tracer]") {
    const auto air = phase_from("{ type = 'rayleigh' }");
    const auto haze = phase_from("{ type = 'henyey_greenstein', g = 0.8 }");
    Vertex vertex;
    vertex.add_lobe(*air, {0, 0, 1}, Packet({1, 9}));
    vertex.add_lobe(*haze, {0, 0, 1}, Packet({3, 1}));
    const int lane = GENERATE(0, 1);
    check_sampler([&](Random& random) { return vertex.sample(lane, random).z; },
                  [&](double z) {
                      return 2 * pi * vertex.toward({std::sqrt(1 - z * z), 0, z}).pdf[lane];
                  },
                  -1, 1);
}

TEST_CASE("the sun is sampled by its density, and its disc gives its irradiance", "[tracer]") {
    const Scene scene = rgb_scene({"sun.elevation_deg=90", "sun.angular_diameter_deg=40", "sun.limb_darkening=0.6"});
    const Bands bands(scene.spectrum);
    const SunLight sun(scene.sun, bands);
    const auto toward = [](double z) { return Vec3{std::sqrt(1 - z * z), 0, z}; };
    const double rim = std::cos(radians(20));
    check_sampler([&](Random& random) { return sun.sample(bands.all()[0], random).value().direction.z; },
                  [&](double z) { return 2 * pi * sun.pdf(toward(z)); }, rim, 1);
    const auto flux = [&](double z) { return 2 * pi * z * sun.radiance(toward(z), bands.all()[0])[0]; };
    CHECK(simpson(flux, rim, 1, 100000) == near(1, 1e-4));
}

TEST_CASE("flights end in proportion to scattering times transmittance", "[tracer]") {
    const World world(rgb_scene({"spectrum.wavelengths_nm=[550]"}, {}, R"([[atmosphere.constituent]]
        scattering_per_km = 0.2
        density = { type = "exponential", scale_height_km = 10 })"),
                      Estimator::plain);
    Tracker tracker(world.media.all, 2);
    const Band& band = world.bands.all()[0];
    const auto altitude = [&](Random& random) {
        Vertex vertex;
        PathWeight weight(band, random);
        while (!tracker.track({{}, {0, 0, 1}}, 3e4, band, Tracker::Flight::free, weight, random, vertex)) {
        }
        return vertex.position.z;
    };
    const auto depth = [](double z) { return 2 * (1 - std::exp(-z / 1e4)); };
    check_sampler(
        altitude, [&](double z) { return 2e-4 * std::exp(-z / 1e4 - depth(z)) / (1 - std::exp(-depth(3e4))); }, 0, 3e4);
}

TEST_CASE("ratio tracking agrees with quadrature", "[tracer]") {
    const World world(rgb_scene(), Estimator::plain);
    Tracker tracker(world.media.all, 1);
    const Ray ray{{0, 0, 200}, normalize(Vec3{1, 0, 0.6})};
    Random random(1);
    constexpr int count = 400000;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < count; ++i) {
        const double sample = tracker.transmittance(ray, infinity, world.bands.all()[0], random)[2];
        sum += sample / count;
        squares += sample * sample / count;
    }
    check_unbiased({sum, std::sqrt((squares - sum * sum) / count)},
                   {std::exp(-earth::optical_depth(ray, infinity, 2))});
}

TEST_CASE("the table's transmittance is within 0.05% of quadrature wherever that exceeds 1e-3", "[tracer][slow]") {
    const World world(rgb_scene(), Estimator::fast);
    Random random(1);
    double worst = 0;
    int compared = 0;
    for (int i = 0; i < 6000; ++i) {
        const double altitude = 1.2 * earth::height * std::pow(random.uniform(), 3);
        const double horizon = -std::sqrt(1 - square(earth::radius / (earth::radius + altitude)));
        const double z = std::clamp(horizon + std::pow(2 * random.uniform() - 1, 5), -1.0, 1.0);
        const Ray ray{{0, 0, altitude}, {std::sqrt(1 - z * z), 0, z}};
        const double distance = std::min(Ground(rgb_scene().planet, world.bands).distance(ray),
                                         i % 3 == 0 ? 5e5 * random.uniform() : infinity);
        const std::optional<Packet> found = world.media.all[0]->transmittance(ray, distance, world.bands.all()[0]);
        for (int c = 0; c < 3 && found; ++c) {
            const double exact = std::exp(-earth::optical_depth(ray, distance, c));
            if (exact < 1e-3) continue;
            worst = std::max(worst, std::abs((*found)[c] / exact - 1));
            ++compared;
        }
    }
    CHECK(compared > 12000);
    CHECK(worst < 5e-4);
}

}  // namespace airlight::test
