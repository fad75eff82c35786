#include "airlight/compare.hpp"

#include <cmath>

#include "math/constants.hpp"
#include "math/random.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// A gradient, times a gain, with Gaussian noise of a given relative size.
Image noisy_gradient(double gain, double noise, std::uint64_t seed) {
    Image image = Image::blank(96, 64, {"R", "G", "B"});
    Random random(seed);
    for (std::size_t i = 0; i < image.radiance.size(); ++i) {
        const double value = gain * (1 + static_cast<double>(i) / 4000);
        const double normal = std::sqrt(-2 * std::log(random.uniform())) * std::cos(2 * pi * random.uniform());
        image.radiance[i] = static_cast<float>(value * (1 + noise * normal));
        image.error[i] = static_cast<float>(value * noise);
    }
    return image;
}

}  // namespace

TEST_CASE("a known difference is reported as a fraction of the reference, at any brightness", "[analysis]") {
    const double level = GENERATE(1e-9, 1e4);
    const Comparison result = compare(noisy_gradient(level, 0, 0), noisy_gradient(0.95 * level, 0, 0), 0.04);
    CHECK(result.verdict == Verdict::fail);
    CHECK(result.mean_error == near(0.05, 1e-5));
    CHECK(result.p99_error == near(0.05, 1e-4));
    CHECK(result.bias[1] == near(-0.05, 1e-5));
    CHECK(compare(noisy_gradient(level, 0, 0), noisy_gradient(0.95 * level, 0, 0), 0.06).verdict == Verdict::pass);
}

// The verdict's own false-alarm rate is 1e-3, so two of twenty fail by chance once in 5,000.
TEST_CASE("noise alone passes, and a 1% bias under it fails", "[analysis]") {
    int passed = 0;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const Image reference = noisy_gradient(1, 0.03, seed);
        passed += compare(reference, noisy_gradient(1, 0.03, seed + 100), 0.002).verdict == Verdict::pass ? 1 : 0;
        CHECK(compare(reference, noisy_gradient(1.01, 0.03, seed + 100), 0.005).verdict == Verdict::fail);
    }
    CHECK(passed >= 19);
}

TEST_CASE("a noisy reference does not make the bias lean", "[analysis]") {
    const Comparison result = compare(noisy_gradient(1, 0.2, 1), noisy_gradient(1, 0, 0), 0.001);
    CHECK(std::abs(result.bias[0]) < 4.5 * 0.2 / std::sqrt(96 * 64));  // dividing by the pixel itself would give 0.04
    CHECK(result.verdict == Verdict::inconclusive);
}

TEST_CASE("a small wrong patch fails, and is found and drawn red", "[analysis]") {
    const Image reference = noisy_gradient(1, 0, 0);
    Image test = reference;
    for (int i = 0; i < 16; ++i) test.radiance[test.index(40 + i % 4, 16 + i / 4, 2)] *= 2;
    const Comparison result = compare(reference, test, 0.05);
    CHECK(result.verdict == Verdict::fail);
    CHECK((result.worst.x / 4 == 10 && result.worst.y / 4 == 4 && result.worst.channel == "B"));
    const Picture picture = difference_picture(reference, test, 0.1);
    CHECK(picture.rgb[test.index(41, 17, 0)] > 2 * picture.rgb[test.index(41, 17, 2)]);
    CHECK(picture.rgb[0] == picture.rgb[2]);
}

TEST_CASE("a one-pixel stripe of 10% under 3% noise fails, whichever way it runs", "[analysis]") {
    const auto [width, height] = GENERATE(std::pair(96, 1), std::pair(1, 64), std::pair(32, 1));
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        Image test = noisy_gradient(1, 0.03, seed + 100);
        for (int i = 0; i < width * height; ++i)
            test.radiance[test.index(height == 1 ? i : 17, height == 1 ? 23 : i, 1)] *= 1.1F;
        const Comparison result = compare(noisy_gradient(1, 0.03, seed), test, 0.005);
        CHECK(result.verdict == Verdict::fail);
        CHECK((height == 1 ? result.worst.y == 23 : result.worst.x == 17));
    }
}

TEST_CASE("the samples that an inconclusive verdict asks for are enough", "[analysis]") {
    Image reference = noisy_gradient(1, 0.3, 1);
    reference.metadata["samples"] = 100.0;
    const Comparison doubtful = compare(reference, noisy_gradient(1, 0, 0), 0.002);
    REQUIRE(doubtful.verdict == Verdict::inconclusive);
    CHECK_THAT(doubtful.hints.at(0),
               has("--spp " + std::to_string(std::lround(std::ceil(100 * doubtful.sample_factor)))));
    const auto with = [](double factor) {
        return compare(noisy_gradient(1, 0.3 / std::sqrt(factor), 2), noisy_gradient(1, 0, 0), 0.002).verdict;
    };
    CHECK(with(doubtful.sample_factor) == Verdict::pass);
    CHECK(with(doubtful.sample_factor / 2) == Verdict::inconclusive);
}

