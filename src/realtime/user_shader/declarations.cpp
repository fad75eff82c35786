#include "realtime/user_shader/declarations.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>
#include <sstream>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "realtime/user_shader/source_text.hpp"

namespace airlight {
namespace {

using Tokens = std::vector<std::string_view>;

/// Words and single marks, outside comments and the preprocessor's lines.
Tokens tokens_of(std::string_view text) {
    Tokens tokens;
    for (std::size_t at = 0; at < text.size();) {
        std::size_t end = at + 1;
        if (text[at] == '#') {
            while (end < text.size() && (text[end] != '\n' || text[end - 1] == '\\')) ++end;
        } else if (std::isspace(static_cast<unsigned char>(text[at])) == 0) {
            while (is_in_word(text[at]) && end < text.size() && is_in_word(text[end])) ++end;
            tokens.push_back(text.substr(at, end - at));
        }
        at = end;
    }
    return tokens;
}

/// The numbers in a scalar, a vector or a matrix, or 0 for any other type.
std::size_t numbers_in(std::string_view type) {
    static const std::regex form("(?:float|half|u?int|bool|[biu]?vec)([234])?(?:x[234])?|mat([234])(?:x([234]))?");
    std::match_results<std::string_view::const_iterator> parts;
    if (type.size() > 8 || !std::regex_match(type.begin(), type.end(), parts, form)) return 0;
    const auto digit = [&](int part, int otherwise) {
        return parts[part].matched ? *parts[part].first - '0' : otherwise;
    };
    return static_cast<std::size_t>(digit(1, 1)) * digit(2, 1) * digit(3, digit(2, 1));
}

bool is_precision(std::string_view word) { return word == "highp" || word == "mediump" || word == "lowp"; }

class Rewriter {
public:
    Rewriter(const std::string& code, bool hlsl, const UniformValues& uniforms, std::set<std::string>& given)
        : code_(code),
          hlsl_(hlsl),
          searched_(bare(code)),
          tokens_(tokens_of(searched_)),
          uniforms_(uniforms),
          given_(given) {
        std::vector<bool> is_code;  // for each brace that is open, whether statements stand in it, and not members
        for (std::size_t i = 0; i + 2 < tokens_.size(); ++i) {
            const std::string_view before = i > 0 ? tokens_[i - 1] : "";
            const bool in_code = !is_code.empty() && is_code.back();
            const bool is_struct = before == "struct" || (i > 1 && tokens_[i - 2] == "struct");
            if (tokens_[i] == "{") is_code.push_back(before == ")" || (in_code && !is_struct));
            if (tokens_[i] == "}" && !is_code.empty()) is_code.pop_back();
            const bool begins =
                before == ";" || before == "{" || before == "}" || (before == "(" && i > 1 && tokens_[i - 2] == "for");
            if (in_code && begins) start_at_zero(is_precision(tokens_[i]) ? i + 1 : i);
            if (!hlsl && is_code.empty() && tokens_[i] == "uniform") give_values(i);
            if (!hlsl && is_code.empty() && tokens_[i] == "push_constant") replace(i, "std140");
            if (hlsl && tokens_[i] == "%" && tokens_[i + 1] != "=" && !is_in_index(i)) replace(i, "* airlight_one %");
            if (hlsl && tokens_[i] == "fmod" && tokens_[i + 1] == "(" && numbers_in(before) == 0)
                replace(i + 1, "(airlight_one * ");
        }
    }

    std::string result() const {
        std::string text;
        std::size_t copied = 0;
        for (const auto& [place, change] : changes_) {
            text += code_.substr(copied, place - copied) + change.second;
            copied = place + change.first;
        }
        return text + code_.substr(copied);
    }

private:
    std::size_t place_of(std::size_t token) const { return tokens_[token].data() - searched_.data(); }
    void replace(std::size_t token, const std::string& by) { changes_[place_of(token)] = {tokens_[token].size(), by}; }

    /// As in an array's size, which must stay a constant.
    bool is_in_index(std::size_t mark) const {
        return mark > 2 && (tokens_[mark - 2] == "[" || tokens_[mark - 2] == "case") &&
               (tokens_[mark + 2] == "]" || tokens_[mark + 2] == ":");
    }

