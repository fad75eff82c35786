#include "scene/sweep.hpp"

#include <algorithm>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/reading/toml_source.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight {
namespace {

constexpr std::size_t most_points = 10'000;

/// On one line, and with 10.0 as 10, so that one value always has one name.
std::string text_of_value(const toml::node& value) {
    if (value.is_floating_point()) return fmt::format("{}", value.as_floating_point()->get());
    if (value.is_string()) return toml_text(value.as_string()->get());
    std::string items;
    if (const toml::array* list = value.as_array()) {
        for (const toml::node& item : *list) items += (items.empty() ? "" : ",") + text_of_value(item);
        return "[" + items + "]";
    }
    if (const toml::table* table = value.as_table()) {
        for (const auto& [key, item] : *table)
            items += fmt::format("{}{}={}", items.empty() ? "" : ",", toml_text(key.str()), text_of_value(item));
        return "{" + items + "}";
    }
    std::ostringstream text;
    value.visit([&](const auto& plain) { text << plain; });
    return text.str();
}

/// What any file system takes.
std::string as_part_of_name(std::string text) {
    std::erase_if(text, [](char c) { return std::string_view("\"[]{}").find(c) != std::string_view::npos; });
    std::ranges::replace_if(
        text,
        [](unsigned char c) {
            return c <= ' ' || std::string_view("<>:/\\|?*#").find(static_cast<char>(c)) != std::string_view::npos;
        },
        '_');
    return "@" + text;
}

std::vector<std::string> assignments_of(const std::string& sweep) {
    const std::string source = "--sweep " + sweep;
    const std::size_t equals = sweep.find('=');
    if (equals == std::string::npos || !trim(sweep.substr(equals + 1)).starts_with('['))
        throw Error(source + ": expected KEY=LIST, such as 'sun.elevation_deg=[60, 10, 0]'");
    const toml::table parsed = parse_toml("values = " + sweep.substr(equals + 1), source);
    std::vector<std::string> assignments;
    std::set<std::string> names;
    for (const toml::node& value : *parsed["values"].as_array()) {
        assignments.push_back(fmt::format("{}={}", trim(sweep.substr(0, equals)), text_of_value(value)));
        if (!names.insert(lower_case(as_part_of_name(assignments.back()))).second)
            throw Error(fmt::format("{}: {} is there twice", source, text_of_value(value)));
    }
    if (assignments.empty()) throw Error(source + ": the list is empty");
    return assignments;
}

}  // namespace

std::vector<SweepPoint> sweep_points(const std::vector<std::string>& sweeps) {
    std::vector<SweepPoint> points(1);
    std::set<std::string> keys;
    for (const std::string& sweep : sweeps) {
        const std::vector<std::string> assignments = assignments_of(sweep);
        const std::string key = assignments.front().substr(0, assignments.front().find('='));
        if (!keys.insert(key).second) throw Error(fmt::format("--sweep has {} twice", key));
        if (points.size() * assignments.size() > most_points)
            throw Error(fmt::format("a sweep may have {} combinations at most", most_points));
        std::vector<SweepPoint> longer;
        for (const SweepPoint& point : points) {
            for (const std::string& assignment : assignments) {
                longer.push_back(point);
                longer.back().overrides.push_back(assignment);
                longer.back().suffix += as_part_of_name(assignment);
            }
        }
        points = std::move(longer);
    }
    return points;
}

std::vector<std::string> overrides_at(std::vector<std::string> overrides, const SweepPoint& point) {
    overrides.insert(overrides.end(), point.overrides.begin(), point.overrides.end());
    return overrides;
}

}  // namespace airlight
