#include "scene/reading/units.hpp"

#include <cmath>
#include <map>
#include <regex>

#include "files/text_file.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

/// Such as "um" for "µm", and "m-1" for "m^-1" and "m⁻¹".
std::string plain_unit(std::string_view typed) {
    std::string unit(typed);
    for (const auto& [from, to] :
         {std::pair("µ", "u"), {"μ", "u"}, {"Å", "angstrom"}, {"°", "deg"}, {"⁻", "-"}, {"−", "-"},
          {"¹", "1"},          {"²", "2"}, {"³", "3"},        {"·", ""},    {"^", ""},  {"*", ""},
          {"(", ""},           {")", ""},  {"{", ""},         {"}", ""},    {".", ""},  {"per ", "/"},
          {"per_", "/"},       {" ", ""},  {"Mm", "megam"}}) {
        for (std::size_t at = unit.find(from); at != std::string::npos; at = unit.find(from))
            unit.replace(at, std::string_view(from).size(), to);
    }
    return lower_case(unit);
}

std::optional<double> metres_in_unit(std::string unit) {
    const std::map<std::string, double> lengths = {
        {"megam", 1e6},      {"km", 1e3},          {"kilometre", 1e3},   {"kilometer", 1e3}, {"m", 1},
        {"metre", 1},        {"meter", 1},         {"masl", 1},          {"gpm", 1},         {"ft", 0.3048},
        {"feet", 0.3048},    {"kft", 304.8},       {"cm", 1e-2},         {"mm", 1e-3},       {"um", 1e-6},
        {"micron", 1e-6},    {"micrometre", 1e-6}, {"micrometer", 1e-6}, {"nm", 1e-9},       {"nanometre", 1e-9},
        {"nanometer", 1e-9}, {"a", 1e-10},         {"aa", 1e-10},        {"angstrom", 1e-10}};
    if (unit.size() > 3 && unit.ends_with('s') && !lengths.contains(unit)) unit.pop_back();
    const auto found = lengths.find(unit);
    return found == lengths.end() ? std::nullopt : std::optional(found->second);
}

/// A ratio of two units is often whole, which their quotient may just miss.
double exact(double ratio) { return std::abs(ratio - std::round(ratio)) < 1e-12 * ratio ? std::round(ratio) : ratio; }

/// The length in "1/km", "/km" or "km-1".
std::optional<double> metres_under(const std::string& unit) {
    if (unit.ends_with("-1")) return metres_in_unit(unit.substr(0, unit.size() - 2));
    const bool is_fraction = unit.starts_with('/') || unit.starts_with("1/");
    return is_fraction ? metres_in_unit(unit.substr(unit.find('/') + 1)) : std::nullopt;
}

/// To watts for each square metre and nanometre, from units such as "mw/m2/nm" and "wm-2um-1sr-1".
std::optional<double> factor_to_watts(std::string unit) {
    const auto take = [&](std::initializer_list<std::pair<const char*, double>> choices) -> std::optional<double> {
        for (const auto& [word, factor] : choices) {
            const std::size_t at = unit.find(word);
            if (at == std::string::npos) continue;
            unit.replace(at, std::string_view(word).size(), " ");
            return factor;
        }
        return std::nullopt;
    };
    const auto power = take({{"mw", 1e-3}, {"uw", 1e-6}, {"kw", 1e3}, {"erg", 1e-7}, {"w", 1}});
    const double area = take({{"cm2", 1e4}, {"cm-2", 1e4}, {"m2", 1}, {"m-2", 1}}).value_or(1);
    const auto width = take({{"nm", 1}, {"um", 1e-3}, {"micron", 1e-3}, {"angstrom", 10}});
    return power && width ? std::optional(*power * area * *width) : std::nullopt;
}

}  // namespace

std::string unit_in(std::string_view heading) {
    const std::size_t open = heading.find_first_of("([");
    if (open != std::string_view::npos) {
        const std::string inside(trim(heading.substr(open + 1, heading.find_last_of(")]") - open - 1)));
        return to_number(inside) ? "" : inside;  // a year, or the column's number
    }
    if (const std::size_t per = heading.find("per_"); per != std::string_view::npos)
        return std::string(heading.substr(per));
    const std::string last(heading.substr(heading.find_last_of(" _/") + 1));
    const std::string_view before = trim(heading.substr(0, heading.size() - last.size()));
    if (heading.find(' ') != std::string_view::npos && to_number(before.substr(before.rfind(' ') + 1)) && !last.empty())
        return "";  // a quantity, as in "extinction at 550 nm"
    const std::string plain = plain_unit(last);
    const bool is_unit =
        (metres_in_unit(plain) && plain != "a") || metres_under(plain) || plain.starts_with("rad") || plain == "%";
    if (heading.find('/') != heading.rfind('/')) return std::string(heading.substr(heading.find(' ') + 1));
    return is_unit && plain != "radiance" ? last : "";
}

std::vector<std::string> spectral_units_in(const std::string& prose) {
    static const std::regex unit(
        R"((^|[^A-Za-z])((m|u|k|µ|μ)?W[ /(.*·]{0,4}c?m[-^ /(){}.*·12²⁻]{1,9}(nm|um|µm|μm|micron)( ?\^?(-1|⁻¹))?))");
    std::vector<std::string> found;
    for (std::sregex_iterator one(prose.begin(), prose.end(), unit); one != std::sregex_iterator(); ++one) {
        const std::string text = one->str(2);
        found.push_back(text.find('(') == std::string::npos ? text : text + ')');
    }
    return found;
}

double AxisUnit::convert(double value) const {
    if (form == Form::cosine) return std::acos(value) / radians(1);
    return form == Form::wavenumber ? factor / value : factor * value;
}

std::optional<AxisUnit> axis_unit(std::string_view unit, std::string_view axis) {
    const std::string plain = plain_unit(unit);
    if (axis.ends_with("_deg")) {
        if (plain.starts_with("deg")) return AxisUnit{};
        if (plain.starts_with("rad")) return AxisUnit{1 / radians(1)};
        return plain == "mu" || plain.starts_with("cos") ? std::optional(AxisUnit{1, AxisUnit::Form::cosine})
                                                         : std::nullopt;
    }
    const double wanted = axis.ends_with("_km") ? 1e3 : 1e-9;
    if (const std::optional<double> metres = metres_in_unit(plain)) return AxisUnit{exact(*metres / wanted)};
    const std::optional<double> under = axis.ends_with("_nm") ? metres_under(plain) : std::nullopt;
    return under ? std::optional(AxisUnit{exact(*under / wanted), AxisUnit::Form::wavenumber}) : std::nullopt;
}

std::optional<double> factor_to_key(std::string_view unit, std::string_view key) {
    const std::string plain = plain_unit(unit);
    if (plain == "%" || plain == "percent") return 0.01;
    if (key.ends_with("_per_km") || key.ends_with("_per_m")) {
        const std::optional<double> under = metres_under(plain);
        return under ? std::optional((key.ends_with("km") ? 1e3 : 1) / *under) : std::nullopt;
    }
    const bool is_light = key.ends_with("radiance") || key == "intensity" || key == "emission";
    return is_light ? factor_to_watts(plain) : std::nullopt;
}

}  // namespace airlight