    /// The first token of each name that a declaration lists, and then one past its semicolon.
    std::vector<std::size_t> declarators(std::size_t type) const {
        std::vector<std::size_t> starts = {type + 1};
        int depth = 0;
        for (std::size_t i = type + 1; i < tokens_.size() && depth >= 0 && tokens_[i] != "{"; ++i) {
            depth += static_cast<int>(tokens_[i] == "(" || tokens_[i] == "[") -
                     static_cast<int>(tokens_[i] == ")" || tokens_[i] == "]");
            if (depth == 0 && (tokens_[i] == "," || tokens_[i] == ";")) starts.push_back(i + 1);
            if (tokens_[i] == ";") return starts;
        }
        return {};
    }

    void start_at_zero(std::size_t type) {
        if (numbers_in(tokens_[type]) == 0 || !is_in_word(tokens_[type + 1].front())) return;
        const std::vector<std::size_t> starts = declarators(type);
        for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
            if (starts[k + 1] == starts[k] + 2)
                replace(starts[k], fmt::format(fmt::runtime(hlsl_ ? "{} = ({})0" : "{} = {}(0)"), tokens_[starts[k]],
                                               tokens_[type]));
        }
    }

    /// Each name gets a declaration of its own.
    void give_values(std::size_t keyword) {
        const std::size_t type = is_precision(tokens_[keyword + 1]) ? keyword + 2 : keyword + 1;
        const std::vector<std::size_t> starts = declarators(type);
        const auto is_opaque = [&](const char* kind) { return tokens_[type].find(kind) <= 1; };
        if (starts.empty() || std::ranges::any_of(std::array{"sampler", "image", "texture"}, is_opaque)) return;
        std::size_t first = keyword;
        while (first > 0 && tokens_[keyword - 1] == ")" && tokens_[first] != "layout") --first;
        for (std::size_t i = first; i <= type; ++i) replace(i, "");
        for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
            const std::size_t last = starts[k + 1] - 1;
            const std::string name(tokens_[starts[k]]);
            const bool is_plain = numbers_in(tokens_[type]) > 0 && tokens_[starts[k] + 1] != "[";
            const bool has_own = std::count(&tokens_[starts[k]], &tokens_[last], "=") > 0;
            replace(last, ";");
            if (is_plain && uniforms_.contains(name)) {
                for (std::size_t i = starts[k]; i < last; ++i) replace(i, "");
                replace(starts[k],
                        fmt::format("{0} {1} = {0}({2})", tokens_[type], name, arguments(name, tokens_[type])));
            } else if (has_own) {
                replace(starts[k], fmt::format("{} {}", tokens_[type], name));
            } else {
                replace(starts[k], fmt::format("uniform airlight_block_{1} {{ {0} {1}", tokens_[type], name));
                replace(last, "; };");
            }
        }
    }

    std::string arguments(const std::string& name, std::string_view type) {
        const std::size_t count = numbers_in(type);
        const std::vector<double>& values = uniforms_.at(name);
        if (values.size() != count && values.size() != 1)
            throw Error(fmt::format("realtime.shader.uniforms gives '{}' {} numbers, but it takes {}", name,
                                    values.size(), count));
        if (type.find("int") != std::string::npos || type.starts_with("ivec") || type.starts_with("uvec"))
            check_whole(name, values, type.starts_with('u'));
        given_.insert(name);
        return fmt::format("{:.9e}", fmt::join(values, ", "));
    }

    const std::string& code_;
    bool hlsl_;
    std::string searched_;
    Tokens tokens_;
    const UniformValues& uniforms_;
    std::set<std::string>& given_;
    std::map<std::size_t, std::pair<std::size_t, std::string>>
        changes_;  ///< By place: the length replaced, and by what
};

}  // namespace

void check_whole(const std::string& name, const std::vector<double>& values, bool is_unsigned) {
    for (const double value : values) {
        if (value != std::round(value) || value < (is_unsigned ? 0 : -0x1p31) ||
            value >= (is_unsigned ? 0x1p32 : 0x1p31))
            throw Error(fmt::format("realtime.shader.uniforms gives '{}' {}, which {} cannot hold", name, value,
                                    is_unsigned ? "a uint" : "an int"));
    }
}

std::string as_at_home(const std::string& code, bool hlsl, const UserShader& shader, std::set<std::string>& given) {
    std::string text = Rewriter(code, hlsl, shader.uniforms, given).result();
    std::istringstream defines(shader.defines);
    for (std::string word; defines >> word;) {
        const std::string name = word.substr(0, word.find('='));
        if (!std::ranges::all_of(name, is_in_word)) continue;
        const std::regex own(fmt::format(R"((#[ \t]{{0,16}}(?:define|undef)[ \t]{{1,16}})({}(?:\s|$)))", name));
        text = std::regex_replace(text, own, "$1airlight_replaced_$2");
    }
    return text;
}

}  // namespace airlight
