#include "realtime/user_shader/loop_guards.hpp"

#include <algorithm>
#include <cctype>
#include <string_view>
#include <vector>

#include "realtime/user_shader/source_text.hpp"

namespace airlight {
namespace {

/// The places of the parentheses that follow a keyword, and of the semicolons between them. None if it has no pair.
std::vector<std::size_t> marks_after(std::string_view code, std::size_t keyword_end) {
    const std::size_t open = code.find_first_not_of(" \t\n\\", keyword_end);
    if (open == std::string_view::npos || code[open] != '(') return {};
    std::vector<std::size_t> marks = {open};
    int depth = 0;
    for (std::size_t at = open; at < code.size() && marks.size() <= 3; ++at) {
        depth += (code[at] == '(' ? 1 : 0) - (code[at] == ')' ? 1 : 0);
        if (depth == 0 || code[at] == ';') marks.push_back(at);
        if (depth == 0) return marks;
    }
    return {};
}

std::string without_spaces(std::string_view text) {
    std::string result(text);
    std::erase_if(result, [](unsigned char c) { return std::isspace(c) != 0; });
    return result;
}

/// As in `i < n; ++i`.
bool counts_up(const std::string& condition, const std::string& step) {
    const std::string counter(condition.begin(), std::ranges::find_if_not(condition, is_in_word));
    return condition.starts_with(counter + "<") && (step == "++" + counter || step == counter + "++");
}

}  // namespace

std::string with_loop_guards(const std::string& code) {
    const std::string searched = bare(code);
    std::string result;
    std::size_t copied = 0;
    for (std::size_t at = 0, end = 0; at < searched.size(); at = std::max(end + 1, copied)) {
        end = std::find_if_not(searched.begin() + static_cast<std::ptrdiff_t>(at), searched.end(), is_in_word) -
              searched.begin();
        const std::string_view word(&searched[at], end - at);
        if (word != "for" && word != "while") continue;
        const std::vector<std::size_t> marks = marks_after(searched, end);
        if (marks.size() != (word == "for" ? 4 : 2)) continue;
        const auto clause = [&](std::size_t i) {
            return without_spaces(std::string_view(searched).substr(marks[i] + 1, marks[i + 1] - marks[i] - 1));
        };
        const std::size_t which = word == "for" ? 1 : 0;
        const std::string condition = clause(which);
        const bool declares = condition.starts_with("bool") && condition.find('=') != std::string::npos;
        if (declares || (word == "for" && counts_up(condition, clause(2)))) continue;
        const std::size_t begin = marks[which] + 1;
        result += code.substr(copied, begin - copied) + "(" + code.substr(begin, marks[which + 1] - begin);
        result += condition.empty() ? "airlight_goes_on())" : ") && airlight_goes_on()";
        copied = marks[which + 1];
    }
    return result + code.substr(copied);
}

}  // namespace airlight
