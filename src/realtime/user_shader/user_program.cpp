#include "realtime/user_shader/user_program.hpp"

#include <algorithm>
#include <sstream>

#include "files/shader_file.hpp"
#include "realtime/user_shader/loop_guards.hpp"
#include "realtime/user_shader/spirv_inputs.hpp"

namespace airlight {
namespace {

constexpr const char* wrapper_name = "airlight's own code about the shader";

const std::initializer_list<std::uint32_t> whole_target_code =
#include "whole_target.spv.inc"
    ;

bool declares_shadertoy_uniform(std::string_view line) {
    const auto names = {" iResolution", " iTime", " iFrame", " iMouse", " iDate", " iChannel", " iSampleRate"};
    return line.starts_with("uniform ") &&
           std::ranges::any_of(names, [&](const char* name) { return line.find(name) != std::string_view::npos; });
}

/// Blanks the lines that airlight's own code stands in for, and the no-break spaces of code that is pasted from a page.
/// Every line keeps its number.
std::string ready_to_include(const std::string& text, bool shadertoy) {
    std::string result;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        for (std::size_t at = line.find("\u00a0"); at != std::string::npos; at = line.find("\u00a0"))
            line.replace(at, 2, " ");
        const std::string_view code = trim(line);
        const bool dropped = code.starts_with("#version") || code.starts_with("#extension GL_OES_") ||
                             (shadertoy && declares_shadertoy_uniform(code));
        result += (dropped ? "" : line) + "\n";
    }
    return with_loop_guards(result);
}

std::string wanted_function(const ShaderPass* pass, bool hlsl) {
    const char* vector = hlsl ? "float" : "vec";
    if (pass == nullptr) return fmt::format("{0}3 sky({0}3 origin, {0}3 direction, {0}3 sun)", vector);
    return fmt::format("{0}4 {1}({0}{2})", vector, pass->name, pass->slices > 1 ? "3 uvw" : "2 uv");
}

std::string advice_on(const std::string& complaint) {
    if (complaint.find("non-opaque uniforms") != std::string::npos)
        return ". Nothing fills a uniform here: make it a const";
    if (complaint.starts_with("'iChannel")) return ". Give it a [[realtime.shader.pass]]";
    return "";
}

const std::filesystem::path& file_of(const UserShader& shader, const ShaderPass* pass) {
    return pass != nullptr && !pass->file.empty() ? pass->file : shader.file;
}

}  // namespace

UserProgram::UserProgram(gpu::Device& device, const Scene& scene, std::size_t first_channel, const ShaderPass* pass)
    : file_(file_of(scene.realtime.shader, pass)), hlsl_(is_hlsl_file(file_)) {
    const UserShader& shader = scene.realtime.shader;
    load(file_);
    shadertoy_ = !hlsl_ && mentions("mainImage");
    const auto include = [&](const std::string& name, const std::filesystem::path& from) {
        if (name == "airlight:file") return load(file_);
        std::string slashed = name;
        std::ranges::replace(slashed, '\\', '/');
        return load(name == "airlight:common" ? shader.common : (from.parent_path() / slashed).lexically_normal());
    };
    const auto compile_as = [&](Entry entry) {
        entry_ = entry;
        const std::string text = wrapped_shader(scene, {first_channel, hlsl_, shadertoy_, pass}, entry);
        return compile_shader({{wrapper_name, text}, ShaderJob::Stage::fragment, hlsl_, include});
    };
    // An error in airlight's own code is in its call to a function that the file lacks.
    CompiledShader result = compile_as(pass != nullptr ? Entry::table : Entry::sky);
    if (result.file == wrapper_name && shadertoy_ && (pass == nullptr || !pass->file.empty()))
        result = compile_as(Entry::main_image);
    if (result.file == wrapper_name) {
        throw Error(fmt::format("{} must define {}{} ({})", file_.string(), wanted_function(pass, hlsl_),
                                hlsl_ ? "" : ", or Shadertoy's mainImage", result.complaint));
    }
    if (result.code.empty())
        throw Error((result.file.empty() ? file_.string() + ": " : "") + result.error() + advice_on(result.complaint));
    code_ = std::move(result.code);
    check_inputs(shader);
    recipe_ = recipe(scene, first_channel, pass);
    rasteriser_.emplace(device, whole_target_code, code_);
}

ShaderSource UserProgram::load(const std::filesystem::path& file) {
    const std::string text = read_text(file);
    const bool repeated = texts_.contains(file) && file != file_ && text.find("#pragma once") != std::string::npos;
    texts_[file] = text;
    return {file, repeated ? "" : ready_to_include(text, shadertoy_)};
}

/// A uniform that nothing fills would be read as zero or as rubbish, and HLSL drops its initial value in silence.
void UserProgram::check_inputs(const UserShader& shader) const {
    for (const std::string& name : inputs_read_by(code_)) {
        const auto is_of = [&](const ShaderPass& pass) {
            return name == pass.name + "_table" || name == pass.name + "_sampler";
        };
        if (name == "airlight_uniforms" || std::ranges::any_of(shader.passes, is_of)) continue;
        throw Error(fmt::format("{}: nothing gives '{}' a value. Make it a {}const, or for a texture, a pass",
                                file_.string(), name, hlsl_ ? "static " : ""));
    }
}

std::string UserProgram::recipe(const Scene& scene, std::size_t first_channel, const ShaderPass* pass) const {
    const UserShader& shader = scene.realtime.shader;
    return fmt::format("{}\n{}\n{}", file_of(shader, pass).string(), shader.common.string(),
                       wrapped_shader(scene, {first_channel, hlsl_, shadertoy_, pass}, entry_));
}

bool UserProgram::is_current(const Scene& scene, std::size_t first_channel, const ShaderPass* pass) const {
    const auto is_unchanged = [](const auto& known) {
        std::error_code ignored;
        return std::filesystem::exists(known.first, ignored) && read_text(known.first) == known.second;
    };
    return recipe(scene, first_channel, pass) == recipe_ && std::ranges::all_of(texts_, is_unchanged);
}

bool UserProgram::mentions(std::string_view word) const {
    return std::ranges::any_of(texts_, [&](const auto& known) { return known.second.find(word) != std::string::npos; });
}

void UserProgram::draw(gpu::Commands& commands, const std::string& name, gpu::Texture& target,
                       const gpu::Bindings& bindings) {
    const gpu::Draw triangle{.vertex_count = 3, .instance_count = 1};
    const VkExtent2D extent{static_cast<std::uint32_t>(target.size()[0]), static_cast<std::uint32_t>(target.size()[1])};
    if (rasteriser_) rasteriser_->run(commands, name, target, {bindings, {}, {&triangle, 1}, {{{{}, extent}}}});
}

}  // namespace airlight
