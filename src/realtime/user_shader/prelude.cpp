#include "realtime/user_shader/prelude.hpp"

#include <algorithm>
#include <cctype>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "math/constants.hpp"
#include "particles/phase_formula.hpp"
#include "scene/axes.hpp"
#include "scene/contents.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

// These are written in GLSL, and `in_language` turns them into HLSL.
constexpr std::string_view own_uniforms = R"(
    vec3 scene_camera_position; int airlight_projection;
    vec3 airlight_forward; float airlight_half_width;
    vec3 airlight_right; float airlight_half_height;
    vec3 airlight_up; float airlight_slice;
    vec3 scene_sun; int airlight_two;
    vec2 airlight_size; vec2 airlight_corner;
)";
constexpr std::string_view shadertoy_uniforms = R"(
    vec3 iResolution; float iTime;
    float iTimeDelta; float iFrameRate; int iFrame; float iSampleRate;
    vec4 iMouse; vec4 iDate; vec3 iChannelResolution[4]; float iChannelTime[4];
)";
// The projections are numbered as Camera::Projection is.
constexpr std::string_view camera_functions = R"(
vec2 airlight_on_film(vec2 pixel) {
    return vec2(airlight_half_width, airlight_half_height) * (2.0 * pixel / airlight_size - 1.0);
}
vec3 scene_ray_origin(vec2 pixel) {
    vec2 p = airlight_on_film(pixel) * (airlight_projection == 3 ? 1.0 : 0.0);
    return scene_camera_position + p.x * airlight_right + p.y * airlight_up;
}
vec3 scene_ray_direction(vec2 pixel) {
    vec2 p = airlight_on_film(pixel);
    vec3 turn = vec3(p, 1.0);
    if (airlight_projection == 1) turn = vec3(cos(p.y) * sin(p.x), sin(p.y), cos(p.y) * cos(p.x));
    if (airlight_projection == 2 && length(p) > 1e-3) turn = vec3(sin(length(p)) * normalize(p), cos(length(p)));
    if (airlight_projection == 3) turn = vec3(0.0, 0.0, 1.0);
    return normalize(turn.x * airlight_right + turn.y * airlight_up + turn.z * airlight_forward);
}
vec4 airlight_texel(float value) { return vec4(value, 0.0, 0.0, 1.0); }
vec4 airlight_texel(vec2 value) { return vec4(value, 0.0, 1.0); }
vec4 airlight_texel(vec3 value) { return vec4(value, 1.0); }
vec4 airlight_texel(vec4 value) { return value; }
STATIC int airlight_turns_left = MOST_TURNS;
bool airlight_goes_on() { return --airlight_turns_left > airlight_two; }  // a uniform, or it could be unrolled
vec4 airlight_checked(vec4 texel) {
    int turns = 0;
    for (float x = 1.0; x < float(1 << airlight_two); x *= 2.0) ++turns;
    if (turns != airlight_two || airlight_turns_left <= airlight_two) texel.w = CUT_SHORT;
    return texel;
}
)";
/// WebGL has these names for functions or leaves them free, where Vulkan's GLSL has keywords.
constexpr std::string_view webgl_names = R"(
#define texture2D texture
#define texture3D texture
#define sample airlight_sample
#define sampler airlight_sampler
#define buffer airlight_buffer
#define shared airlight_shared
#define patch airlight_patch
#define gl_FragCoord (gl_FragCoord + vec4(airlight_corner, 0, 0))
)";

std::string replaced(std::string text, std::string_view word, std::string_view by) {
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + by.size()))
        text.replace(at, word.size(), by);
    return text;
}

std::string in_language(std::string_view glsl, bool hlsl) {
    std::string text = replaced(std::string(glsl), "CUT_SHORT", fmt::format("{:.9e}", cut_short_mark));
    text = replaced(replaced(text, "MOST_TURNS", std::to_string(most_guarded_turns)), "STATIC", hlsl ? "static" : "");
    for (const char size : {'2', '3', '4'}) {
        if (hlsl) text = replaced(text, fmt::format("vec{}", size), fmt::format("float{}", size));
    }
    return text;
}

