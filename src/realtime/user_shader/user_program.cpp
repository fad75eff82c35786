#include "realtime/user_shader/user_program.hpp"

#include <algorithm>
#include <bit>
#include <sstream>

#include "files/shader_file.hpp"
#include "realtime/user_shader/declarations.hpp"
#include "realtime/user_shader/loop_guards.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight {
namespace {

constexpr const char* wrapper_name = "airlight's own code about the shader";

/// Every device binds twelve to one shader, and airlight has one of its own.
constexpr std::size_t most_blocks = 11;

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
    if (complaint.starts_with("'iChannel")) return ". Give it a [[realtime.shader.pass]]";
    return "";
}

/// A name that begins with a slash, as Unreal's do, is tried in the include path too.
std::filesystem::path included_file(std::string name, const std::filesystem::path& from, const UserShader& shader) {
    std::ranges::replace(name, '\\', '/');
    std::filesystem::path beside = (from.parent_path() / name).lexically_normal();
    std::error_code ignored;
    for (const std::filesystem::path& folder : shader.include_path) {
        std::filesystem::path there = (folder / std::filesystem::path(name).relative_path()).lexically_normal();
        if (!exists(beside, ignored) && exists(there, ignored)) return there;
    }
    return beside;
}

const std::filesystem::path& file_of(const UserShader& shader, const ShaderPass* pass) {
    return pass != nullptr && !pass->file.empty() ? pass->file : shader.file;
}

}  // namespace

UserProgram::UserProgram(gpu::Device& device, const Scene& scene, std::size_t first_channel, const ShaderPass* pass)
    : file_(file_of(scene.realtime.shader, pass)), hlsl_(is_hlsl_file(file_)) {
    const UserShader& shader = scene.realtime.shader;
    load(file_, shader);
    shadertoy_ = !hlsl_ && mentions("mainImage");
    const auto include = [&](const std::string& name, const std::filesystem::path& from) {
        if (name == "airlight:file") return load(file_, shader);
        return load(name == "airlight:common" ? shader.common : included_file(name, from, shader), shader);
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
    SpirvModule module(result.code);
    if (hlsl_) module.use_remainders();
    module.start_variables_at_zero();
    check_inputs(module, shader);
    for (const SpirvModule::Block& block : module.bind_blocks(static_cast<std::uint32_t>(shader.passes.size() + 1))) {
        const std::vector<std::uint32_t> contents = contents_of(block, shader.uniforms);
        if (block.binding == 0) continue;
        if (blocks_.size() == most_blocks)
            throw Error(fmt::format("{}: a shader may read {} uniform blocks at most", file_.string(), most_blocks));
        blocks_.emplace_back(device).upload(gpu::bytes_of(contents));
        block_bindings_.push_back(gpu::uniform(block.binding, blocks_.back()));
    }
    code_ = module.words();
    recipe_ = recipe(scene, first_channel, pass);
    rasteriser_.emplace(device, whole_target_code, code_);
}

ShaderSource UserProgram::load(const std::filesystem::path& file, const UserShader& shader) {
    const std::string text = read_text(file);
    const bool repeated = texts_.contains(file) && file != file_ && text.find("#pragma once") != std::string::npos;
    texts_[file] = text;
    const std::string ready = repeated ? "" : ready_to_include(text, shadertoy_);
    return {file, as_at_home(ready, hlsl_, shader, taken_)};
}

/// An input that nothing fills would be read as zero or as rubbish.
void UserProgram::check_inputs(const SpirvModule& module, const UserShader& shader) const {
    for (const std::string& name : module.other_inputs()) {
        const auto is_of = [&](const ShaderPass& pass) {
            return name == pass.name + "_table" || name == pass.name + "_sampler";
        };
        if (std::ranges::none_of(shader.passes, is_of))
            throw Error(fmt::format("{}: nothing gives '{}' a value. Make it a const, or for a texture, a pass",
                                    file_.string(), name));
    }
}

/// A member is known by its whole path, or by any end of that. HLSL drops a global's initial value in silence.
std::vector<std::uint32_t> UserProgram::contents_of(const SpirvModule::Block& block, const UniformValues& uniforms) {
    std::vector<std::uint32_t> words;
    for (const SpirvModule::Member& member : block.members) {
        words.resize(std::max<std::size_t>(words.size(), (std::ranges::max(member.offsets) / 16 + 1) * 4));
        std::string name = member.path;
        while (!uniforms.contains(name) && name.find('.') != std::string::npos) name.erase(0, name.find('.') + 1);
        if (!uniforms.contains(name)) {
            if (!member.is_read) continue;
            throw Error(
                fmt::format("{}: nothing gives '{}' a value. Put it in realtime.shader.uniforms, or make it a {}const",
                            file_.string(), member.path.substr(member.path.find('.') + 1), hlsl_ ? "static " : ""));
        }
        const std::vector<double>& values = uniforms.at(name);
        if (values.size() != member.offsets.size() && (values.size() != 1 || member.offsets.size() > 4)) {
            throw Error(fmt::format("realtime.shader.uniforms gives '{}' {} numbers, but it takes {}", name,
                                    values.size(), member.offsets.size()));
        }
        if (member.type != SpirvModule::Member::Type::real)
            check_whole(name, values, member.type == SpirvModule::Member::Type::natural);
        taken_.insert(name);
        for (std::size_t i = 0; i < member.offsets.size(); ++i) {
            const double value = values[i % values.size()];
            words[member.offsets[i] / 4] = member.type == SpirvModule::Member::Type::real
                                               ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                                               : static_cast<std::uint32_t>(std::llround(value));
        }
    }
    return words;
}

std::string UserProgram::recipe(const Scene& scene, std::size_t first_channel, const ShaderPass* pass) const {
    const UserShader& shader = scene.realtime.shader;
    std::string folders;
    for (const std::filesystem::path& folder : shader.include_path) folders += folder.string() + "\n";
    return fmt::format("{}\n{}\n{}{}\n{}", file_of(shader, pass).string(), shader.common.string(), folders,
                       toml_text(shader.uniforms),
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
    if (rasteriser_)
        rasteriser_->run(commands, name, target, {bindings + block_bindings_, {}, {&triangle, 1}, {{{{}, extent}}}});
}

}  // namespace airlight
