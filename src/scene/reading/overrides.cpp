#include "scene/reading/overrides.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/reading/toml_source.hpp"
#include "scene/schema/limits.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight {
namespace {

constexpr const char* option = "--set ";

}  // namespace

Override::Override(const std::string& assignment) : source_(option + assignment), path_(1) {
    const std::size_t equals = assignment.find('=');
    for (const char c : trim(std::string_view(assignment).substr(0, equals))) {
        if (c == '.' || c == '[') {
            path_.emplace_back();
        } else if (c != ']') {
            path_.back() += c;
        }
    }
    if (equals == std::string::npos || std::find(path_.begin(), path_.end(), "") != path_.end()) {
        throw Error(source_ + ": expected KEY=VALUE, such as sun.elevation_deg=-4");
    }
    if (path_.size() > deepest_nesting)
        throw Error(fmt::format("{:.80}: a key may have {} parts at most", source_, deepest_nesting));
    value_ = trim(std::string_view(assignment).substr(equals + 1));
}

bool Override::made(const toml::node& node) { return node.source().path && node.source().path->starts_with(option); }

/// Parses the value under the key "value". Its nodes remember the option that they came from, for messages.
toml::table Override::parse_value() const {
    const bool bare = value_.find_first_of("[{\"'") != 0;
    try {
        toml::table parsed = parse_toml("value = " + value_, source_);
        if (parsed.size() == 1) return parsed;
    } catch (const Error&) {
        if (!bare) throw;
    }
    double number = 0;  // such as .5 or 1., which a shell user types and TOML forbids
    const char* end = value_.data() + value_.size();
    const bool is_number = !value_.empty() && std::from_chars(value_.data(), end, number).ptr == end && number != 0;
    try {
        return toml::parse("value = " + (is_number ? toml_text(number) : toml_text(value_)), std::string_view(source_));
    } catch (const toml::parse_error& error) {
        throw Error(fmt::format("{}: {}", source_, error.description()));
    }
}

std::size_t Override::find_item(const toml::array& array, const std::string& step) const {
    for (std::size_t i = 0; i < array.size(); ++i) {
        if (step == std::to_string(i)) return i;
    }
    for (std::size_t i = 0; i < array.size(); ++i) {
        if (array[i].at_path("name").value<std::string>() == step) return i;
    }
    throw Error(fmt::format("{}: '{}' is not the name or the index, from 0, of any of the list's {} items", source_,
                            step, array.size()));
}

std::string Override::missing_list(const toml::table& root) const {
    const std::string list = fmt::format("{}", fmt::join(path_.begin(), path_.end() - 1, "."));
    const bool picks_item = path_.size() == 3 && path_.back().find_first_not_of("0123456789") == std::string::npos;
    return picks_item && !root.at_path(list) && !root[path_.front()].is_array() ? list : "";
}

void Override::apply(toml::table& root) const {
    toml::table parsed = parse_value();
    toml::node& value = *parsed.get("value");
    toml::node* place = &root;
    for (const std::string& step : path_) {
        const bool last = &step == &path_.back();
        if (toml::table* table = place->as_table()) {
            if (last) {
                table->insert_or_assign(step, std::move(value), toml::preserve_source_value_flags);
                return;
            }
            toml::table made = toml::parse("table = {}", std::string_view(source_));
            place = &table->insert(step, std::move(*made["table"].as_table())).first->second;
        } else if (toml::array* array = place->as_array()) {
            const std::size_t index = find_item(*array, step);
            if (last) {
                array->replace(array->cbegin() + static_cast<std::ptrdiff_t>(index), std::move(value));
                return;
            }
            place = array->get(index);
        } else {
            throw Error(fmt::format("{}: the key before '{}' holds a single value", source_, step));
        }
    }
}

}  // namespace airlight