/// The scene's parameters are constants, so that the user's own constants can be made of them.
class SceneConstants {
public:
    SceneConstants(const Scene& scene, const PreludeOptions& options) : scene_(scene), options_(options) {
        const Sun sun = suns_of(scene).front();
        add("planet_radius", scene.planet.radius_km * metres_per_km);
        add("planet_center", order_of(scene.axes).to_engine(Vec3{0, 0, -scene.planet.radius_km * metres_per_km}));
        add("up", order_of(scene.axes).to_engine(Vec3{0, 0, 1}));
        add("ground_albedo", in_channels(scene.planet.albedo, Quantity::reflectance));
        add("atmosphere_height", scene.atmosphere.height_km * metres_per_km);
        add("sun_irradiance", in_channels(sun.irradiance, Quantity::light));
        add("sun_angular_radius", radians(sun.angular_diameter_deg) / 2);
        add("environment", in_channels(scene.environment.radiance, Quantity::light));
        for (std::size_t i = 0; i < scene.atmosphere.constituents.size(); ++i)
            add_constituent(scene.atmosphere.constituents[i], i);
    }

    std::string text;

private:
    void add_constituent(const Constituent& one, std::size_t index) {
        std::string name = one.name;
        std::ranges::replace_if(
            name, [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; }, '_');
        if (name.empty() || !names_.insert(name).second) name = fmt::format("constituent{}", index);
        add(name + "_scattering", (1 / metres_per_km) * in_channels(one.scattering_per_km, Quantity::coefficient));
        add(name + "_absorption", (1 / metres_per_km) * in_channels(one.absorption_per_km, Quantity::coefficient));
        if (one.density.type == Density::Type::exponential)
            add(name + "_scale_height", one.density.scale_height_km * metres_per_km);
        if (one.density.type == Density::Type::tent) {
            add(name + "_center", one.density.center_km * metres_per_km);
            add(name + "_half_width", one.density.half_width_km * metres_per_km);
        }
        using Type = Phase::Type;
        const Type type = one.phase.type;
        if (type == Type::schlick) add(name + "_k", one.phase.k);
        if (has_asymmetry(one.phase)) add(name + "_g", one.phase.g);
        for (const auto& [key, value] : one.phase.parameters) add(fmt::format("{}_{}", name, key), value);
        if (type == Type::double_henyey_greenstein) {
            add(name + "_g2", one.phase.g2);
            add(name + "_weight", one.phase.weight);
        }
    }

    Vec3 in_channels(const Spectrum& spectrum, Quantity quantity) const {
        std::vector<double> all = channel_values(spectrum, quantity, scene_.spectrum);
        all.resize(options_.first_channel + 3);
        return {all[options_.first_channel], all[options_.first_channel + 1], all[options_.first_channel + 2]};
    }

    void add(const std::string& name, double value) {
        text += fmt::format("{}const float scene_{} = {:.9e};\n", options_.hlsl ? "static " : "", name, value);
    }
    void add(const std::string& name, const Vec3& value) {
        text +=
            fmt::format("{0}const {1} scene_{2} = {1}({3:.9e}, {4:.9e}, {5:.9e});\n", options_.hlsl ? "static " : "",
                        options_.hlsl ? "float3" : "vec3", name, value.x, value.y, value.z);
    }

    const Scene& scene_;
    const PreludeOptions& options_;
    std::set<std::string> names_;
};

std::string table_declarations(const UserShader& shader, const PreludeOptions& options) {
    std::string text;
    for (std::size_t i = 0; i < shader.passes.size(); ++i) {
        text += fmt::format(fmt::runtime(options.hlsl ? "[[vk::binding({0})]] Texture{1}D<float4> {2}_table;\n"
                                                        "[[vk::binding({0})]] SamplerState {2}_sampler;\n"
                                                      : "layout(binding = {0}) uniform sampler{1}D {2}_table;\n"),
                            i + 1, shader.passes[i].slices > 1 ? 3 : 2, shader.passes[i].name);
    }
    const std::array passes = passes_of_channels(shader, options.pass);
    for (std::size_t i = 0; i < passes.size(); ++i) {
        if (options.shadertoy && passes[i] >= 0)
            text += fmt::format("#define iChannel{} {}_table\n", i, shader.passes[passes[i]].name);
    }
    return text;
}

