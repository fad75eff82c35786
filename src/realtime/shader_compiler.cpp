#include "realtime/shader_compiler.hpp"

#include <array>
#include <charconv>
#include <deque>
#include <sstream>

#include <fmt/format.h>
#include <shaderc/shaderc.hpp>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

constexpr std::string_view label_start = "source";
constexpr std::size_t deepest_includes = 32;
/// Files that each include the next twice would otherwise be read billions of times.
constexpr std::size_t most_includes = 4096;

/// The compiler knows each file by a label such as "source2", since a path may hold characters that it would misread.
struct LabelledSource {
    std::string label;
    ShaderSource source;
    shaderc_include_result result{};
};
using LabelledSources = std::deque<LabelledSource>;

LabelledSource& add_labelled(LabelledSources& sources, ShaderSource source) {
    return sources.emplace_back(LabelledSource{fmt::format("{}{}", label_start, sources.size()), std::move(source)});
}

/// Takes the digits from the front of a text.
std::size_t take_number(std::string_view& text) {
    std::size_t number = 0;
    text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data());
    return number;
}

class Includer final : public shaderc::CompileOptions::IncluderInterface {
public:
    Includer(const ShaderJob& job, LabelledSources& sources) : job_(job), sources_(sources) {}

    /// A result with no name is a failure, and its content is the reason.
    shaderc_include_result* GetInclude(const char* name, shaderc_include_type /*type*/, const char* from,
                                       std::size_t depth) override {
        std::string_view number = std::string_view(from).substr(label_start.size());
        const std::filesystem::path includer = sources_.at(take_number(number)).source.file;
        LabelledSource& found = add_labelled(sources_, {});
        try {
            is_circular_ = is_circular_ || depth > deepest_includes;
            if (is_circular_) throw Error("the includes go round in a circle");
            if (sources_.size() > most_includes)
                throw Error(fmt::format("a shader may include files {} times at most", most_includes));
            found.source = job_.include(name, includer);
        } catch (const Error& error) {
            found.label.clear();
            found.source.text = error.what();
        }
        found.result = {found.label.data(), found.label.size(), found.source.text.data(), found.source.text.size()};
        return &found.result;
    }
    void ReleaseInclude(shaderc_include_result* /*result*/) override {}

private:
    const ShaderJob& job_;
    LabelledSources& sources_;
    bool is_circular_ = false;  ///< The compiler goes on after an error, and must be given nothing more
};

/// Lines of the log are like "source2:14: error: 'x' : undeclared identifier".
CompiledShader first_error_in(const std::string& log, const LabelledSources& sources) {
    constexpr std::string_view mark = " error: ";
    std::istringstream lines(log);
    for (std::string line; std::getline(lines, line);) {
        const std::size_t at = line.find(mark);
        if (at == std::string::npos) continue;
        CompiledShader failure{.complaint = std::string(trim(line.substr(at + mark.size())))};
        if (failure.complaint.starts_with("'' : ")) failure.complaint = trim(failure.complaint.substr(5));
        if (!line.starts_with(label_start)) return failure;
        std::string_view place = std::string_view(line).substr(label_start.size());
        const std::size_t source = take_number(place);
        place.remove_prefix(1);
        failure.line = static_cast<int>(take_number(place));
        if (failure.line > 0 && source < sources.size()) failure.file = sources[source].source.file;
        return failure;
    }
    return {.complaint = log.substr(0, log.find('\n'))};
}

}  // namespace

std::string CompiledShader::error() const {
    return file.empty() ? complaint : fmt::format("{}:{}: {}", file.string(), line, complaint);
}

CompiledShader compile_shader(const ShaderJob& job) {
    constexpr std::array kinds = {shaderc_vertex_shader, shaderc_fragment_shader, shaderc_compute_shader};
    LabelledSources sources;
    const LabelledSource& first = add_labelled(sources, job.source);
    shaderc::CompileOptions options;
    options.SetTargetEnvironment(shaderc_target_env_vulkan, shaderc_env_version_vulkan_1_1);
    options.SetSourceLanguage(job.hlsl ? shaderc_source_language_hlsl : shaderc_source_language_glsl);
    options.SetAutoBindUniforms(true);
    options.SetAutoMapLocations(true);
    options.SetIncluder(std::make_unique<Includer>(job, sources));
    static const shaderc::Compiler compiler;  // it keeps its tables of built-in functions
    const shaderc::SpvCompilationResult result = compiler.CompileGlslToSpv(
        first.source.text, kinds.at(static_cast<std::size_t>(job.stage)), first.label.c_str(), "main", options);
    if (result.GetCompilationStatus() != shaderc_compilation_status_success)
        return first_error_in(result.GetErrorMessage(), sources);
    return {{result.begin(), result.end()}};
}

}  // namespace airlight
