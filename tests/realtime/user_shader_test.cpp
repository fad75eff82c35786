#include "airlight/rays.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

constexpr const char* signature = "vec3 sky(vec3 origin, vec3 direction, vec3 sun)";

Scene with_shader(const std::filesystem::path& file, const Overrides& changes = {}, const std::string& text = "") {
    const Overrides usual = {"realtime.sky=shader", "realtime.shader.file='" + file.string() + "'",
                             "camera.resolution=[8, 6]", "realtime.pixel_samples=1", "realtime.edge_samples=1"};
    return parse_scene("spectrum.mode = 'rgb'\nsun.irradiance = 1\n" + text, usual + changes, "scene.toml");
}

std::vector<float> first_pixel(const Scene& scene) {
    const Image image = shared_gpu().render(scene).image;
    return {image.radiance.begin(), image.radiance.begin() + 3};
}

}  // namespace

TEST_CASE("a shader gets each pixel's ray in the scene's axes, through any projection", "[realtime]") {
    const Folder folder;
    const auto file =
        folder.write("rays.glsl", signature + std::string("{ return direction + 2.0 * sun + origin / 100.0; }"));
    const std::string projection = GENERATE("perspective", "equirectangular", "fisheye", "orthographic");
    const Scene scene =
        with_shader(file, {"camera.projection=" + projection, "camera.roll_deg=20", "camera.elevation_deg=30"},
                    "axes = 'unreal'\ncamera.position_m = [10, 20, 9000]\nsun.direction = [2, 3, 6]");
    const Image image = shared_gpu().render(scene).image;
    const CameraRays rays = camera_rays(scene);
    for (std::size_t i = 0; i < image.radiance.size(); ++i) {
        const std::size_t axis = i % 3;
        const double expected =
            rays.directions[i / 3][axis] + 2 * std::array{2, 3, 6}.at(axis) / 7.0 + rays.origins[i / 3][axis] / 100;
        REQUIRE(image.radiance[i] == Approx(rays.covered[i / 3] * expected).margin(1e-4));
    }
}

TEST_CASE("the example skies in GLSL and HLSL give the single scattering of quadrature", "[realtime][slow]") {
    const std::string ending = GENERATE("glsl", "hlsl");
    Scene scene = with_shader(AIRLIGHT_SOURCE "/examples/shaders/single_scattering." + ending,
                              {"sun.direction=[0, 24, 7]", "sun.angular_diameter_deg=0"});
    const Ray ray{{0, 0, 300}, {0, 0.8, 0.6}};
    scene.probes = {probe_along(ray.origin, ray.direction)};
    const ProbeValue found = shared_gpu().probe(scene).probes.at(0);
    for (std::size_t c = 0; c < 3; ++c)
        CHECK(found.radiance[c] == Approx(earth::single_scattering(ray, {0, 0.96, 0.28}, c)).epsilon(0.003));
}

TEST_CASE("a compile error gives the user's own file and line", "[realtime]") {
    const Folder folder;
    folder.write("my: part.glsl", "// a comment\r\n\r\nfloat half_of(float x) { return y; }\r\n");
    const auto glsl = folder.write("a.glsl", "#version 330\n#include \"my: part.glsl\"\n");
    CHECK_THROWS_WITH(shared_gpu().render(with_shader(glsl)), has("my: part.glsl:3:") && has("'y'"));
    const auto hlsl = folder.write("b.hlsl", "float3 sky(float3 o, float3 d, float3 s) {\n    return missing;\n}\n");
    CHECK_THROWS_WITH(shared_gpu().render(with_shader(hlsl)), has("b.hlsl:2:"));
    CHECK_THROWS_WITH(shared_gpu().render(with_shader(folder.write("c.glsl", "float x;"))),
                      has("must define vec3 sky("));
}

TEST_CASE("includes that go round in a circle, or that multiply, end in an error", "[realtime]") {
    const Folder folder;
    const auto twice = [](const std::string& name) { return "#include \"" + name + "\"\n#include \"" + name + "\"\n"; };
    CHECK_THROWS_WITH(shared_gpu().render(with_shader(folder.write("self.glsl", twice("self.glsl")))), has("circle"));
    for (int i = 0; i < 30; ++i)
        folder.write(std::to_string(i) + ".glsl", i < 29 ? twice(std::to_string(i + 1) + ".glsl") : "");
    CHECK_THROWS_WITH(shared_gpu().render(with_shader(folder / "0.glsl")), has("at most"));
}

