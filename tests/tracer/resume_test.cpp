#include "airlight/merge.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

const ReferenceRenderer& small_render() {
    static const ReferenceRenderer renderer(rgb_scene({"camera.resolution=[7,5]", "render.layers=['inscatter']"}),
                                            Estimator::plain);
    return renderer;
}

bool same_bits(const Image& a, const Image& b) {
    return a.radiance == b.radiance && a.error == b.error && a.depth == b.depth && a.reliable == b.reliable &&
           a.layers.at(0).values == b.layers.at(0).values;
}

Image merged(const std::vector<Image>& parts) {
    Merger merger;
    for (std::size_t i = 0; i < parts.size(); ++i) merger.add(parts[i], "part " + std::to_string(i));
    return merger.result();
}

}  // namespace

TEST_CASE("a finished render that is extended has the bits of one that never stopped", "[tracer]") {
    const auto [first, then] = GENERATE(table<Sampling, Sampling>({
        {{.spp = 256}, {.spp = 512}},
        {{.spp = 101}, {.spp = 333}},
        {{.spp = 101, .error = 0.3}, {.error = 0.3}},
    }));
    const Folder folder;
    const Checkpointing plan{.file = folder / "state", .resume = true};
    small_render().render(first, plan);
    CHECK(same_bits(small_render().render(then, plan).image, small_render().render(then).image));
}

TEST_CASE("pausing for checkpoints changes no bit", "[tracer][slow]") {
    const Folder folder;
    const Sampling sampling = GENERATE(Sampling{.spp = 5000}, Sampling{.error = 0.05});
    CHECK(same_bits(small_render().render(sampling, {.file = folder / "state", .interval_seconds = 0.001}).image,
                    small_render().render(sampling).image));
}

TEST_CASE("an image without its checkpoint can be extended, to rounding", "[tracer]") {
    const Folder folder;
    const Checkpointing plan{.file = folder / "state", .resume = true, .image = folder / "a.exr"};
    Image part = small_render().render({.spp = 40}).image;
    write_exr(part, plan.image);
    const Image found = small_render().render({.spp = 90}, plan).image;
    const Image expected = small_render().render({.spp = 90}).image;
    for (std::size_t i = 0; i < found.radiance.size(); ++i) {
        CHECK(found.radiance[i] == near(expected.radiance[i], 1e-6));
        CHECK(found.layers[0].error[i] == near(expected.layers[0].error[i], 1e-6));
    }
    std::filesystem::remove(plan.file);
    part.metadata["samples"] = 40.5;  // an earlier release kept only the mean
    write_exr(part, plan.image);
    CHECK_THROWS_WITH(small_render().render({.spp = 90}, plan), has("its checkpoint is gone"));
}

TEST_CASE("a run that is stopped again and again, even within a sample, ends with the same bits", "[tracer][slow]") {
    const ReferenceRenderer thick(rgb_scene({"camera.resolution=[7,5]", "render.layers=['inscatter']",
                                             "clouds={shape='uniform', extinction_per_km=300}"}),
                                  Estimator::plain);
    const Folder folder;
    const Checkpointing plan{.file = folder / "state", .resume = true};
    const Sampling brief{.spp = 400, .on_progress = [](const Progress& progress) { return progress.seconds < 0.05; }};
    CHECK(thick.render(brief, plan).outcome.stopped_by == Outcome::Stop::interrupt);
    for (int again = 0; again < 3; ++again) thick.render(brief, plan);
    CHECK(same_bits(thick.render({.spp = 400}, plan).image, thick.render({.spp = 400}).image));
}

TEST_CASE("a checkpoint that is damaged, newer or of another render is refused and left alone", "[tracer]") {
    const Folder folder;
    const Checkpointing plan{.file = folder / "state", .resume = true};
    small_render().render({.spp = 4}, plan);
    const std::string good = folder.read("state");
    CHECK_THROWS_WITH(small_render().render({.spp = 8, .seed = 1}, plan), has("its seed is '0'"));
    CHECK_THROWS_WITH(small_render().render({.spp = 8, .shard = {1, 2}}, plan), has("shard"));
    CHECK_THROWS_WITH(
        ReferenceRenderer(rgb_scene({"camera.resolution=[5,7]"}), Estimator::plain).render({.spp = 8}, plan),
        has("camera.resolution"));
    CHECK(folder.read("state") == good);
    for (std::size_t place = 0; place < good.size(); place += place < 40 ? 1 : 211) {
        std::string flipped = good;
        flipped[place] = static_cast<char>(flipped[place] ^ 0x40);
        for (const std::string& bytes : {flipped, good.substr(0, place)}) {
            folder.write("state", bytes);
            CHECK_THROWS_WITH(small_render().render({.spp = 8}, plan), has("damaged"));
        }
    }
    folder.write("state", "airlight checkpoint 4\n");
    CHECK_THROWS_WITH(small_render().render({.spp = 8}, plan), has("newer"));
}

