#include <fmt/format.h>

#include "math/statistics.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/night.hpp"
#include "tracer/lights/lamp_connection.hpp"
#include "tracer/lights/point_lamp.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"

namespace airlight::test {
namespace {

/// The exact light about an isotropic point source of unit power, in an endless medium that scatters isotropically
/// (Case, de Hoffmann and Placzek 1953). Lengths are in mean free paths.
class PointSource {
public:
    explicit PointSource(double albedo) : albedo_(albedo) {
        for (double step = 0.25; step > 1e-14; step /= 2) decay_ += albedo * std::atanh(decay_) < decay_ ? step : -step;
        amplitude_ = 2 * square(decay_) * (1 - square(decay_)) / (albedo * (square(decay_) + albedo - 1));
    }

    /// Over all space, which is 1 / (1 − albedo) if the solution is right.
    double total_fluence() const {
        return amplitude_ / square(decay_) + over_modes([](double) { return 1.0; });
    }

    /// Along a ray that starts at a distance from the source, and at an angle to it.
    double radiance(double distance, double angle) const {
        const auto source = [&](double t) {
            return albedo_ / (4 * pi) * std::exp(-t) *
                   fluence(std::hypot(distance - t * std::cos(angle), t * std::sin(angle)));
        };
        return simpson(source, 0, 16, 1600);
    }

private:
    /// μ = tanh u crowds the points toward 1, where the weight changes fast.
    template <class Function>
    double over_modes(Function mode) const {
        const auto weighted = [&](double u) {
            const double mu = std::tanh(u);
            return mode(mu) * (1 - mu * mu) / (square(1 - albedo_ * mu * u) + square(pi * albedo_ * mu / 2));
        };
        return simpson(weighted, 1e-9, 10, 1000);
    }

    double fluence(double r) const {
        return (amplitude_ * std::exp(-decay_ * r) +
                over_modes([&](double mu) { return std::exp(-r / mu) / (mu * mu); })) /
               (4 * pi * r);
    }

    double albedo_;
    double decay_ = 0.5;
    double amplitude_;
};

PointLamp lamp_from(const std::string& keys) {
    const Scene scene = rgb_scene({}, {}, "[[light]]\n" + keys);
    return {scene.lights.at(0), Bands(scene.spectrum)};
}

}  // namespace

TEST_CASE("a point lamp in a uniform medium agrees with the exact solution, over all orders", "[tracer][slow]") {
    constexpr double free_path_m = 50;
    const PointSource exact(0.8);
    REQUIRE(exact.total_fluence() == near(5, 1e-6));
    const auto [distance, angle_deg] = GENERATE(table<double, double>({{0.5, 180}, {1, 20}, {3, 90}}));
    CAPTURE(distance, angle_deg);
    const Scene scene = rgb_scene({"sun.irradiance=0"}, {probe_at(5000, 0, angle_deg)},
                                  fmt::format(R"(
        light = [{{ position_m = [0, {}, 5000], intensity = 1 }}]
        [atmosphere]
        height_km = 10
        constituent = [{{ scattering_per_km = 16, absorption_per_km = 4, phase.type = "isotropic", density.type = "constant" }}])",
                                              distance * free_path_m));
    const Estimate found = estimate_of(measure(scene, Method::fast, 50000)[0], 1);
    const Estimate expected{4 * pi / square(free_path_m) * exact.radiance(distance, radians(angle_deg))};
    check_consistent(found, expected);
    if (distance <= 1) check_unbiased(found, expected);  // further off, these samples could not show a bias of 1%
    CHECK(found.error < 0.01 * expected.value);
}

TEST_CASE("connections draw their points with the density that they report", "[tracer]") {
    const PointLamp lamp = lamp_from(GENERATE("type = 'point'", "type = 'spot'\ncone_deg = 70\nelevation_deg = -60",
                                              "type = 'spot'\nposition_m = [0, 0, 4.1]"));
    const HenyeyGreenstein phase(0.6);
    const Globe<double> globe(6.36e6);
    const LampConnection connection(lamp.centre + Vec3{3, 1, -2}, lamp, phase, globe);

    // The volume of the part of a ball that the beam lights.
    constexpr double radius = 4;
    const auto estimate = [&](const Vec3& point) {
        return length(point - lamp.centre) < radius && lamp.aim(point) > 0 ? 1 / connection.volume_pdf(point) : 0;
    };
    Random random(1);
    Moments volume;
    constexpr int count = 800000;
    for (int i = 1; i <= count; ++i) {
        const Ray emitted = connection.sample_emission(random.uniform(), random.uniform());
        volume.add(estimate(emitted.at(connection.sample_distance(emitted, random.uniform()))) +
                       estimate(connection.sample_jointly(random.uniform(), random.uniform(), random)),
                   i);
    }
    check_unbiased({volume.mean, volume.standard_error(count)}, {2 * pi / 3 * lamp.beam_versine * std::pow(radius, 3)});
}

TEST_CASE("a spot lights a ray only on the stretch that it names, and all along that", "[tracer]") {
    const PointLamp lamp = lamp_from(GENERATE("type = 'spot'\ncone_deg = 8", "type = 'spot'\ncone_deg = 150"));
    Random random(2);
    const auto anywhere = [&] { return HenyeyGreenstein(0).sample_about({0, 0, 1}, random); };
    int lit = 0;
    int missed = 0;
    int wrong = 0;
    for (int i = 0; i < 40000; ++i) {
        const Ray ray{lamp.centre + 3 * random.uniform() * anywhere(), anywhere()};
        const Interval span = lamp.lit_span(ray);
        const double t = 6 * random.uniform();
        const bool is_lit = lamp.aim(ray.at(t)) > 0;
        const bool named = t > span.begin && t < span.end;
        missed += is_lit && !named ? 1 : 0;
        lit += is_lit ? 1 : 0;
        wrong += named && !is_lit ? 1 : 0;
    }
    CHECK(lit > 20);
    CHECK(missed == 0);
    CHECK(wrong <= 1);  // it is taken a little wide
}

// With an infinite variance, the spread of the samples would go on growing, and their skewness would not fall.
TEST_CASE("lamplight that scatters many times has no heavy tail, even behind the viewer", "[tracer][slow]") {
    const Scene scene =
        night("fog = { extinction_per_km = 10, phase.g = 0.6 }\nlight = [{ position_m = [0.5, 40, 2.2] }]",
              std::vector(100, probe_at(2, 0, 180)));
    const ReferenceProbes found = ReferenceRenderer(scene).probe({.spp = 512});
    Moments values;
    double reported = 0;
    for (std::size_t i = 0; i < found.probes.size(); ++i) {
        values.add(found.probes[i].radiance[1], i + 1);
        reported += found.probes[i].std_error[1] / 100;
    }
    CHECK(10 * values.standard_error(100) / reported == Approx(1).margin(0.3));

    // About one such probe in eight is unreliable by chance, so a sound estimator fails this with a probability of 1%.
    Scene few = scene;
    few.probes.resize(8);
    CHECK(ReferenceRenderer(few).probe({.spp = 16384}).outcome.unreliable < 4);
    few.render.lamp_sampling = Transport::Lamps::distance;
    CHECK(ReferenceRenderer(few).probe({.spp = 16384}).outcome.unreliable >= 4);
}

}  // namespace airlight::test