TEST_CASE("a loop that never ends is an error, and one that does keeps its value", "[realtime][slow]") {
    const Folder folder;
    const bool hlsl = GENERATE(false, true);
    const auto drawn = [&](const std::string& loop) {
        const std::string start = hlsl ? "#define vec3 float3\n" : "";
        const std::string body = "{ float x = 0.0;\n" + loop + "\nreturn vec3(x, x, x); }";
        return shared_gpu()
            .render(with_shader(folder.write(hlsl ? "a.hlsl" : "a.glsl", start + signature + body)))
            .image;
    };
    for (const char* endless :
         {"while (true) x += 1.0;", "if (direction.z > 0.2) { for (;;) x += 1.0; }",
          "for (uint i = 8u; i >= 0u; --i) x += 1.0;", "for (int i = 0, j = 0; i < 8; ++j) x += 1.0;"})
        CHECK_THROWS_WITH(drawn(endless), has("does not end"));
    if (hlsl) CHECK_THROWS_WITH(drawn("[unroll] for (uint i = 8; i >= 0; i--) x += direction.y;"), has("does not end"));
    CHECK(drawn("// for ( ; \n for (int i = 3; /* ; ) */ i > 0 || x < 5.0; --i) x += 1.0; do { x *= 2.0; } while (x < "
                "30.0);")
              .radiance[0] == 40);
}

TEST_CASE("a uniform that nothing fills is refused, and a NaN is warned of", "[realtime]") {
    const Folder folder;
    const auto hlsl =
        folder.write("a.hlsl", "float Strength = 20;\nfloat3 sky(float3 o, float3 d, float3 s) { return Strength; }");
    CHECK_THROWS_WITH(shared_gpu().render(with_shader(hlsl)), has("static const"));
    const auto glsl = folder.write("b.glsl", signature + std::string("{ return vec3(sqrt(direction.z - 2.0)); }"));
    CHECK_THAT(shared_gpu().render(with_shader(glsl)).report.warnings.at(0), has("NaN or infinity for 48 rays"));
}

TEST_CASE("variables start at zero in GLSL, and HLSL's remainders take the sign of the dividend", "[realtime]") {
    const Folder folder;
    const auto glsl = folder.write("a.glsl", R"(
struct Sum { float total; };
float tally;
void leave_alone(out float never_set) {}
vec3 sky(vec3 origin, vec3 direction, vec3 sun) {
    vec3 light, also;
    Sum sum;
    float list[2], left = 5.0;
    for (int i; i < 3; ++i) {
        float fresh;
        fresh += 1.0;
        light.r += fresh;
        sum.total += 2.0;
        list[1] += 3.0;
        tally += 1.0;
    }
    return light + also + vec3(0.0, sum.total + tally, list[0] + list[1] + left);
})");
    CHECK(first_pixel(with_shader(glsl)) == std::vector<float>{3, 9, 14});
    const auto hlsl = folder.write("b.hlsl", R"(
float3 sky(float3 origin, float3 direction, float3 sun) {
    float none = floor(abs(direction.x) / 2);
    return 10 + float3(fmod(none - 0.5, 2), (int(none) - 7) % 4, (none + 7.5) % -2);
})");
    CHECK(first_pixel(with_shader(hlsl)) == std::vector<float>{9.5, 7, 11.5});
    folder.write("b.hlsl", R"(
#define SIZE 7
#define TURN 1.0
static const float ANGLE = 370 % TURN;
float3 sky(float3 origin, float3 direction, float3 sun) {
    float3 sum;
    float list[SIZE % 4];
    for (uint i = 0; i < 3; ++i) sum += i % 2;
    return sum + 10 + float3(ANGLE, fmod(-5.5, 2.0), 5.5 % -2.0);
})");
    CHECK(first_pixel(with_shader(hlsl, {"realtime.shader.defines=TURN=360.0"})) == std::vector<float>{21, 9.5, 12.5});
}

