#include <algorithm>

#include <fmt/format.h>

#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

/// Every device can bind this many tables to one shader.
constexpr std::size_t most_passes = 16;

bool is_identifier(const std::string& name) {
    const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; };
    return !name.empty() && is_letter(name.front()) &&
           std::ranges::all_of(name, [&](char c) { return is_letter(c) || (c >= '0' && c <= '9'); });
}

void declare_channel_keys(Keys& keys, std::array<std::string, 4>& channels) {
    keys.text({"channel0", "For `mainImage`: the name of the pass that is iChannel0.", "the first pass"}, channels[0],
              "");
    keys.text({"channel1", "The same for iChannel1.", "the second"}, channels[1], "");
    keys.text({"channel2", "The same for iChannel2.", "the third"}, channels[2], "");
    keys.text({"channel3", "The same for iChannel3.", "the fourth"}, channels[3], "");
}

void declare_pass(Keys& keys, ShaderPass& pass) {
    keys.text({"name", "Of its function. Later passes and the sky sample NAME_table."}, pass.name, "");
    keys.require(is_identifier(pass.name), "name", "must be a name that a function could have");
    keys.file({"file", "Where that function is, or a `mainImage`.", "the sky's file"}, pass.file);
    keys.integers({"size", "Its width and height in texels.", "the image's, or for Shadertoy at least 640 × 360"},
                  pass.size, {0, 0}, {0, 16384});
    keys.require((pass.size[0] == 0) == (pass.size[1] == 0), "size", "must be above 0 both ways");
    keys.integer({"slices", "More than 1 makes it a 3D table."}, pass.slices, 1, {1, 2048});
    keys.choice(
        {"holds",
         "What its texels should hold, so that their true values can be traced. It then needs a function NAME_texel."},
        pass.holds, {"nothing", "transmittance", "multiple_scattering", "irradiance", "radiance"});
    keys.boolean({"per_sun", "Its light is for each unit of the sun's irradiance. Multiple scattering always is."},
                 pass.per_sun);
    declare_channel_keys(keys, pass.channels);
}

}  // namespace

void declare_shader(Keys& keys, UserShader& shader, bool in_use) {
    keys.file({"file", "GLSL or HLSL that defines `sky`, or Shadertoy's `mainImage`."}, shader.file);
    keys.require(!in_use || !shader.file.empty(), "file", "must name a .glsl or .hlsl file");
    keys.file({"common", "Code that goes before every file, as Shadertoy's Common tab does."}, shader.common);
    keys.text({"defines", "Macros, such as \"STEPS=32 NO_OZONE\"."}, shader.defines, "");
    keys.named_numbers({"uniforms", "Values for its uniforms, and for the members of its uniform blocks and cbuffers."},
                       shader.uniforms);
    keys.folders({"include_path", "Folders where `#include` looks, after that of the file itself."},
                 shader.include_path);
    keys.integer({"frames", "How often the passes run. Each may read what any left in the frame before."},
                 shader.frames, 1, {1, 4096});
    keys.number({"time_s", "Shadertoy's iTime. It runs on in a sequence of `--frames`."}, shader.time_s, 0,
                {-1e8, 1e8});
    declare_channel_keys(keys, shader.channels);
    keys.list({"pass", "A table that is filled before the sky is drawn."}, shader.passes, most_passes,
              [&](ShaderPass& pass, std::size_t) { declare_pass(keys, pass); });

    const auto count_of = [&](const std::string& name) {
        return std::ranges::count(shader.passes, name, &ShaderPass::name);
    };
    const auto check_channels = [&](const std::array<std::string, 4>& channels) {
        for (const std::string& name : channels)
            keys.require(name.empty() || count_of(name) > 0, "pass",
                         fmt::format("has none named '{}' for a channel", name));
    };
    check_channels(shader.channels);
    for (const ShaderPass& pass : shader.passes) {
        keys.require(count_of(pass.name) == 1, "pass", fmt::format("has two named '{}'", pass.name));
        check_channels(pass.channels);
    }
}

}  // namespace airlight
