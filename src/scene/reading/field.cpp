#include "scene/reading/field.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/reading/overrides.hpp"
#include "scene/reading/suggestions.hpp"
#include "scene/reading/table_file.hpp"
#include "scene/schema/limits.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

Curve sorted(const Curve& curve) {
    std::vector<std::size_t> order(curve.x.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return curve.x[a] < curve.x[b]; });
    Curve result;
    for (const std::size_t i : order) {
        result.x.push_back(curve.x[i]);
        result.y.push_back(curve.y[i]);
    }
    return result;
}

}  // namespace

std::string fault_in_number(double value, Range range) {
    if (!std::isfinite(value)) return fmt::format("must be finite, but is {}", value);
    if (value >= range.low && value <= range.high) return "";
    return fmt::format("is out of range: {} is not between {:g} and {:g}", value, range.low, range.high);
}

Field::Field(const toml::table& root, std::filesystem::path file)
    : node_(&root), file_(std::move(file)), notes_(std::make_shared<Notes>()) {}

Field Field::operator[](std::string_view name) const {
    if (node_ != nullptr && !node_->is_table()) fail("must be a table of keys");
    Field child = *this;
    child.node_ = node_ != nullptr ? node_->at_path(name).node() : nullptr;
    if (node_ != nullptr && node_->as_table()->contains(name)) child.node_ = node_->as_table()->get(name);
    if (child && child.node_->source().path) child.nearest_ = child.node_;
    child.name_ += fmt::format("{}{}", name_.empty() ? "" : ".", name);
    return child;
}

Field Field::item(std::size_t index) const {
    Field child = *this;
    child.node_ = node_->as_array()->get(index);
    if (child.node_->source().path) child.nearest_ = child.node_;
    child.name_ += fmt::format("[{}]", index);
    return child;
}

void Field::fail(std::string_view complaint) const {
    std::string place = file_.string();
    if (nearest_ != nullptr) {
        const toml::source_region& source = nearest_->source();
        place = *source.path == place ? fmt::format("{}:{}", place, source.begin.line) : *source.path;
    }
    throw Error(fmt::format("{}: {} {}", place, name_, complaint));
}

double Field::number(Range range) const {
    double value = node_->is_integer() ? static_cast<double>(node_->as_integer()->get()) : node_->value_or(0.0);
    if (!node_->is_number()) {
        const std::string_view quoted = trim(node_->value_or(std::string_view()));
        const std::from_chars_result read = std::from_chars(quoted.data(), quoted.data() + quoted.size(), value);
        if (read.ec != std::errc() || read.ptr != quoted.data() + quoted.size()) fail("must be a number");
    }
    if (const std::string why = fault_in_number(value, range); !why.empty()) fail(why);
    return value;
}

int Field::integer(Range range) const {
    const double value = number(range);
    if (value != std::floor(value)) fail(fmt::format("must be a whole number, but is {}", value));
    return static_cast<int>(value);
}

std::string Field::text() const {
    if (!node_->is_string()) fail("must be text in quotes");
    return node_->as_string()->get();
}

std::string_view Field::word(const std::vector<std::string_view>& words) const {
    const std::string typed = text();
    const auto match = std::find(words.begin(), words.end(), lower_case(trim(typed)));
    if (match == words.end()) {
        fail(fmt::format("must be one of {}, but is '{}'. Did you mean {}?", fmt::join(words, ", "), typed,
                         nearest_word(typed, words)));
    }
    return *match;
}

std::filesystem::path Field::path() const {
    const std::string typed = text();
    std::string slashed = typed;
    std::replace(slashed.begin(), slashed.end(), '\\', '/');
    std::vector<std::filesystem::path> folders = {file_.parent_path()};
    if (Override::made(*node_)) folders.emplace_back();  // a shell completes names from the working folder
    std::error_code ignored;
    for (const std::filesystem::path& folder : folders) {
        for (const std::string& name : {typed, slashed}) {
            if (std::filesystem::exists(folder / name, ignored)) return folder / name;
        }
    }
    return folders.back() / slashed;
}