TEST_CASE("uniforms, blocks and cbuffers take the scene's values", "[realtime]") {
    const Folder folder;
    const std::string values =
        "[realtime.shader.uniforms]\ngain = 2\nsteps = 3\ntint = [1, 2, 3]\nair.height = 10\nturn = [1, 2, 3, 4]";
    const auto glsl = folder.write("a.glsl", R"(
struct Air { float unused; float height; };
uniform float gain, kept = 100.0;
layout(std140) uniform Sky { int steps; vec3 tint; Air air; mat2 turn; };
vec3 sky(vec3 o, vec3 d, vec3 s) { return gain * tint + vec3(float(steps) + kept, air.height, turn[0][1]); })");
    const auto hlsl = folder.write("b.hlsl", R"(
struct Air { float unused; float height; };
float gain;
cbuffer Sky : register(b0) { int steps; float3 tint; Air air; float2x2 turn; };
float3 sky(float3 o, float3 d, float3 s) { return gain * tint + float3(steps + 100, air.height, turn[0][1]); })");
    for (const auto& file : {glsl, hlsl}) {
        CHECK(first_pixel(with_shader(file, {}, values)) == std::vector<float>{105, 14, 8});
        CHECK(first_pixel(with_shader(file, {"realtime.shader.uniforms.steps=4"}, values)).front() == 106);
        CHECK_THROWS_WITH(first_pixel(with_shader(file, {}, values + "\ngian = 1")), has("'gian'"));
        CHECK_THROWS_WITH(first_pixel(with_shader(file, {"realtime.shader.uniforms.steps=2.5"}, values)),
                          has("an int"));
        CHECK_THROWS_WITH(first_pixel(with_shader(file, {"realtime.shader.uniforms.tint=[1, 2]"}, values)),
                          has("takes 3"));
    }
}

TEST_CASE("an include is looked for beside its file, and then along the path", "[realtime]") {
    const Folder folder;
    const Folder library;
    library.write("near.glsl", "#define NEAR 9.0\n");
    library.write("far.glsl", "#define FAR 2.0\n");
    folder.write("near.glsl", "#define NEAR 1.0\n");
    const auto file = folder.write("a.glsl", "#include \"near.glsl\"\n#include \"/far.glsl\"\n" +
                                                 std::string(signature) + "{ return vec3(NEAR, FAR, 0); }");
    CHECK(first_pixel(with_shader(file, {"realtime.shader.include_path=['" + (library / "").string() + "']"})) ==
          std::vector<float>{1, 2, 0});
    CHECK_THROWS_WITH(first_pixel(with_shader(file)), has("far.glsl"));
}

TEST_CASE("a Shadertoy buffer holds a table that is larger than the image", "[realtime]") {
    const Folder folder;
    const std::string start = "void mainImage(out vec4 colour, in vec2 at) { colour = ";
    const auto buffer = folder.write("a.glsl", start + "vec4(at, 0, 1); }");
    const auto image = folder.write("image.glsl", start + "texelFetch(iChannel0, ivec2(255, 63), 0); }");
    CHECK(first_pixel(
              with_shader(image, {}, "realtime.shader.pass = [{ name = 'a', file = '" + buffer.string() + "' }]")) ==
          std::vector<float>{255.5, 63.5, 0});
}

TEST_CASE("a later pass samples an earlier one's table, and a saved file is compiled again", "[realtime]") {
    const Folder folder;
    const std::string passes =
        "vec2 ramp(vec2 uv) { return uv; }\n"
        "vec3 stack(vec3 uvw) { return vec3(texture(ramp_table, uvw.xy).xy, uvw.z); }\n" +
        std::string(signature);
    const Scene scene = with_shader(
        folder.write("a.glsl", passes + "{ return texture(stack_table, vec3(0.25, 0.5, 0.75)).rgb; }"), {},
        "realtime.shader.pass = [{ name = 'ramp', size = [8, 8] }, { name = 'stack', size = [4, 4], slices = 4 }]");
    const Image image = shared_gpu().render(scene).image;
    for (std::size_t c = 0; c < 3; ++c) CHECK(image.radiance[c] == Approx(0.25 * (1.0 + c)).margin(0.002));
    folder.write("a.glsl",
                 passes + "{ return vec3(scene_aerosol_g, scene_air_scale_height, scene_air_scattering.b); }");
    const Image again = shared_gpu().render(scene).image;
    CHECK(again.radiance[0] == 0.8F);
    CHECK(again.radiance[1] == 8000);
    CHECK(again.radiance[2] == Approx(33.1e-6));
}

TEST_CASE("Shadertoy's rows run from the bottom, and a buffer reads its own last frame", "[realtime]") {
    const Folder folder;
    const std::string start = "void mainImage(out vec4 colour, in vec2 at) { colour = ";
    const auto buffer = folder.write("a.glsl", start + "texelFetch(iChannel0, ivec2(at), 0) + float(iFrame); }");
    const Scene scene = with_shader(
        folder.write("image.glsl", start + "vec4(at, texture(iChannel0, at / iResolution.xy).x, 1); }"), {},
        "[realtime.shader]\nframes = 4\npass = [{ name = 'a', size = [8, 6], file = '" + buffer.string() + "' }]");
    CHECK(first_pixel(scene) == std::vector<float>{0.5, 5.5, 0 + 1 + 2 + 3});
}

}  // namespace airlight::test
