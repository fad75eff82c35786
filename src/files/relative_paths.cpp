#include "files/relative_paths.hpp"

#include <utility>

namespace airlight {
namespace {

namespace fs = std::filesystem;

bool lead_to_one_place(const fs::path& a, const fs::path& b) {
    std::error_code ignored;
    return a == b || fs::weakly_canonical(a, ignored) == fs::weakly_canonical(b, ignored);
}

}  // namespace

fs::path whole_path(const fs::path& file) {
    const fs::path whole = fs::absolute(file);
    return lead_to_one_place(whole, whole.lexically_normal()) ? whole.lexically_normal() : whole;
}

/// Links are kept as the user named them, since where they lead differs from one machine to the next. But ".." out of a
/// linked folder leads elsewhere than it reads, and then they are followed.
fs::path path_from(const fs::path& folder, const fs::path& file) {
    const fs::path start = fs::absolute(folder / ".");
    const fs::path end = fs::absolute(file);
    fs::path way = end.lexically_normal().lexically_relative(start.lexically_normal());
    std::error_code ignored;
    if (!lead_to_one_place(start / way, end)) way = fs::relative(end, start, ignored);
    return (way.empty() ? end : way).generic_string();
}

MessagePaths::MessagePaths(fs::path folder, const std::vector<fs::path>& files) : folder_(std::move(folder)) {
    for (const fs::path& file : files) {
        for (fs::path above : {fs::absolute(file), fs::absolute(file).lexically_normal()}) {
            while ((above = above.parent_path()).has_relative_path())
                starts_.insert({(above / "").string(), (above / "").generic_string()});
        }
    }
}

std::string MessagePaths::operator()(const std::string& message) const {
    constexpr std::string_view before_path = " \n'\"(=";
    constexpr const char* separators = "/\\";
    std::string result;
    for (std::size_t at = 0; at < message.size();) {
        const std::string_view rest = std::string_view(message).substr(at);
        std::size_t longest = 0;
        if (at == 0 || before_path.find(message[at - 1]) != std::string_view::npos) {
            for (std::size_t end = 0; (end = rest.find_first_of(separators, end) + 1) > 0;)
                longest = starts_.contains(rest.substr(0, end)) ? end : longest;
        }
        if (longest == 0) {
            result += message[at++];
            continue;
        }
        const std::string way = path_from(folder_, rest.substr(0, longest - 1)).string();
        result += way == "." ? "" : way + (way.ends_with('/') ? "" : "/");
        at += longest;
    }
    return result;
}

}  // namespace airlight
