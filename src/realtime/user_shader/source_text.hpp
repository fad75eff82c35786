#pragma once

#include <cctype>
#include <string>

namespace airlight {

inline bool is_in_word(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

/// A shader's code with spaces in place of its comments and strings.
inline std::string bare(std::string code) {
    for (std::size_t at = 0; (at = code.find_first_of("/\"", at)) != std::string::npos; ++at) {
        const bool is_block = code.compare(at, 2, "/*") == 0;
        if (!is_block && code.compare(at, 2, "//") != 0 && code[at] != '"') continue;
        const std::size_t end = is_block ? code.find("*/", at + 2) : code.find('\n', at);
        const std::size_t length = end == std::string::npos ? code.size() - at : end + (is_block ? 2 : 0) - at;
        for (std::size_t i = at; i < at + length; ++i) code[i] = code[i] == '\n' ? '\n' : ' ';
    }
    return code;
}

}  // namespace airlight