std::string macro_definitions(const std::string& defines) {
    std::string text;
    std::istringstream words(defines);
    for (std::string word; words >> word;) {
        const std::size_t equals = word.find('=');
        text += fmt::format("#define {} {}\n", word.substr(0, equals),
                            equals == std::string::npos ? "1" : word.substr(equals + 1));
    }
    return text;
}

/// The statements that give `airlight_result` its value at `airlight_pixel`.
std::string call_of(Entry entry, const ShaderPass* pass) {
    if (entry == Entry::main_image) return "mainImage(airlight_result, airlight_pixel);";
    if (entry == Entry::sky) {
        return "airlight_result = airlight_texel("
               "sky(scene_ray_origin(airlight_pixel), scene_ray_direction(airlight_pixel), scene_sun).xyz);";
    }
    const char* place =
        pass->slices > 1 ? "vec3(airlight_pixel / airlight_size, airlight_slice)" : "airlight_pixel / airlight_size";
    return fmt::format("airlight_result = airlight_texel(AIRLIGHT_PASS({}));", place);
}

}  // namespace

std::array<int, 4> passes_of_channels(const UserShader& shader, const ShaderPass* pass) {
    const std::array<std::string, 4>& names = pass != nullptr ? pass->channels : shader.channels;
    std::array<int, 4> places{};
    for (std::size_t i = 0; i < places.size(); ++i) {
        const auto place = names[i].empty()
                               ? static_cast<std::ptrdiff_t>(i)
                               : std::ranges::find(shader.passes, names[i], &ShaderPass::name) - shader.passes.begin();
        places[i] = place < std::ssize(shader.passes) ? static_cast<int>(place) : -1;
    }
    return places;
}

std::string wrapped_shader(const Scene& scene, const PreludeOptions& options, Entry entry) {
    const UserShader& shader = scene.realtime.shader;
    const bool hlsl = options.hlsl;
    std::string text = hlsl ? "[[vk::binding(0)]] cbuffer airlight_uniforms {"
                            : "#version 450\nlayout(binding = 0) uniform airlight_uniforms {";
    text += in_language(own_uniforms, hlsl) + std::string(options.shadertoy ? shadertoy_uniforms : "") + "};\n";
    text += SceneConstants(scene, options).text + table_declarations(shader, options);
    text += in_language(camera_functions, hlsl);
    if (!hlsl) text += "vec2 airlight_fragment() { return gl_FragCoord.xy; }" + std::string(webgl_names);
    if (hlsl) text += "static int airlight_one = 1;\n";
    text += "#define AIRLIGHT 1\n" + macro_definitions(shader.defines) + "#define main airlight_own_main\n";
    if (!shader.common.empty()) text += "#include \"airlight:common\"\n";
    text += "#include \"airlight:file\"\n#undef main\n";
    if (entry == Entry::table) text += fmt::format("#define AIRLIGHT_PASS {}\n", options.pass->name);

    const std::string body = fmt::format(
        "vec2 airlight_pixel = {} + airlight_corner;\nvec4 airlight_result = vec4(0.0, 0.0, 0.0, 1.0);\n{}\n",
        hlsl ? "airlight_place.xy" : "airlight_fragment()", call_of(entry, options.pass));
    if (hlsl) {
        return text + "float4 main(float4 airlight_place : SV_Position) : SV_Target {\n" + in_language(body, true) +
               "return airlight_checked(airlight_result);\n}\n";
    }
    return text + "layout(location = 0) out vec4 airlight_output;\nvoid main() {\n" + body +
           "airlight_output = airlight_checked(airlight_result);\n}\n";
}

}  // namespace airlight
