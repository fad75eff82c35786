#include "fit/shader_settings.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <regex>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "math/minimise.hpp"

namespace airlight {
namespace {

constexpr std::size_t most_rows = 256;
constexpr int iterations_for_each_value = 14;
/// A range is tried in this many even steps, which also spares most of the compiling near the minimum.
constexpr double steps_in_range = 200;

double number_in(std::string_view text, const std::string& varied) {
    text = trim(text);
    double number = NAN;
    const char* end = text.data() + text.size();
    if (std::from_chars(text.data(), end, number).ptr != end || !std::isfinite(number))
        throw Error(fmt::format("--vary {}: '{}' is not a number", varied, text));
    return number;
}

/// A macro of a list keeps the form of a whole number, since it may count a loop.
void set_value(UserShader& shader, const std::string& name, double value, bool is_real) {
    if (shader.uniforms.contains(name)) {
        shader.uniforms[name] = {value};
        return;
    }
    std::istringstream words(std::exchange(shader.defines, ""));
    for (std::string word; words >> word;) {
        if (word.substr(0, word.find('=')) != name) shader.defines += word + " ";
    }
    std::string text = fmt::format("{:g}", value);
    if (is_real && text.find_first_of(".e") == std::string::npos) text += ".0";
    shader.defines += name + "=" + text;
}

}  // namespace

ShaderSettings::ShaderSettings(const std::vector<std::string>& varied) {
    if (varied.empty()) throw Error("say what to vary, such as --vary 'STEPS=[8, 16, 32]' or --vary OFFSET=0:1");
    std::set<std::string> names;
    for (const std::string& one : varied) {
        const std::size_t equals = one.find('=');
        const std::string name(trim(std::string_view(one).substr(0, equals)));
        const std::string values(equals == std::string::npos ? "" : trim(std::string_view(one).substr(equals + 1)));
        const bool is_list = values.starts_with('[') && values.ends_with(']');
        if (!std::regex_match(name.substr(0, 256), std::regex(R"([A-Za-z_][\w.]*)")) ||
            (!is_list && values.find(':') == std::string::npos))
            throw Error(fmt::format("--vary {}: expected NAME=LOW:HIGH, or NAME=LIST such as 'STEPS=[8, 16]'", one));
        if (!names.insert(name).second) throw Error(fmt::format("--vary has {} twice", name));
        if (!is_list) {
            ranges_.push_back({name, number_in(values.substr(0, values.find(':')), one),
                               number_in(values.substr(values.find(':') + 1), one)});
            if (!(ranges_.back().low < ranges_.back().high))
                throw Error(fmt::format("--vary {}: the range is empty", one));
            continue;
        }
        decltype(rows_) longer;
        for (const auto& row : rows_) {
            std::istringstream items(values.substr(1, values.size() - 2) + ",");
            for (std::string item; std::getline(items, item, ',');)
                longer.emplace_back(row).emplace_back(name, number_in(item, one));
        }
        if (longer.size() > most_rows) throw Error(fmt::format("--vary may list {} combinations at most", most_rows));
        rows_ = longer;
    }
}

/// The simplex moves freely, and each of its coordinates is folded into a range.
std::vector<ShaderFit> ShaderSettings::fit(const UserShader& shader,
                                           const std::function<double(const UserShader&)>& error_of) const {
    std::vector<ShaderFit> fits;
    Parameters start(0.5, ranges_.size());
    for (const auto& row : rows_) {
        std::map<std::vector<std::pair<std::string, double>>, ShaderFit> tried;
        const auto fit_at = [&](const Parameters& at) {
            ShaderFit one{shader, row};
            for (std::size_t i = 0; i < ranges_.size(); ++i) {
                const double share = std::round(std::abs(std::remainder(at[i], 2)) * steps_in_range) / steps_in_range;
                one.values.emplace_back(ranges_[i].name, std::lerp(ranges_[i].low, ranges_[i].high, share));
            }
            if (tried.contains(one.values)) return tried.at(one.values);
            for (std::size_t i = 0; i < one.values.size(); ++i)
                set_value(one.shader, one.values[i].first, one.values[i].second, i >= row.size());
            one.error = error_of(one.shader);
            return tried[one.values] = one;
        };
        if (!ranges_.empty())
            start = minimise([&](const Parameters& at) { return fit_at(at).error; }, start, 0.2,
                             iterations_for_each_value * static_cast<int>(ranges_.size()));
        fits.push_back(fit_at(start));
        const auto is_same = [&](const auto& other) { return other.second.error == fits.back().error; };
        if (tried.size() > 2 && std::ranges::all_of(tried, is_same))
            throw Error(
                "the values that are varied change nothing. A uniform must be in realtime.shader.uniforms to be "
                "varied");
    }
    return fits;
}

}  // namespace airlight
