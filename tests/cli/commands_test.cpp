#include <nlohmann/json.hpp>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace airlight::test {
namespace {

constexpr const char* small_scene = "spectrum.mode = 'rgb'\ncamera.resolution = [16, 8]\n[[probe]]\nname = 'a \"b\"'\n";
constexpr const char* no_drivers = "VK_ICD_FILENAMES=/none.json VK_DRIVER_FILES=/none.json";

}  // namespace

TEST_CASE("an image holds enough to make it again", "[cli][slow]") {
    const Folder folder;
    folder.write("sky.toml", small_scene);
    REQUIRE(
        run_airlight(folder, "render --set sun.elevation_deg=-1 sky.toml -o a.exr -o a.png --spp 4 --seed 7").status ==
        0);
    CHECK(folder.read("a.png").starts_with("\x89PNG"));
    const Image first = read_image(folder / "a.exr");
    CHECK(std::get<std::string>(first.metadata.at("seed")) == "7");
    CHECK(std::get<double>(first.metadata.at("samples")) == 4);

    folder.write("again.toml", run_airlight(folder, "scene a.exr").out);
    REQUIRE(run_airlight(folder, "render again.toml -o b.exr --spp 4 --seed 7").status == 0);
    CHECK(read_image(folder / "b.exr").radiance == first.radiance);
}

TEST_CASE("probe prints the same JSON from both methods", "[cli][slow]") {
    const Folder folder;
    folder.write("sky.toml", small_scene);
    const std::string method = GENERATE("reference", "realtime");
    const auto json =
        nlohmann::json::parse(run_airlight(folder, "probe sky.toml --json --spp 1e3 --method " + method).out);
    CHECK(json["channels"].dump() == R"(["R","G","B"])");
    CHECK(json["seconds"].get<double>() > 0);
    const auto& probe = json["probes"][0];
    CHECK(probe["name"].get<std::string>() == "a \"b\"");
    CHECK(probe["radiance"][2].get<double>() > probe["radiance"][0].get<double>());
    CHECK((probe["std_error"][0].get<double>() == 0) == (method == "realtime"));
}

TEST_CASE("validate and compare tell passing, differing and too noisy apart", "[cli][slow]") {
    const Folder folder;
    folder.write("sky.toml", small_scene);
    const Run passed = run_airlight(folder, "validate . --tolerance 0.3 --json");
    CHECK(passed.status == 0);
    CHECK(nlohmann::json::parse(passed.out)["scenes"][0]["verdict"].get<std::string>() == "pass");
    CHECK(std::filesystem::exists(folder / "report/sky-difference.png"));
    CHECK(run_airlight(folder, "validate sky.toml -o wrong --set realtime.multiple_scattering_factor=5").status == 1);

    const Run differs = run_airlight(folder, "compare report/sky-realtime.exr wrong/sky-realtime.exr --json -o d.png");
    CHECK(differs.status == 1);
    CHECK(nlohmann::json::parse(differs.out)["bias"][2].get<double>() > 0.3);
    CHECK(run_airlight(folder, "compare report/sky-reference.exr report/sky-reference.exr --tolerance 1e-5").status ==
          3);
}

TEST_CASE("bad input exits 2 with one line that names it, and leaves files alone", "[cli][slow]") {
    const auto mistake = GENERATE(table<std::string, std::string>({
        {"render gone.toml -o old.exr", "gone.toml"},
        {"render broken.toml -o old.exr", "broken.toml:1"},
        {"render sky.toml -o old.exr --set sun.elevation=1", "elevation_deg"},
        {"render sky.toml -o old.exr --set planet.albedo=2", "planet.albedo"},
        {"render sky.toml -o old.exr --set sun.irradiance=inf", "finite"},
        {"render sky.toml -o old.exr -o gone/a.png", "gone/a.png"},
        {"render sky.toml -o old.exr -o a.jpg", "a.jpg"},
        {"render sky.toml -o old.exr --seed -1", "--seed"},
        {"render sky.toml -o old.exr --error nan", "--error"},
        {"render sky.toml -o old.exr --set camera.position_m=[0,0,-5]", "camera.position_m"},
        {"render sky.toml -o old.exr --set 'mesh=[{file=\"gone.glb\"}]'", "gone.glb"},
        {"render sky.toml -o old.exr --set 'mesh=[{file=\"cut.obj\"}]'", "cut.obj"},
        {"validate sky.toml broken.toml", "broken.toml"},
        {"validate sky.toml -o old.exr", "old.exr"},
        {"rendr sky.toml", "render"},
    }));
    const Folder folder;
    folder.write("sky.toml", small_scene);
    folder.write("broken.toml", "[sun");
    folder.write("cut.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2");
    folder.write("old.exr", "precious");
    const Run run = run_airlight(folder, std::get<0>(mistake) + " --spp 1e15", "timeout 60");  // work would never end
    CAPTURE(std::get<0>(mistake));
    CHECK(run.status == 2);
    CHECK_THAT(run.err, has(std::get<1>(mistake)));
    CHECK(std::count(run.err.begin(), run.err.end(), '\n') == 1);
    CHECK(folder.read("old.exr") == "precious");
}

TEST_CASE("fit prints keys that a scene can take, and they lower the error", "[cli][slow]") {
    const Folder folder;
    folder.write("sky.toml", "camera = { resolution = [16, 8], position_m = [0, 0, 3000], elevation_deg = -20 }\n");
    const Run run = run_airlight(folder, "fit sky.toml --model exponential");
    REQUIRE(run.status == 0);
    const double density = parse_scene(run.out).realtime.fog.density_per_m;
    CHECK((density > 1e-6 && density < 1e-4));  // clear air has about 1.5e-5 per metre
    const auto json = nlohmann::json::parse(run_airlight(folder, "fit sky.toml --model linear --json").out);
    CHECK(json["error_after"].get<double>() < 0.3 * json["error_before"].get<double>());
}

TEST_CASE("with no Vulkan driver the reference works, and the real-time method says what to install", "[cli][slow]") {
    const Folder folder;
    folder.write("sky.toml", small_scene);
    CHECK(run_airlight(folder, "probe sky.toml --spp 2", no_drivers).status == 0);
    const Run run = run_airlight(folder, "probe sky.toml --method realtime", no_drivers);
    CHECK(run.status == 2);
    CHECK_THAT(run.err, has("mesa-vulkan-drivers"));
}

TEST_CASE("every command's help has an example", "[cli][slow]") {
    const std::string command = GENERATE("render", "probe", "compare", "validate", "fit", "scene", "keys", "shaders",
                                         "converge", "merge", "bake");
    const Run run = run_airlight(Folder(), command + " --help");
    CHECK(run.status == 0);
    CHECK_THAT(run.out, has("Example:\n  airlight " + command));
}

}  // namespace airlight::test