TEST_CASE("shards merge to the bits of the whole, in any order", "[tracer][slow]") {
    Sampling sampling = GENERATE(Sampling{.spp = 30}, Sampling{.error = 0.5});
    const Image whole = small_render().render(sampling).image;
    const int count = GENERATE(3, 40);
    std::vector<Image> parts;
    for (sampling.shard = {count, count}; sampling.shard.index > 0; --sampling.shard.index)
        parts.push_back(small_render().render(sampling).image);
    CHECK(same_bits(merged(parts), whole));
    CHECK(header_number(merged(parts), "samples", 0) == near(header_number(whole, "samples", 0), 1e-12));
}

TEST_CASE("pooled error bars have the same bits from shards, after pauses and from their own image", "[tracer][slow]") {
    const ReferenceRenderer day(rgb_scene({"camera.resolution=[28,20]", "camera.elevation_deg=20",
                                           "sun.elevation_deg=50", "render.layers=['inscatter']"}));
    Sampling sampling = GENERATE(Sampling{.spp = 5}, Sampling{.error = 0.03});
    const Image whole = day.render(sampling).image;
    CHECK(whole.unreliable_count() < whole.pixel_count() / 4);
    const Folder folder;
    CHECK(same_bits(day.render(sampling, {.file = folder / "state", .interval_seconds = 0.001}).image, whole));
    write_exr(whole, folder / "a.exr");
    const Image again = day.render({.spp = 2}, {.resume = true, .image = folder / "a.exr"}).image;
    for (std::size_t i = 0; i < whole.error.size(); i += 7) CHECK(again.error[i] == near(whole.error[i], 1e-6));
    std::vector<Image> parts;
    for (sampling.shard = {1, 3}; sampling.shard.index <= 3; ++sampling.shard.index)
        parts.push_back(day.render(sampling).image);
    CHECK(same_bits(merged(parts), whole));
    CHECK(merged(parts).layers[0].error == whole.layers[0].error);
}

TEST_CASE("independent runs merge by their samples, and wrong sets of parts are refused", "[tracer]") {
    const auto part = [](std::uint64_t spp, std::uint64_t seed, Shard shard = {}) {
        return small_render().render({.spp = spp, .seed = seed, .shard = shard}).image;
    };
    const Image few = part(100, 1);
    const Image many = part(300, 2);
    const Image both = merged({few, part(300, 2, {2, 2}), part(300, 2, {1, 2})});
    CHECK(both.radiance[5] == near((few.radiance[5] + 3 * many.radiance[5]) / 4, 1e-6));
    CHECK(both.error[5] == near(std::hypot(few.error[5], 3 * many.error[5]) / 4, 1e-6));

    CHECK_THROWS_WITH(merged({few, few}), has("given twice"));
    CHECK_THROWS_WITH(merged({both, many}), has("count twice"));
    CHECK_THROWS_WITH(merged({part(2, 1, {2, 7}), part(2, 1, {4, 7})}), has("missing: 1, 3, 5 to 7"));
    const Scene other = rgb_scene({"camera.resolution=[7,5]", "sun.elevation_deg=11"});
    CHECK_THROWS_WITH(merged({few, draw(other, Method::plain, 2, 5)}),
                      has("another scene") && has("sun.elevation_deg"));
}

TEST_CASE("wavelengths have the same mean without MIS", "[tracer][slow]") {
    const std::string way = GENERATE("hero", "single");
    const Overrides thin = {"sun.elevation_deg=60", "render.max_order=2"};
    check_consistent(measure(rgb_scene(thin + Overrides{"render.wavelength_sampling=" + way}, {probe_at(2, 70)}),
                             Method::fast, 50000),
                     measure(rgb_scene(thin, {probe_at(2, 70)}), Method::fast, 50000, 1));
}

}  // namespace airlight::test