std::size_t Field::length(std::size_t count) const {
    const toml::array* array = node_->as_array();
    if (count > 0 && (array == nullptr || array->size() != count)) {
        fail(fmt::format("must be a list of {} numbers in brackets", count));
    }
    if (array == nullptr) fail("must be a list in brackets");
    return array->size();
}

std::vector<double> Field::numbers(Range range, std::size_t count) const {
    std::vector<double> values(length(count));
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = item(i).number(range);
    return values;
}

Curve Field::curve(Column x, Column y) const {
    const Field xs = (*this)[x.key.name];
    const Field ys = (*this)[y.key.name];
    const Field file = (*this)["file"];
    if (file ? xs || ys : !xs || !ys) fail(fmt::format("needs either {} and {}, or file", x.key.name, y.key.name));
    for (const Key& key : table_file_keys) {
        if (!file && (*this)[key.name]) (*this)[key.name].fail("goes with file");
    }

    Curve curve = file ? read_curve_file(*this, x, y) : Curve{xs.numbers(x.range), ys.numbers(y.range)};
    if (curve.x.size() != curve.y.size()) ys.fail(fmt::format("must be as many as {}", x.key.name));
    const Field& blamed = file ? file : xs;
    if (curve.x.size() < 2 || curve.x.size() > most_listed) {
        blamed.fail(fmt::format("must have from 2 to {} rows", most_listed));
    }
    curve = sorted(curve);
    const auto twice = std::adjacent_find(curve.x.begin(), curve.x.end());
    if (twice != curve.x.end()) blamed.fail(fmt::format("has two rows for {}", *twice));
    return curve;
}

Spectrum Field::spectrum_table(Range range) const {
    const std::vector<std::string_view> known = {"wavelengths_nm", "values",      "file",     "builtin", "scale", "rgb",
                                                 "column",         "axis_column", "axis_unit"};
    for (const auto& [key, value] : *node_->as_table()) {
        if (std::find(known.begin(), known.end(), key.str()) != known.end()) continue;
        (*this)[key.str()].fail(fmt::format("is an unknown key. Did you mean {}?", nearest_word(key.str(), known)));
    }
    Spectrum result{.form = Spectrum::Form::table, .value = 1};
    if (const Field builtin = (*this)["builtin"]) {
        if ((*this)["file"] || (*this)["values"] || (*this)["wavelengths_nm"]) builtin.fail("cannot go with a table");
        std::vector<std::string_view> names;
        for (const BuiltinTable& table : builtin_tables()) names.push_back(table.name);
        result.form = Spectrum::Form::builtin;
        result.builtin = builtin.word(names);
    } else {
        result.table = curve({{"wavelengths_nm"}, {1e-6, 1e9}}, {{"values"}, {range.low < 0 ? -1e300 : 0, 1e300}});
    }
    if (const Field scale = (*this)["scale"]) result.value = scale.number({0, 1e300});
    if (const Field rgb = (*this)["rgb"]) {
        const std::vector<double> values = rgb.numbers(range, 3);
        result.rgb = {values[0], values[1], values[2]};
    }
    const std::vector<double>& values = result.builtin.empty() ? result.table.y : builtin_table(result.builtin).y;
    for (const double extreme : {std::ranges::max(values), std::ranges::min(values)}) {
        if (const std::string why = fault_in_number(result.value * extreme, range); !why.empty()) fail(why);
    }
    return result;
}

Spectrum Field::spectrum(Range range) const {
    if (node_->is_table()) return spectrum_table(range);
    if (node_->is_number()) return {.form = Spectrum::Form::constant, .value = number(range)};
    if (!node_->is_array() || length() != 3) {
        fail("must be a number, [r, g, b], { wavelengths_nm = [...], values = [...] } or { file = \"table.csv\" }");
    }
    const std::vector<double> values = numbers(range);
    return {.form = Spectrum::Form::rgb, .rgb = std::array{values[0], values[1], values[2]}};
}

}  // namespace airlight