TEST_CASE("two independent renders pass for 99 of 100 seeds, by day and at twilight", "[analysis][slow]") {
    const auto [elevation, estimator] = GENERATE(
        table<std::string, Estimator>({{"30", Estimator::fast}, {"-8", Estimator::fast}, {"30", Estimator::plain}}));
    const ReferenceRenderer renderer(rgb_scene({"camera.resolution=[20,12]", "sun.elevation_deg=" + elevation}),
                                     estimator);
    const std::uint64_t spp = estimator == Estimator::fast ? 8 : 64;
    int passed = 0;
    Image before = renderer.render({.spp = spp, .seed = 100}).image;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        Image now = renderer.render({.spp = spp, .seed = seed}).image;
        passed +=
            compare(before, now, 0).verdict != Verdict::fail && compare(before, now, 0.15).verdict == Verdict::pass ? 1
                                                                                                                    : 0;
        before = std::move(now);
    }
    CAPTURE(elevation, spp);
    CHECK(passed >= 99);
}

TEST_CASE("each region has its own figures, and a mask adds or removes pixels", "[analysis]") {
    // Pixels of 2°. The horizon is between rows 44 and 45, and the sun is at the corner of columns 89 and 90 and rows
    // 14 and 15.
    const Scene scene = rgb_scene({"camera.projection=equirectangular", "camera.resolution=[180,90]",
                                   "sun.elevation_deg=60", "render.max_order=0"});
    Image reference = ReferenceRenderer(scene, Estimator::plain).render({.spp = 1}).image;
    std::fill(reference.radiance.begin(), reference.radiance.end(), 1);
    std::fill(reference.error.begin(), reference.error.end(), 0);
    Image test = reference;
    Mask lower{180, 90, std::vector<std::uint8_t>(reference.pixel_count())};
    std::fill(lower.inside.begin() + 180L * 45, lower.inside.end(), 1);
    std::fill(test.radiance.begin() + 3L * 180 * 45, test.radiance.end(), 1.25F);

    const Comparison result = compare(reference, test, {.mask = lower});
    std::map<std::string, Region> regions;
    for (const Region& region : result.regions) regions[region.name] = region;
    CHECK(regions["ground"].pixels == 180 * 45);
    CHECK(regions["horizon"].pixels == 180);
    CHECK(static_cast<double>(regions["sun"].pixels) == near(pi * 5 * 5 / std::cos(radians(60)), 0.1));
    for (const char* name : {"ground", "mask"}) CHECK(regions[name].bias[0] == near(0.25, 1e-6));
    for (const char* name : {"sky", "horizon", "sun"}) CHECK(regions[name].mean_error == 0);
    CHECK(compare(reference, test, {.ignore = lower}).verdict == Verdict::pass);
    CHECK_THROWS_WITH(compare(reference, test, {.mask = Mask{1, 1, {1}}}), has("the mask is 1 × 1"));
}

TEST_CASE("ignoring edges forgives antialiasing and nothing else", "[analysis]") {
    Image reference = noisy_gradient(1, 0, 0);
    for (int x = 0; x < 96; ++x) reference.radiance[reference.index(x, 30, 0)] *= 5;
    Image test = reference;
    test.radiance[test.index(9, 31, 0)] *= 2;
    CHECK(compare(reference, test, 0.01).verdict == Verdict::fail);
    CHECK(compare(reference, test, {.ignore_edges = true}).verdict == Verdict::pass);
    test.radiance[test.index(9, 33, 0)] *= 2;
    CHECK(compare(reference, test, {.ignore_edges = true}).verdict == Verdict::fail);
}

TEST_CASE("images that cannot be compared are refused with the cause", "[analysis]") {
    const Image black = Image::blank(2, 2, {"R", "G", "B"});
    Image broken = black;
    broken.radiance[4] = NAN;
    CHECK_THROWS_WITH(compare(black, Image::blank(2, 3, {"R", "G", "B"}), 0), has("2 × 3"));
    CHECK_THROWS_WITH(compare(black, Image::blank(2, 2, {"550nm"}), 0), has("550nm"));
    CHECK_THROWS_WITH(compare(black, broken, 0), has("not finite at pixel (1, 0)"));
    CHECK(compare(black, black, 0).verdict == Verdict::pass);
}

}  // namespace airlight::test
