#include "image/reliability.hpp"

#include "airlight/compare.hpp"
#include "airlight/merge.hpp"
#include "math/constants.hpp"
#include "math/random.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"
#include "tracer/film/film.hpp"

namespace airlight::test {
namespace {

Image grey_image(float radiance, float error) {
    Image image = Image::blank(24, 16, {"R", "G", "B"});
    std::ranges::fill(image.radiance, radiance);
    std::ranges::fill(image.error, error);
    return image;
}

/// Each pixel is the mean of four samples about 1, whose spread is `spread_at(x, y)`.
template <class SpreadAt>
Image four_samples_each(SpreadAt spread_at) {
    Image image = Image::blank(2000, 15, {"Y"});
    image.metadata["samples"] = 4.0;
    image.skewness.assign(image.pixel_count(), 0.7F);
    Film film(image.pixel_count(), 1, 1);
    Random random(2);
    for (std::size_t pixel = 0; pixel < image.pixel_count(); ++pixel) {
        const double spread = spread_at(pixel % image.width, pixel / image.width);
        for (int i = 0; i < 4; ++i) {
            const double normal = std::sqrt(2 * random.exponential()) * std::cos(2 * pi * random.uniform());
            film.add(pixel, std::array{1 + spread * normal});
        }
        image.radiance[pixel] = static_cast<float>(film.mean(pixel, 0));
        image.error[pixel] = static_cast<float>(film.standard_error(pixel, 0));
    }
    return image;
}

/// The share of a row's reliable pixels that lie within two standard errors of 1.
double coverage_of_row(const Image& image, int y) {
    double reliable = 0;
    double covered = 0;
    for (std::size_t i = image.index(0, y, 0); i < image.index(0, y + 1, 0); ++i) {
        reliable += image.reliable[i];
        covered += image.is_reliable(i) && std::abs(image.radiance[i] - 1) <= 2 * image.error[i] ? 1 : 0;
    }
    return covered / reliable;
}

/// Null tracking seldom finds the light of deep twilight.
Scene deep_twilight(std::vector<Probe> probes = {}) {
    return rgb_scene({"sun.elevation_deg=-8", "camera.resolution=[8,6]", "camera.elevation_deg=50"}, std::move(probes));
}

}  // namespace

TEST_CASE("a film knows the skewness of its mean, at any scale", "[tracer]") {
    const double scale = GENERATE(1e-30, 1.0, 1e20);
    constexpr int count = 250000;
    Film film(1, 1, 1);
    Random random(4);
    for (int i = 0; i < count; ++i) film.add(0, std::array{scale * random.exponential()});
    CHECK(film.skewness(0) == near(2 / std::sqrt(count), 0.04));  // that of an exponential distribution is 2
}

TEST_CASE("a calm pixel among skewed ones is unreliable, and an exact one does not vouch for others", "[tracer]") {
    Image image = grey_image(1, 0.1F);
    image.skewness.assign(image.pixel_count(), 0);
    for (std::size_t pixel = 0; pixel < image.pixel_count(); ++pixel)
        image.skewness[pixel] = pixel % 24 < 8 ? 0.6F : 0.1F;
    image.skewness[5 * 24 + 3] = 0.01F;
    std::fill_n(&image.skewness[10 * 24], 6 * 24, 0);
    image.skewness[13 * 24 + 20] = 0.4F;
    judge_reliability(image);
    CHECK_FALSE(image.is_reliable(5 * 24 + 3));
    CHECK(image.is_reliable(5 * 24 + 15));
    CHECK_FALSE(image.is_reliable(13 * 24 + 20));
    CHECK(image.is_reliable(14 * 24 + 10));
}

// Four normal samples lie within two of their own standard errors 86% of the time.
TEST_CASE("pooled error bars hold with four samples, on a noisy line too, and leave the values alone", "[tracer]") {
    const Image own = four_samples_each([](std::size_t /*x*/, std::size_t y) { return y == 10 ? 0.1 : 0.02; });
    Image image = own;
    image.layers.push_back({"all", own.radiance, own.error});
    judge_reliability(image);
    CHECK(image.radiance == own.radiance);
    CHECK(image.layers[0].error == image.error);
    CHECK(coverage_of_row(image, 4) == Approx(0.955).margin(0.015));
    CHECK(coverage_of_row(image, 10) > 0.92);
    CHECK(std::count(&image.reliable[image.index(0, 4, 0)], &image.reliable[image.index(0, 5, 0)], 1) > 1980);
}

TEST_CASE("no pool vouches for a lone noisy pixel, for missed light or for values that are mostly noise", "[tracer]") {
    const auto spread_at = [](std::size_t x, std::size_t y) {
        if (x >= 1000) return 0.6;
        return x == 20 && y == 7 ? 0.4 : 0.01;
    };
    const Image own = four_samples_each(spread_at);
    Image image = own;
    image.skewness[image.index(40, 7, 0)] = skewness_of_missed_light;
    judge_reliability(image);
    CHECK(image.is_reliable(image.index(30, 7, 0)));
    for (const int x : {20, 40, 42, 1500}) {
        CHECK_FALSE(image.is_reliable(image.index(x, 7, 0)));
        CHECK(image.error[image.index(x, 7, 0)] == own.error[image.index(x, 7, 0)]);
    }
}

TEST_CASE("a clear day takes only the samples that its error needs, and its error bars hold", "[tracer][slow]") {
    const ReferenceRenderer renderer(
        rgb_scene({"camera.resolution=[40,28]", "sun.elevation_deg=50", "camera.elevation_deg=15"}, {probe_at(2, 40)}));
    const ReferenceImage quick = renderer.render({.error = 0.02});
    CHECK(quick.outcome.mean_samples < 8);
    CHECK(quick.outcome.unreliable < quick.image.pixel_count() / 20);
    CHECK(renderer.probe({.error = 0.02}).probes[0].samples <= 64);

    const Image truth = renderer.render({.spp = 48, .seed = 1}).image;
    double covered = 0;
    for (std::size_t i = 0; i < truth.error.size(); ++i) {
        const float noise = std::hypot(quick.image.error[i], truth.error[i]);
        covered += std::abs(quick.image.radiance[i] - truth.radiance[i]) <= 2 * noise ? 1 : 0;
    }
    CHECK(covered / static_cast<double>(truth.error.size()) == Approx(0.96).margin(0.025));
    CHECK(compare(truth, quick.image, 0.01).verdict == Verdict::pass);
}

TEST_CASE("a black ground takes at most twice the samples of a grey one, and its error bars hold", "[tracer][slow]") {
    constexpr int copies = 200;
    const auto over = [](const std::string& albedo, int count) {
        const Scene scene =
            rgb_scene({"atmosphere.visibility_km=20", "sun.elevation_deg=35", "planet.albedo=" + albedo},
                      std::vector(count, probe_at(2, 6)));
        return ReferenceRenderer(scene).probe({.error = 0.01});
    };
    const ReferenceProbes black = over("0", copies);
    CHECK(black.outcome.mean_samples < 2 * over("0.3", 20).outcome.mean_samples);
    double mean = 0;
    for (const ProbeValue& probe : black.probes) mean += probe.radiance[2] / copies;
    const auto covered = [&](const ProbeValue& probe) {
        return std::abs(probe.radiance[2] - mean) <= 2 * probe.std_error[2];
    };
    CHECK(std::ranges::count_if(black.probes, covered) >= 176);
}

TEST_CASE("a sun that falls between the points of the variance map still gets its samples", "[tracer]") {
    const Scene scene = rgb_scene({"camera.resolution=[33,33]", "camera.fov_deg=20", "camera.elevation_deg=50",
                                   "sun.elevation_deg=50", "camera.azimuth_deg=0", "sun.azimuth_deg=0"});
    const Image image = ReferenceRenderer(scene).render({.error = 0.03}).image;
    const std::size_t sun = image.index(16, 16, 1);
    CHECK(image.radiance[sun] > 1000 * image.radiance[1]);
    CHECK(image.error[sun] < 0.045 * image.radiance[sun]);
}

TEST_CASE("values that rare paths carry are unreliable, with a warning, and a clear day's are reliable",
          "[tracer][slow]") {
    const ReferenceRenderer renderer(deep_twilight(std::vector(20, probe_at(2, 30))), Estimator::plain);
    const ReferenceImage rare = renderer.render({.spp = 512});
    CHECK(rare.outcome.unreliable == rare.image.pixel_count());
    const ReferenceProbes probes = renderer.probe({.spp = 4096});
    CHECK(probes.outcome.unreliable >= 19);
    CHECK_THAT(warnings_of(probes.outcome, "probes").back(), has("cannot be trusted") && has("--error"));

    const ReferenceImage day = ReferenceRenderer(rgb_scene({"camera.resolution=[12,8]"})).render({.spp = 256});
    CHECK(day.image.unreliable_count() == 0);
    CHECK(warnings_of(day.outcome, "pixels").empty());
}

TEST_CASE("an error limit goes on until values are reliable too, and their error bars then hold", "[tracer][slow]") {
    // A white furnace is 1 everywhere.
    const Scene scene =
        rgb_scene({"sun.irradiance=0", "environment.radiance=1", "planet.albedo=1"}, std::vector(300, probe_at(2, 30)),
                  "[[atmosphere.constituent]]\nscattering_per_km = [0.01, 0.1, 0.3]");
    const ReferenceProbes found = ReferenceRenderer(scene).probe({.error = 0.5});
    CHECK(found.outcome.unreliable == 0);
    const auto covered = [](const ProbeValue& probe) {
        return std::abs(probe.radiance[2] - 1) <= 2 * probe.std_error[2];
    };
    CHECK(std::ranges::count_if(found.probes, covered) >= 270);
}

TEST_CASE("reliability is kept in files, and grows as runs are merged", "[tracer][slow]") {
    const ReferenceRenderer renderer(parse_scene("spectrum.wavelengths_nm = [500, 600]\ncamera.resolution = [6, 4]"));
    const Folder folder;
    Merger merger;
    for (std::uint64_t seed = 0; seed < 43; ++seed) {
        write_exr(renderer.render({.spp = 3, .seed = seed}).image, folder / "part.exr");
        const Image part = read_image(folder / "part.exr");
        REQUIRE(part.channels.size() == 2);
        REQUIRE(part.unreliable_count() == part.pixel_count());
        merger.add(part, "a part");
    }
    CHECK(merger.result().unreliable_count() == 0);
}

TEST_CASE("no failure rests on unreliable pixels alone", "[analysis]") {
    Image reference = grey_image(1, 0.001F);
    Image test = grey_image(1, 0);
    reference.reliable.assign(reference.pixel_count(), 1);
    for (int x = 0; x < 6; ++x) test.radiance[test.index(x, 2, 0)] = 2;
    CHECK(compare(reference, test, 0.01).verdict == Verdict::fail);

    std::fill_n(&reference.reliable[2 * 24], 6, 0);
    const Comparison doubtful = compare(reference, test, 0.01);
    CHECK(doubtful.verdict == Verdict::inconclusive);
    CHECK(doubtful.regions.front().unreliable == 6);
    CHECK_THAT(doubtful.hints.back(), has("6 pixels"));
    CHECK(compare(test, reference, 0.01).verdict == Verdict::inconclusive);

    test.radiance[test.index(9, 9, 1)] = 2;
    CHECK(compare(reference, test, 0.01).verdict == Verdict::fail);
}

TEST_CASE("an error limit finds a planet that is smaller than a pixel", "[tracer]") {
    const Scene scene = rgb_scene({"sun.elevation_deg=60", "camera.resolution=[32, 20]",
                                   "camera.position_m=[0, 0, 1e9]", "camera.elevation_deg=-89", "camera.fov_deg=100"});
    const Estimate expected = mean_of(draw(scene, Method::fast, 1000), 2, 16, 10, 1, 1);
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        const Image image = ReferenceRenderer(scene).render({.error = 0.1, .seed = seed}).image;
        check_consistent(mean_of(image, 2, 16, 10, 1, 1), expected);
        CHECK(image.error[image.index(16, 10, 2)] < 0.25 * expected.value);
    }
}

}  // namespace airlight::test
