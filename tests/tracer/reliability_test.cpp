#include "image/reliability.hpp"

#include "airlight/compare.hpp"
#include "airlight/merge.hpp"
#include "math/random.hpp"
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
    for (std::uint64_t seed = 0; seed < 16; ++seed) {
        write_exr(renderer.render({.spp = 8, .seed = seed}).image, folder / "part.exr");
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

}  // namespace airlight::test
