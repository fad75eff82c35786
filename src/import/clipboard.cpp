#include "import/clipboard.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <deque>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight::unreal {
namespace {

constexpr std::size_t deepest_blocks = 32;
constexpr std::size_t most_objects = 100000;
constexpr int most_lines = 1000000;

std::string_view unquoted(std::string_view text) {
    text = trim(text);
    while (!text.empty() && (text.front() == '"' || text.front() == '\'')) text.remove_prefix(1);
    while (!text.empty() && (text.back() == '"' || text.back() == '\'')) text.remove_suffix(1);
    return text;
}

/// The last part of a path such as /Script/Engine.SkyAtmosphere.
std::string_view last_name(std::string_view path) {
    path = unquoted(path);
    return path.substr(path.find_last_of("./:'\"") + 1);
}

std::string_view take_word(std::string_view& line) {
    bool quoted = false;
    std::size_t end = 0;
    for (; end < line.size() && (quoted || (line[end] != ' ' && line[end] != '\t')); ++end) quoted ^= line[end] == '"';
    const std::string_view word = line.substr(0, end);
    line = trim(line.substr(end));
    return word;
}

double number_in(std::string text, const Property& property) {
    text = std::string(unquoted(text));
    std::replace(text.begin(), text.end(), ',', '.');
    double value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
    if (result.ec == std::errc() && result.ptr == end && std::abs(value) < 1e30) return value;
    throw Error(
        fmt::format("{}: {} must hold finite numbers, but is '{:.80}'", property.line, property.name, property.value));
}

class BlockReader {
public:
    void read_line(std::string_view line, int number) {
        std::string_view rest = line;
        const std::string first = lower_case(take_word(rest));
        const std::string kind = first == "begin" || first == "end" ? lower_case(take_word(rest)) : "";
        if (first == "begin" && !kind.empty()) {
            if (open_.size() == deepest_blocks)
                throw Error(fmt::format("{}: blocks may be nested {} deep at most", number, deepest_blocks));
            open_.push_back({kind, number, begin(kind, rest, number)});
        } else if (first == "end" && !kind.empty()) {
            if (open_.empty() || open_.back().kind != kind)
                throw Error(fmt::format("{}: '{:.40}' closes no block that is open", number, line));
            open_.pop_back();
        } else if (const std::size_t equals = line.find('=');
                   equals != std::string::npos && !open_.empty() && open_.back().object != nullptr) {
            const std::string name(trim(line.substr(0, equals)));
            open_.back().object->properties[lower_case(name)] = {name, std::string(trim(line.substr(equals + 1))),
                                                                 number};
        }
    }

    std::vector<Actor> finish() {
        if (!open_.empty())
            throw Error(fmt::format("{}: this {:.40} has no End line, so the text is cut short", open_.back().line,
                                    open_.back().kind));
        return {std::make_move_iterator(actors_.begin()), std::make_move_iterator(actors_.end())};
    }

private:
    struct Block {
        std::string kind;
        int line;
        Object* object;
    };

    /// A component opens twice: first with its class, and then with its properties.
    Object* begin(const std::string& kind, std::string_view attributes, int number) {
        const bool in_actor =
            std::any_of(open_.begin(), open_.end(), [](const Block& block) { return block.kind == "actor"; });
        if (kind != "actor" && (kind != "object" || !in_actor)) return nullptr;
        if (++objects_ > most_objects)
            throw Error(fmt::format("{}: there may be {} actors and components at most", number, most_objects));
        std::map<std::string, std::string> given;
        while (!attributes.empty()) {
            const std::string_view word = take_word(attributes);
            const std::string key = lower_case(word.substr(0, word.find('=')));
            if (key == "class" || key == "name" || key == "parentactor" || key == "archetype")
                given[key] = unquoted(word.substr(word.find('=') + 1));
        }
        Object& object =
            kind == "actor" ? actors_.emplace_back().self : actors_.back().components[lower_case(given["name"])];
        object.name = given["name"];
        if (given.contains("class")) object.kind = last_name(given["class"]);
        if (given.contains("archetype")) object.archetype = given["archetype"];
        if (given.contains("parentactor"))
            object.properties["parentactor"] = {"ParentActor", given["parentactor"], number};
        return &object;
    }

    std::deque<Actor> actors_;  // which stay where they are as more come
    std::vector<Block> open_;
    std::size_t objects_ = 0;
};

}  // namespace

bool Object::has(std::string_view property) const { return properties.contains(lower_case(property)); }

const Property* Object::take(std::string_view property) {
    const auto found = properties.find(lower_case(property));
    if (found == properties.end()) return nullptr;
    found->second.used = true;
    return &found->second;
}

std::string Object::text(std::string_view property, std::string_view fallback) {
    const Property* found = take(property);
    return std::string(found != nullptr ? unquoted(found->value) : fallback);
}

bool Object::flag(std::string_view property, bool fallback) {
    const std::string word = lower_case(text(property, fallback ? "true" : "false"));
    if (word == "true" || word == "1" || word == "false" || word == "0") return word == "true" || word == "1";
    throw Error(fmt::format("{}: {} must be True or False, but is '{:.80}'", take(property)->line, property, word));
}

double Object::number(std::string_view property, double fallback) {
    const Property* found = take(property);
    return found != nullptr ? number_in(found->value, *found) : fallback;
}

std::array<double, 3> Object::members(std::string_view property, const std::array<std::string_view, 3>& names,
                                      std::array<double, 3> fallback) {
    const Property* found = take(property);
    if (found == nullptr) return fallback;
    const std::string value = lower_case(found->value);
    if (!value.starts_with('(') || !value.ends_with(')') ||
        (value.size() > 2 && value.find('=') == std::string::npos)) {
        throw Error(fmt::format("{}: {} must be like ({}=...), but is '{:.80}'", found->line, property, names[0],
                                found->value));
    }
    // A value runs to the last comma before the next name, so it may hold a decimal comma of its own.
    for (std::size_t begin = 1, equals = value.find('='); equals != std::string::npos;) {
        const std::size_t next = value.find('=', equals + 1);
        const std::size_t end = next == std::string::npos ? value.size() - 1 : value.find_last_of(",;=", next - 1);
        const std::string_view member = trim(std::string_view(value).substr(begin, equals - begin));
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (member == lower_case(names[i]))
                fallback[i] = number_in(value.substr(equals + 1, end - equals - 1), *found);
        }
        begin = end + 1;
        equals = next;
    }
    return fallback;
}

Object* Actor::component(std::string_view reference) {
    const auto found = components.find(lower_case(last_name(reference)));
    return found != components.end() && !reference.empty() ? &found->second : nullptr;
}

std::vector<Actor> read_actors(std::string_view text) {
    BlockReader reader;
    for (int number = 1; !text.empty(); ++number) {
        if (number > most_lines) throw Error(fmt::format("{}: there may be {} lines at most", number, most_lines));
        const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
        reader.read_line(trim(text.substr(0, end)), number);
        text.remove_prefix(std::min(end + (text.substr(end).starts_with("\r\n") ? 2 : 1), text.size()));
    }
    return reader.finish();
}

}  // namespace airlight::unreal
