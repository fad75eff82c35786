#include "realtime/shader_library.hpp"

#include <algorithm>
#include <cstring>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/realtime.hpp"
#include "files/output_file.hpp"
#include "files/process.hpp"
#include "files/scratch_folder.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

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

/// Lays the user's files over airlight's own.
void gather_sources(const fs::path& folder, const fs::path& together) {
    export_shaders(together);
    std::error_code failure;
    bool any_known = false;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder, failure)) {
        const fs::path name = entry.path().lexically_relative(folder);
        const std::string ending = name.extension().string();
        if (!entry.is_regular_file() ||
            !(ending == ".glsl" || ending == ".comp" || ending == ".vert" || ending == ".frag" || ending == ".h"))
            continue;
        any_known = any_known || find_shader_file(name.string()) != nullptr;
        make_folder((together / name).parent_path());
        write_whole(together / name, read_text(entry.path()));
    }
    if (failure) throw Error(fmt::format("cannot read the shaders in {}: {}", folder.string(), failure.message()));
    if (!any_known)
        throw Error(fmt::format("{} holds none of airlight's shaders. `airlight shaders FOLDER` writes them out",
                                folder.string()));
}

}  // namespace

void export_shaders(const fs::path& folder) {
    make_folder(folder);
    for (const ShaderFile& file : shader_files) {
        if (fs::exists(folder / file.name) && read_text(folder / file.name) != file.text) {
            throw Error(fmt::format("{} has been edited, and is not overwritten. Name another folder",
                                    (folder / file.name).string()));
        }
    }
    for (const ShaderFile& file : shader_files) write_whole(folder / file.name, file.text);
}

ShaderLibrary::ShaderLibrary(const fs::path& folder) {
    if (folder.empty()) return;
    const ScratchFolder scratch;
    gather_sources(folder, scratch.path());
    for (const ShaderFile& file : shader_files) {
        if (file.code.size() == 0) continue;
        const fs::path output = scratch.path() / "out.spv";
        const ProcessResult result = run_process(
            {"glslc", "--target-env=vulkan1.1", "-o", output.string(), (scratch.path() / file.name).string()});
        if (result.status != 0) {
            std::string message = result.output.substr(0, result.output.find('\n'));
            if (message.starts_with(scratch.path().string()))
                message = folder.string() + message.substr(scratch.path().string().size());
            throw Error(fmt::format("cannot compile {}: {}", file.name, message));
        }
        const std::string bytes = read_bytes(output);
        std::vector<std::uint32_t>& code = compiled_[std::string(file.name)];
        code.resize(bytes.size() / sizeof(code[0]));
        std::memcpy(code.data(), bytes.data(), code.size() * sizeof(code[0]));
    }
}

/// The constants become macros in HLSL and function constants in Metal, so the first lines say what they should be.
std::vector<std::string> ShaderLibrary::translate(const fs::path& folder, const std::string& ending,
                                                  const gpu::Specialisation& features) const {
    const ScratchFolder scratch;
    const fs::path input = scratch.path() / "in.spv";
    const bool hlsl = ending == "hlsl";
    std::string preface;
    for (std::size_t i = 0; i < features.size(); ++i) {
        preface += hlsl ? fmt::format("#define SPIRV_CROSS_CONSTANT_ID_{} {}\n", i, features[i])
                        : fmt::format("// function_constant({}) = {}\n", i, features[i]);
    }
    make_folder(folder / ending);
    std::vector<std::string> names;
    for (const ShaderFile& file : shader_files) {
        if (file.code.size() == 0 || file.name == "table_access.comp") continue;
        const gpu::Spirv code = (*this)[std::string(file.name)];
        write_whole(input, {reinterpret_cast<const char*>(code.data()), code.size_bytes()});
        const ProcessResult result =
            run_process({"spirv-cross", input.string(), "--" + std::string(hlsl ? "hlsl" : "msl"),
                         hlsl ? "--shader-model" : "--msl-version", hlsl ? "51" : "20100"});
        if (result.status != 0)
            throw Error(fmt::format("spirv-cross cannot translate {}: {}", file.name,
                                    result.output.substr(0, result.output.find('\n'))));
        write_whole(folder / names.emplace_back(fmt::format("{0}/{1}.{0}", ending, file.name)),
                    (file.name.ends_with(".comp") ? preface : "") + result.output);
    }
    return names;
}

gpu::Spirv ShaderLibrary::operator[](const std::string& name) const {
    return compiled_.empty() ? gpu::Spirv(find_shader_file(name)->code) : gpu::Spirv(compiled_.at(name));
}

}  // namespace airlight
