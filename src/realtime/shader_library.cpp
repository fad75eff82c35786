#include "realtime/shader_library.hpp"

#include <algorithm>
#include <regex>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/realtime.hpp"
#include "files/output_file.hpp"
#include "files/process.hpp"
#include "files/scratch_folder.hpp"
#include "files/text_file.hpp"
#include "realtime/shader_compiler.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

/// The first line of each exported file. Its number rises when the shaders' bindings or blocks change.
constexpr std::string_view version_line = "// airlight shaders, version 3";

struct ShaderFile {
    std::string_view name;
    std::string_view text;
    std::initializer_list<std::uint32_t> code;  ///< None for an include
};

const std::initializer_list<ShaderFile> shader_files = {
#include "shader_files.inc"
};

const ShaderFile* find_shader_file(const std::string& name) {
    const auto* found = std::find_if(shader_files.begin(), shader_files.end(),
                                     [&](const ShaderFile& file) { return file.name == name; });
    return found == shader_files.end() ? nullptr : found;
}

/// The user's file of that name, or else airlight's own.
ShaderSource edited_or_own(const fs::path& folder, const fs::path& file) {
    const ShaderFile* own = find_shader_file(file.lexically_relative(folder).lexically_normal().string());
    std::error_code ignored;
    return {file, own != nullptr && !fs::exists(file, ignored) ? std::string(own->text) : read_text(file)};
}

std::string exported_text(const ShaderFile& file) { return fmt::format("{}\n{}", version_line, file.text); }

/// A file of another version might compile, and then read the wrong bytes.
void check_holds_shaders(const fs::path& folder) {
    std::error_code failure;
    bool found = false;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, failure)) {
        if (find_shader_file(entry.path().filename().string()) == nullptr) continue;
        found = true;
        if (read_text(entry.path()).find(version_line) != std::string::npos) continue;
        throw Error(
            fmt::format("{} lacks the line `{}`, so another version of airlight wrote it. Write a new folder with "
                        "`airlight shaders FOLDER`, and make your edits there",
                        entry.path().string(), version_line));
    }
    if (failure) throw Error(fmt::format("cannot read the shaders in {}: {}", folder.string(), failure.message()));
    if (!found)
        throw Error(fmt::format("{} holds none of airlight's shaders. `airlight shaders FOLDER` writes them out",
                                folder.string()));
}

ShaderJob::Stage stage_of(std::string_view name) {
    if (name.ends_with(".comp")) return ShaderJob::Stage::compute;
    return name.ends_with(".vert") ? ShaderJob::Stage::vertex : ShaderJob::Stage::fragment;
}

/// SPIRV-Cross gives a sampler its texture's number, and Direct3D 11 has only s0 to s15. Those above take free ones.
std::string with_low_sampler_registers(std::string hlsl) {
    const std::regex sampler(R"(register\(s(1[6-9]|[2-9][0-9])\b)");
    std::smatch found;
    for (int free = 0; free < 16 && std::regex_search(hlsl, found, sampler); ++free) {
        const std::string low = fmt::format("register(s{}", free);
        if (hlsl.find(low + ",") == std::string::npos) hlsl.replace(found.position(), found.length(), low);
    }
    return hlsl;
}

}  // namespace

void export_shaders(const fs::path& folder) {
    make_folder(folder);
    for (const ShaderFile& file : shader_files) {
        if (fs::exists(folder / file.name) && read_text(folder / file.name) != exported_text(file)) {
            throw Error(fmt::format("{} has been edited, and is not overwritten. Name another folder",
                                    (folder / file.name).string()));
        }
    }
    for (const ShaderFile& file : shader_files) write_whole(folder / file.name, exported_text(file));
}

ShaderLibrary::ShaderLibrary(const fs::path& folder) {
    if (folder.empty()) return;
    check_holds_shaders(folder);
    const auto include = [&](const std::string& name, const fs::path& from) {
        return edited_or_own(folder, from.parent_path() / name);
    };
    for (const ShaderFile& file : shader_files) {
        if (file.code.size() == 0) continue;
        CompiledShader result =
            compile_shader({edited_or_own(folder, folder / file.name), stage_of(file.name), false, include});
        if (result.code.empty()) throw Error(fmt::format("cannot compile {}: {}", file.name, result.error()));
        compiled_[std::string(file.name)] = std::move(result.code);
    }
}

/// The scene's features are fixed first. A pass's own constants become macros in HLSL, and function constants in Metal.
std::vector<std::string> ShaderLibrary::translate(const fs::path& folder, const std::string& ending,
                                                  const gpu::Specialisation& features) const {
    const ScratchFolder scratch;
    const fs::path input = scratch.path() / "in.spv";
    const bool hlsl = ending == "hlsl";
    make_folder(folder / ending);
    std::vector<std::string> names;
    for (const ShaderFile& file : shader_files) {
        if (file.code.size() == 0 || file.name == "table_access.comp") continue;
        const std::vector<std::uint32_t> code = gpu::specialised(
            (*this)[std::string(file.name)], file.name.ends_with(".comp") ? features : gpu::Specialisation());
        write_whole(input, {reinterpret_cast<const char*>(code.data()), code.size() * sizeof(code[0])});
        const ProcessResult result =
            run_process({"spirv-cross", input.string(), "--" + std::string(hlsl ? "hlsl" : "msl"),
                         hlsl ? "--shader-model" : "--msl-version", hlsl ? "51" : "20100"});
        if (result.status != 0)
            throw Error(fmt::format("spirv-cross cannot translate {}: {}", file.name,
                                    result.output.substr(0, result.output.find('\n'))));
        write_whole(folder / names.emplace_back(fmt::format("{0}/{1}.{0}", ending, file.name)),
                    hlsl ? with_low_sampler_registers(result.output) : result.output);
    }
    return names;
}

gpu::Spirv ShaderLibrary::operator[](const std::string& name) const {
    return compiled_.contains(name) ? gpu::Spirv(compiled_.at(name)) : gpu::Spirv(find_shader_file(name)->code);
}

}  // namespace airlight
