#include "scene/reading/table_file.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "files/csv.hpp"
#include "files/text_file.hpp"
#include "math/legendre.hpp"
#include "scene/reading/units.hpp"
#include "scene/schema/limits.hpp"

namespace airlight {
namespace {

/// A heading without its unit.
std::string name_in(const std::string& heading) {
    return lower_case(trim(heading.substr(0, heading.find_first_of("(["))));
}

/// What is in brackets is plainly meant as a unit. Any other may be the end of a sentence, unless it suits its column.
bool has_brackets(const std::string& heading) { return heading.find_first_of("([") != std::string::npos; }

bool begins_with_any(const std::string& name, std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return name.starts_with(word); });
}

bool names_an_axis(const std::string& heading) {
    const std::string name = name_in(heading);
    return name == "z" || name == "mu" ||
           begins_with_any(name, {"wavel", "waven", "lambda", "alt", "height", "angle", "theta", "cos", "index"});
}

class TableFile {
public:
    explicit TableFile(const Field& table) : table_(table), file_(table["file"]) {
        try {
            csv_ = read_csv(file_.path(), most_listed);
            file_.notes().sources.push_back(std::filesystem::absolute(file_.path()));
        } catch (const Error& error) {
            file_.fail(fmt::format("is no use: {}", error.what()));
        }
    }

    std::size_t columns() const { return csv_.columns(); }
    const std::string& heading(std::size_t column) const { return csv_.headings.at(column); }

    std::size_t axis_column() const {
        if (const Field given = table_["axis_column"]) return column_named(given);
        const std::size_t first = number_columns().front();
        const std::size_t named = std::ranges::find_if(csv_.headings, names_an_axis) - csv_.headings.begin();
        if (named == columns() || named == first) return first;
        if (name_in(heading(named)).find(' ') == std::string::npos) return named;
        // Several words may be a sentence that happens to split in the right places. Then the numbers must agree.
        if (is_in_order(first) != is_in_order(named)) return is_in_order(first) ? first : named;
        file_.fail(fmt::format("does not say plainly which column is its axis. Set axis_column to {} or {}", first + 1,
                               named + 1));
    }

    const std::vector<std::string>& titles() const { return csv_.titles; }

    /// Of several, the one density that there is may be taken unasked.
    std::size_t value_column(std::size_t axis, bool is_density) const {
        if (const Field given = table_["column"]) return column_named(given);
        if (const auto both = number_columns(); both.size() == 2) return both[both[0] == axis ? 1 : 0];
        std::vector<std::size_t> densities;
        for (std::size_t i = 0; i < columns() && is_density; ++i) {
            const std::string unit = unit_in(heading(i));
            if (name_in(heading(i)).find("density") != std::string::npos || unit.ends_with("3") || unit.ends_with("³"))
                densities.push_back(i);
        }
        if (densities.size() != 1)
            file_.fail(fmt::format("has {} columns. Set column to one of: {}", columns(), choices()));
        warn(fmt::format("its column {} is read. The key column picks another", heading(densities[0])));
        return densities[0];
    }

    std::vector<double> values(std::size_t column) const {
        std::vector<double> all;
        for (const CsvRow& row : csv_.rows) all.push_back(row.cells[column]);
        return all;
    }

    void check(const std::vector<double>& values, Column column, double scale = 1) const {
        for (std::size_t i = 0; i < values.size(); ++i) {
            const std::string why = fault_in_number(scale * values[i], column.range);
            if (!why.empty())
                file_.fail(fmt::format("is no use: {}:{}: {} {}", file_.path().string(), csv_.rows[i].line,
                                       column.key.name, why));
        }
    }

    [[noreturn]] void fail(const std::string& why) const { file_.fail(why); }
    void warn(const std::string& what) const { file_.warn(file_.path().string() + ": " + what); }

private:
    /// Those that are not of remarks.
    std::vector<std::size_t> number_columns() const {
        std::vector<std::size_t> found;
        for (std::size_t i = 0; i < columns(); ++i) {
            const auto is_number = [&](const CsvRow& row) { return !std::isnan(row.cells[i]); };
            if (columns() <= 2 || std::ranges::any_of(csv_.rows, is_number)) found.push_back(i);
        }
        if (found.empty()) file_.fail("has no column of numbers");
        return found;
    }

