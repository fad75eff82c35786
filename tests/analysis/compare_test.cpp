#include "airlight/compare.hpp"

#include <cmath>

#include "math/constants.hpp"
#include "math/random.hpp"
#include "support/catch.hpp"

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
        CHECK(compare(reference, noisy_gradient(1.01, 0.03, seed + 100), 0.002).verdict == Verdict::fail);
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
    CHECK((result.worst.x == 40 && result.worst.y == 16 && result.worst.channel == "B"));
    const Picture picture = difference_picture(reference, test, 0.1);
    CHECK(picture.rgb[test.index(41, 17, 0)] > 2 * picture.rgb[test.index(41, 17, 2)]);
    CHECK(picture.rgb[0] == picture.rgb[2]);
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
