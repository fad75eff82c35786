#include <fmt/format.h>

#include "math/constants.hpp"
#include "math/random.hpp"
#include "math/statistics.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// Each kind of content is in about half of the scenes, so every pair of kinds meets in several.
class MixedScene {
public:
    explicit MixedScene(int seed) : random_(seed) {
        add("[planet]\nalbedo = {}", between(0, 0.6));
        add("[sun]\nirradiance = 1\nelevation_deg = {}\nazimuth_deg = {}\nangular_diameter_deg = {}", between(2, 60),
            between(0, 360), either() ? 0.5 : 12);
        add("[spectrum]\n{}",
            std::array{"mode = 'rgb'", "mode = 'spectral'",
                       "wavelengths_nm = [400, 430, 460, 490, 520, 550, 580, 610, 640, 670]"}[seed % 3]);
        if (seed % 4 == 3) add("[render]\nmax_order = {}", 1 + random_.below(6));
        if (either()) add("[environment]\nradiance = {}", between(0, 0.05));
        if (either()) add_dust();
        if (either()) add_clouds();
        if (either()) {
            add("[fog]\nextinction_per_km = {}\nscale_height_m = 150\nradius_km = 2\nalbedo = 0.85\n"
                "phase = {{ type = 'henyey_greenstein', g = 0.5 }}",
                either() ? between(0.5, 4) : 22);
        }
        if (either()) add_meshes();
        if (either())
            add("[[light]]\ntype = 'sphere'\nposition_m = [300, 200, 500]\nradius_m = 150\nintensity = {}",
                between(0, 3e4));
        if (either())
            add("[[light]]\ntype = 'directional'\nelevation_deg = 25\nazimuth_deg = {}\nirradiance = 0.3",
                between(0, 360));
        for (const double elevation : {between(10, 60), between(-50, -5)})
            add("[[probe]]\nposition_m = [0, 0, 450]\nelevation_deg = {}\nazimuth_deg = {}", elevation,
                between(120, 330));
    }

    const std::string& text() const { return text_; }

private:
    template <class... Values>
    void add(const char* format, const Values&... values) {
        text_ += fmt::vformat(format, fmt::make_format_args(values...)) + "\n";
    }
    double between(double low, double high) { return std::lerp(low, high, random_.uniform()); }
    bool either() { return random_.uniform() < 0.5; }

    void add_dust() {
        add("[[atmosphere.constituent]]\nscattering_per_km = {}", either() ? 0.015 : between(0.1, 0.7));
        add("[[atmosphere.constituent]]\nscattering_per_km = {}\nabsorption_per_km = 0.02\n"
            "phase = {{ type = 'cornette_shanks', g = 0.65 }}\ndensity = {{ type = 'exponential', scale_height_km = "
            "1.5 }}",
            between(0.02, 0.3));
    }

    void add_clouds() {
        add("[clouds]\nshape = '{}'\nbottom_km = 0.9\nthickness_km = 0.6\nalbedo = 0.97\nvoxels = [32, 8]",
            either() ? "uniform" : "noise");
        add("extinction_per_km = {}", either() ? between(0.1, 2) : 6);
        add("phase = {{ type = 'henyey_greenstein', g = {} }}", either() ? 0.6 : 0.85);
    }

    void add_meshes() {
        add("[[mesh]]\ntype = 'terrain'\nsize_m = [6000, 6000, 400]\nfeature_m = 900\nresolution = 32\n"
            "material = {{ type = '{}', albedo = 0.4 }}",
            either() ? "ggx" : "diffuse");
        add("[[mesh]]\ntype = 'box'\nposition_m = [-500, 0, 600]\nsize_m = [900, 900, 30]\nmaterial = {{ opacity = {} "
            "}}",
            either() ? 1 : 0.6);
    }

    Random random_;
    std::string text_;
};

}  // namespace

// Each of some 250 values is allowed 4.5 standard errors, so a correct estimator fails with a probability of 0.2%. No
// one value would show a bias of 1%. Their mean does.
TEST_CASE("fast and plain agree on random scenes that mix every kind of content", "[tracer][slow]") {
    Estimate weighted_ratio;
    double weights = 0;
    for (int seed = 0; seed < 24; ++seed) {
        const MixedScene mixed(seed);
        CAPTURE(seed, mixed.text());
        const Scene scene = parse_scene(mixed.text());
        const std::vector<ProbeValue> fast = measure(scene, Method::fast, 2500, seed);
        const std::vector<ProbeValue> plain = measure(scene, Method::plain, 40000, seed);
        check_consistent(fast, plain);
        for (std::size_t probe = 0; probe < fast.size(); ++probe) {
            // A probe's channels share their paths, so only one of them counts as independent.
            const Estimate a = estimate_of(fast[probe], 1);
            const Estimate b = estimate_of(plain[probe], 1);
            const double mean = (a.value + b.value) / 2;
            if (mean == 0) continue;
            const double variance = (square(a.error) + square(b.error)) / square(mean);
            const double weight = 1 / (variance + square(0.01));  // so that no few scenes decide
            weighted_ratio.value += weight * (1 + (a.value - b.value) / mean);
            weighted_ratio.error += square(weight) * variance;
            weights += weight;
        }
    }
    check_unbiased({weighted_ratio.value / weights, std::sqrt(weighted_ratio.error) / weights}, {1});
}

// The expected value is the zenith of the same sky with no box, which a box of 1 m cannot change from 50 m away.
TEST_CASE("a small box, faint stars or a faint lamp leave deep twilight and its noise as they were", "[tracer][slow]") {
    const std::string addition = GENERATE("[[mesh]]\ntype = 'box'\nposition_m = [0, -50, 0]\nsize_m = [1, 1, 1]",
                                          "[environment]\nradiance = 1e-15",
                                          "[[light]]\ntype = 'point'\nposition_m = [0, -400, 10]\nintensity = 1e-12");
    CAPTURE(addition);
    const auto zenith = [](const std::string& text, int seed) {
        return estimate_of(
            measure(rgb_scene({"sun.elevation_deg=-12"}, {probe_at(2, 90)}, text), Method::fast, 10000, seed)[0], 1);
    };
    static const Estimate empty = zenith("", 1);
    const Estimate found = zenith(addition, 2);
    check_unbiased(found, empty);
    CHECK(found.error / empty.error < 1.4);
}

TEST_CASE("under an error limit, nine pixels in ten end close to it or below, and few samples are wasted",
          "[tracer][slow]") {
    constexpr double limit = 0.007;
    const Scene scene = rgb_scene({"sun.elevation_deg=-3", "camera.resolution=[32,18]", "camera.elevation_deg=-12",
                                   "camera.position_m=[0,0,500]"},
                                  {}, "[[mesh]]\ntype = 'terrain'\nsize_m = [9000, 9000, 400]\nresolution = 48");
    const Image image = ReferenceRenderer(scene).render({.error = limit}).image;
    std::vector<double> errors;
    for (std::size_t i = 0; i < image.radiance.size(); i += 3) {
        errors.push_back(std::max({image.error[i] / image.radiance[i], image.error[i + 1] / image.radiance[i + 1],
                                   image.error[i + 2] / image.radiance[i + 2]}));
    }
    std::ranges::sort(errors);
    CHECK(errors[errors.size() * 9 / 10] < 1.1 * limit);
    CHECK(errors[errors.size() / 2] > 0.7 * limit);
}

}  // namespace airlight::test