    bool is_in_order(std::size_t column) const {
        const std::vector<double> all = values(column);
        return std::ranges::is_sorted(all) || std::ranges::is_sorted(all, std::greater());
    }

    std::string choices() const {
        std::vector<std::string> names;
        for (const std::string& one : csv_.headings)
            names.push_back(one.empty() ? std::to_string(names.size() + 1) : name_in(one));
        return fmt::format("{:.300}", fmt::format("{}", fmt::join(names, ", ")));
    }

    std::size_t column_named(const Field& key) const {
        if (!key.node().is_string()) return key.integer({1, static_cast<double>(columns())}) - 1;
        const std::string wanted = lower_case(trim(key.text()));
        for (const bool whole : {true, false}) {
            const auto matches = [&](const std::string& one) {
                return (whole ? lower_case(one) : name_in(one)) == wanted;
            };
            if (std::ranges::count_if(csv_.headings, matches) == 1)
                return std::ranges::find_if(csv_.headings, matches) - csv_.headings.begin();
        }
        key.fail(fmt::format("must be a column's number, or one of: {}", choices()));
    }

    Field table_;
    Field file_;
    CsvTable csv_;
};

/// With no unit given, the numbers themselves may show that they are in another.
std::string likely_unit(const std::vector<double>& values, std::string_view axis, const TableFile& file) {
    constexpr double below_any_light_nm = 100;
    constexpr double above_any_air_km = 1500;
    const auto [least, most] = std::ranges::minmax(values);
    if (axis.ends_with("_km") && most > above_any_air_km)
        file.fail(
            fmt::format(R"(has altitudes with no unit, which reach {:g}. Set axis_unit to "m", "ft" or "km")", most));
    std::string unit;
    if (axis.ends_with("_nm") && most < below_any_light_nm) unit = most < 1e-3 ? "m" : "um";
    if (axis.ends_with("_deg") && most < 4) unit = least < 0 ? "cos" : "rad";
    if (!unit.empty()) file.warn(fmt::format("its axis has no unit, and is taken as {}. axis_unit sets that", unit));
    return unit;
}

std::vector<double> axis_values(const Field& table, const TableFile& file, std::size_t column, std::string_view axis) {
    std::vector<double> values = file.values(column);
    const Field given = table["axis_unit"];
    const std::string name = name_in(file.heading(column));
    std::string unit =
        given ? given.text() : (name == "mu" || name.starts_with("cos") ? "cos" : unit_in(file.heading(column)));
    if (!given && !has_brackets(file.heading(column)) && !axis_unit(unit, axis)) unit.clear();
    if (unit.empty()) unit = likely_unit(values, axis, file);
    if (unit.empty()) return values;
    const std::optional<AxisUnit> found = axis_unit(unit, axis);
    if (!found && given) given.fail(fmt::format("is '{:.40}', which is no unit of {}", unit, axis));
    if (!found)
        file.fail(
            fmt::format("has an axis in '{:.40}', which is no unit of {}. Set axis_column or axis_unit", unit, axis));
    for (double& value : values) {
        value = found->convert(value);
        if (axis.ends_with("_deg") && found->factor != 1 && std::abs(value - 180) < 0.1)
            value = 180;  // π, as it was printed
    }
    return values;
}

/// libRadtran's spectra are in milliwatts. Some say so in prose, and some not at all.
std::optional<double> factor_for_sunlight(const TableFile& file, const std::string& in_heading, double peak) {
    constexpr double above_any_sunlight = 100;  // in W/m²/nm, of which the Earth gets 2.1 at most
    std::map<double, std::string> named;
    for (const std::string& title : file.titles()) {
        for (const std::string& unit : spectral_units_in(title))
            named.emplace(factor_to_key(unit, "irradiance").value_or(1), unit);
    }
    if (const auto factor = factor_to_key(in_heading, "irradiance")) named.emplace(*factor, in_heading);
    if (named.size() > 1)
        file.fail(fmt::format("names both {} and {}. Set scale to the factor that gives W/m²/nm", named.begin()->second,
                              named.rbegin()->second));
    if (named.empty() && peak > above_any_sunlight)
        file.fail(
            fmt::format("names no unit of power, and reaches {:g}. Set scale to 0.001 for mW/m²/nm or W/m²/µm, or to 1 "
                        "for W/m²/nm",
                        peak));
    if (named.empty()) return std::nullopt;
    const auto& [factor, unit] = *named.begin();
    if (factor != 1)
        file.warn(
            fmt::format("its values are taken as {}, as its title says. The key scale sets another factor", unit));
    return factor;
}

}  // namespace

