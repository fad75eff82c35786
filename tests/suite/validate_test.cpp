#include "airlight/validate.hpp"

#include "files/text_file.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// A folder with one small scene, whose reference and known error are stored.
struct SmallSuite {
    SmallSuite() {
        folder.write("sky.toml",
                     "spectrum.mode = 'rgb'\nsun.elevation_deg = 3\ncamera.resolution = [16, "
                     "12]\nvalidate.reference_samples = 32");
        REQUIRE(run({.update = true}).finding == Finding::pass);
    }

    SceneResult run(ValidateOptions options = {}) const {
        options.output = folder / "report";
        options.device.validation = true;
        return validate({folder / "sky.toml"}, options).scenes.at(0);
    }

    Folder folder;
};

std::string all_messages(const SceneResult& result) {
    std::string all;
    for (const std::string& message : result.messages) all += message + "\n";
    return all;
}

}  // namespace

TEST_CASE("a small change in a large known error fails until it is accepted", "[suite][slow]") {
    const SmallSuite suite;
    suite.folder.write("sky.known.json", "// accepted for now\n" + suite.folder.read("sky.known.json"));
    CHECK(suite.run().comparison.value().max_error > 0.1);
    ValidateOptions changed{.overrides = {"realtime.multiple_scattering_factor=1.05"}};
    const SceneResult result = suite.run(changed);
    CHECK(result.finding == Finding::fail);
    CHECK(result.drift.value().found > result.drift.value().known);

    // A new reference blesses no fault, and its own noise is no fault.
    CHECK(suite.run({.overrides = {"realtime.multiple_scattering_factor=1.5"}, .update = true, .sampling = {.seed = 1}})
              .finding == Finding::fail);
    CHECK(suite.run().finding == Finding::pass);
    changed.accept = true;
    CHECK(suite.run(changed).finding == Finding::pass);
    CHECK(suite.run().finding == Finding::fail);
}

TEST_CASE("a scene may be held to both qualities, and fails if high is the worse", "[suite][slow]") {
    const SmallSuite suite;
    const SceneResult both = suite.run({.overrides = {"validate.high_error=0.05"}});
    CHECK(both.finding == Finding::pass);
    CHECK(both.high_mean_error.value() < both.standard_mean_error.value() / 2);
    const SceneResult crude = suite.run({.overrides = {"validate.high_error=9", "realtime.directional_size=[4,4]"}});
    CHECK(crude.finding == Finding::fail);
    CHECK_THAT(all_messages(crude), has("with `high`"));
}

TEST_CASE("a reference is stale if the physics has changed, and only then", "[suite][slow]") {
    const SmallSuite suite;
    const SceneResult stale = suite.run({.overrides = {"planet.albedo=0.31"}});
    CHECK(stale.finding == Finding::stale);
    CHECK_THAT(all_messages(stale), has("planet.albedo = 0.3 in place of planet.albedo = 0.31"));
    CHECK_THAT(suite.folder.read("report/junit.xml"), has("errors=\"1\""));
    CHECK(suite.run({.overrides = {"realtime.transmittance_steps=41", "camera.exposure_stops=2", "probe=[{}]"}})
              .finding == Finding::pass);
    CHECK(suite.run({.overrides = {"planet.albedo=0.31"}, .update = true}).finding == Finding::pass);
    CHECK(suite.run({.overrides = {"planet.albedo=0.31"}}).finding == Finding::pass);
    CHECK(suite.run().finding == Finding::stale);
}

TEST_CASE("a mesh's contents count for staleness, and its place does not", "[suite][slow]") {
    const Folder folder;
    for (const char* name : {"a.obj", "b.obj"}) folder.write(name, "v 9 0 0\nv 9 1 0\nv 9 0 1\nf 1 2 3\n");
    folder.write("sky.toml", "atmosphere.preset = 'none'\ncamera.resolution = [2, 2]\nmesh = [{ file = 'a.obj' }]");
    write_exr(Image::blank(2, 2, {"R", "G", "B"}), folder / "sky.exr");
    const auto run = [&](const Overrides& changes, bool update) {
        return validate({folder / "sky.toml"},
                        {.overrides = changes, .output = folder / "report", .images = folder / "", .update = update})
            .finding;
    };
    run({}, true);
    CHECK(run({"mesh.0.file=b.obj"}, false) == Finding::fail);
    folder.write("a.obj", "v 8 0 0\nv 9 1 0\nv 9 0 1\nf 1 2 3\n");
    CHECK(run({}, false) == Finding::stale);
}

TEST_CASE("an edited shader runs with no rebuild, and its pass is named", "[suite][slow]") {
    const SmallSuite suite;
    export_shaders(suite.folder / "all");
    std::string text = suite.folder.read("all/multiple_scattering.glsl");
    const std::string series = " * geometric_series(lost + mean.landed, lighting.max_order - 1)";
    text.erase(text.find(series), series.size());
    std::filesystem::create_directory(suite.folder / "mine");
    suite.folder.write("mine/multiple_scattering.glsl", "\xEF\xBB\xBF" + text);

    const Overrides small = {"realtime.sky_view_size=[32,32]", "realtime.aerial_size=[8,8,8]",
                             "realtime.multiple_scattering_size=[16,12]"};
    const SceneResult result =
        suite.run({.overrides = small, .explain = true, .device = {.shaders = suite.folder / "mine"}});
    CHECK(result.finding == Finding::fail);
    const Explanation& explanation = result.explanation.value();
    CHECK(explanation.suspect == "multiple scattering");
    CHECK(explanation.passes.at(0).change.value() < explanation.passes.at(1).change.value() / 10);
    CHECK(explanation.passes.at(1).cause == "method");

    suite.folder.write("mine/sun.glsl", text.substr(0, text.find('\n')) + "\n\nnonsense");
    CHECK_THROWS_WITH(suite.run({.device = {.shaders = suite.folder / "mine"}}), has("mine/sun.glsl:3"));
    CHECK_THROWS_WITH(export_shaders(suite.folder / "mine"), has("has been edited"));
}

TEST_CASE("too few steps and too few texels are told apart", "[suite][slow]") {
    const auto [change, pass, cause] = GENERATE(table<Overrides, std::string, std::string>({
        {{"realtime.max_steps=2"}, "sky view", "steps"},
        {{"realtime.sky_view_size=[4,6]"}, "sky view", "resolution"},
        {{"realtime.transmittance_steps=1"}, "transmittance", "steps"},
    }));
    const Scene scene = rgb_scene(Overrides{"camera.resolution=[16,12]", "sun.elevation_deg=25", "render.max_order=1",
                                            "realtime.sky_view_size=[48,48]", "realtime.aerial_size=[8,16,16]",
                                            "realtime.multiple_scattering_size=[4,4]"} +
                                  change);
    const Explanation found = explain(scene, draw(scene, Method::fast, 64), shared_gpu(), {});
    CHECK(found.suspect == pass);
    for (const PassError& one : found.passes) {
        if (one.name == pass) CHECK(one.cause == cause);
        if (one.name == "multiple scattering") CHECK(one.added < 0.002);
    }
}

}  // namespace airlight::test
