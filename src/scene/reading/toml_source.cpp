#include "scene/reading/toml_source.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/schema/limits.hpp"

namespace airlight {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether a string that follows this text is the value of a key that names a file.
bool ends_with_path_key(std::string_view before) {
    before = trim(before);
    if (!before.ends_with('=')) return false;
    before = trim(before.substr(0, before.size() - 1));
    const auto keys = {"file", "image", "texture", "weather_map", "baked"};
    return std::any_of(keys.begin(), keys.end(), [&](const char* key) { return before.ends_with(key); });
}

bool is_escape_in_path(std::string_view rest) {
    const auto hex = [](char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; };
    return rest.starts_with("\\\\") || rest.starts_with("\\\"") ||
           (rest.starts_with("\\u") && rest.size() >= 6 && std::all_of(rest.begin() + 2, rest.begin() + 6, hex));
}

/// Copies the string with which `rest` opens, and returns its length there.
std::size_t copy_string(std::string_view rest, std::string& copy) {
    const bool long_form = rest.starts_with(std::string(3, rest[0]));
    const std::string_view quotes = rest.substr(0, long_form ? 3 : 1);
    const bool is_path = !long_form && ends_with_path_key(copy);
    copy += quotes;
    std::size_t i = quotes.size();
    for (; i < rest.size() && !rest.substr(i).starts_with(quotes) && (long_form || rest[i] != '\n'); ++i) {
        copy += rest[i];
        if (rest[i] != '\\' || rest[0] != '"' || i + 1 == rest.size()) continue;
        copy += is_path && !is_escape_in_path(rest.substr(i)) ? '\\' : rest[++i];
    }
    // A long string's own last quotes run into those that close it.
    for (const std::size_t end = i + (long_form ? 5 : 1); i < std::min(end, rest.size()) && rest[i] == rest[0]; ++i)
        copy += rest[i];
    return i;
}

std::string prepared(std::string_view text, const std::string& name) {
    std::string copy;
    std::size_t values = 0;
    std::size_t brackets = 0;
    std::size_t dots = 0;
    for (std::size_t i = 0; i < text.size();) {
        const char c = text[i];
        if (c == '"' || c == '\'') {
            i += copy_string(text.substr(i), copy);
            continue;
        }
        if (text.substr(i).starts_with("\xC2\xA0")) {  // a no-break space, from a web page
            copy += ' ';
            i += 2;
            continue;
        }
        const bool fence = text.substr(i).starts_with("```") && (i == 0 || text[i - 1] == '\n');  // of Markdown
        if (fence) copy += '#';
        const std::size_t end = c == '#' || fence ? std::min(text.find('\n', i), text.size()) : i + 1;
        copy += text.substr(i, end - i);
        i = end;
        if (c == '[' || c == '{') ++brackets;
        if ((c == ']' || c == '}') && brackets > 0) --brackets;
        if (c == '=' || c == ',' || c == '\n') dots = 0;
        if (c == '.' && ++dots > 1) ++values;
        if (c == '=' || c == ',' || c == '[') ++values;
        if (brackets + dots > deepest_nesting) {
            throw Error(fmt::format("{}:{}: tables and lists may be nested {} deep at most", name,
                                    1 + std::count(copy.begin(), copy.end(), '\n'), deepest_nesting));
        }
        if (values > most_scene_values)
            throw Error(fmt::format("{}: a scene may hold {} values at most", name, most_scene_values));
    }
    return copy;
}

/// What a line that is not TOML was probably meant as.
std::string_view advice_for(std::string_view text, std::size_t line) {
    while (line-- > 1) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
    text = text.substr(0, text.find('\n'));
    if (text.find("\xE2\x80\x9C") != std::string::npos || text.find("\xE2\x80\x98") != std::string::npos)
        return ". Use straight quotes";
    for (std::size_t i = 1; i + 1 < text.size(); ++i) {
        if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1]))
            return ". A number takes a decimal point, and no comma";
    }
    return "";
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::string& name) {
    try {
        return toml::parse(prepared(text, name), std::string_view(name));
    } catch (const toml::parse_error& error) {
        const std::size_t line = error.source().begin.line;
        throw Error(
            fmt::format("{}:{}: not valid TOML: {}{}", name, line, error.description(), advice_for(text, line)));
    }
}

}  // namespace airlight