Curve read_curve_file(const Field& table, Column x, Column y) {
    const TableFile file(table);
    if (file.columns() < 2)
        table["file"].fail(fmt::format("has one column, and needs {} and {}", x.key.name, y.key.name));
    const bool is_density = x.key.name.ends_with("_km");
    const std::size_t axis = file.axis_column();
    const std::size_t column = file.value_column(axis, is_density);
    Curve curve{axis_values(table, file, axis, x.key.name), file.values(column)};
    file.check(curve.x, x);

    double factor = 1;
    const std::string unit = unit_in(file.heading(column));
    if (const double peak = std::ranges::max(curve.y); !table["scale"] && is_density && peak > y.range.high) {
        factor = 1 / peak;
        file.warn(
            fmt::format("its number densities are divided by the greatest, {:g}, so the coefficients apply there. The "
                        "key scale sets another factor",
                        peak));
    } else if (!table["scale"] && x.key.name.ends_with("_nm")) {
        std::optional<double> known = factor_to_key(unit, table.key());
        const bool is_plain = has_brackets(file.heading(column));
        if (!(known && is_plain) && table.key() == "irradiance") known = factor_for_sunlight(file, unit, peak);
        factor = known.value_or(1);
        if (!known && unit.size() > 1 && is_plain &&
            (table.key().find("_per_") != std::string::npos || table.key().ends_with("radiance")))
            file.fail(fmt::format(
                "has values in '{:.40}', which is no unit of {}. Set scale to the factor that converts them", unit,
                table.key()));
    }
    for (double& value : curve.y) value *= factor;
    file.check(curve.y, y, table["scale"] ? table["scale"].number({0, 1e300}) : 1);
    return curve;
}

std::vector<double> read_series_file(const Field& table, Column column) {
    const TableFile file(table);
    const bool has_degrees = file.columns() > 1;
    const std::size_t place = has_degrees ? file.value_column(file.axis_column(), false) : 0;
    const std::vector<double> listed = file.values(place);
    file.check(listed, column);
    std::vector<double> series(listed.size(), NAN);
    const std::vector<double> degrees = file.values(file.axis_column());
    for (std::size_t i = 0; i < listed.size(); ++i) {
        const double degree = has_degrees ? degrees[i] : static_cast<double>(i);
        if (degree >= 0 && degree < static_cast<double>(series.size()) && degree == std::floor(degree))
            series[static_cast<std::size_t>(degree)] = listed[i];
    }
    if (const auto gap = std::ranges::find_if(series, [](double value) { return std::isnan(value); });
        gap != series.end())
        table["file"].fail(fmt::format("has no row for index {}", gap - series.begin()));

    std::vector<double> from_moments = series;
    for (std::size_t l = 0; l < series.size(); ++l) from_moments[l] *= static_cast<double>(2 * l + 1);
    if (const Field given = table["series"])
        return given.word({"coefficients", "moments"}) == "moments" ? from_moments : series;
    if (begins_with_any(name_in(file.heading(place)), {"mom", "pmom", "chi"})) return from_moments;
    if (has_degrees || series.size() > most_legendre_terms) return series;
    const bool are_moments = is_nowhere_negative(from_moments);
    file.warn(fmt::format("its one column is taken as {}. The key series sets that",
                          are_moments ? "moments, as libRadtran and DISORT give them"
                                      : "coefficients, since as moments it would be negative at some angle"));
    return are_moments ? from_moments : series;
}

}  // namespace airlight
