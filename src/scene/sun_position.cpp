#include "scene/sun_position.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <regex>

#include <cctz/time_zone.h>
#include <erfa.h>
#include <erfam.h>
#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/system.hpp"
#include "files/text_file.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

/// The groups of a pattern, as text. There are none if it does not match.
std::vector<std::string> groups_of(const std::string& text, const char* pattern) {
    const std::string tidy = lower_case(trim(text));
    std::smatch match;
    if (tidy.size() > 40 || !std::regex_match(tidy, match, std::regex(pattern))) return {};
    return {match.begin() + 1, match.end()};
}

int whole_number(const std::string& digits) { return digits.empty() ? 0 : std::stoi(digits); }

/// The year, the month and the day.
std::array<int, 3> calendar_day(const std::string& date) {
    if (const auto day = groups_of(date, R"((\d{4})[-/.](\d\d?)[-/.](\d\d?))"); !day.empty())
        return {whole_number(day[0]), whole_number(day[1]), whole_number(day[2])};
    if (const auto day = groups_of(date, R"((\d\d?)([-/.])(\d\d?)\2(\d{4}))"); !day.empty()) {
        const int first = whole_number(day[0]);
        const int second = whole_number(day[2]);
        if (day[1] == "." || first > 12 || first == second) return {whole_number(day[3]), second, first};
        if (second > 12) return {whole_number(day[3]), first, second};
    }
    const auto day = groups_of(date, R"((?:(\d\d?)[ -])?([a-z]{3})[a-z]*\.?(?: (\d\d?))?,?[ -](\d{4}))");
    const std::size_t month =
        day.empty() ? std::string::npos : std::string("jan feb mar apr may jun jul aug sep oct nov dec").find(day[1]);
    if (month != std::string::npos && day[0].empty() != day[2].empty())
        return {whole_number(day[3]), static_cast<int>(month / 4 + 1), whole_number(day[0] + day[2])};
    throw Error(fmt::format("is unclear as '{:.60}'. Give the year, the month and the day, as in 2026-06-21", date));
}

/// The packages carry their own copy, for systems that have none.
std::filesystem::path zones_folder() {
    if (const char* given = std::getenv("TZDIR")) return given;
    std::error_code ignored;
    return std::filesystem::exists("/usr/share/zoneinfo/UTC", ignored) ? "/usr/share/zoneinfo"
                                                                       : own_folder() / "zoneinfo";
}

/// The zone's file, in whatever letter case its name was typed.
std::string zone_file(const std::string& name) {
    std::filesystem::path place = zones_folder();
    std::error_code ignored;
    for (const std::filesystem::path& step : std::filesystem::path(lower_case(trim(name)))) {
        const std::filesystem::directory_iterator entries(place, ignored);
        const auto found = std::find_if(begin(entries), end(entries), [&](const auto& entry) {
            return lower_case(entry.path().filename().string()) == step.string();
        });
        if (found == end(entries)) return "";
        place = found->path();
    }
    // CCTZ takes a name as a whole path only if it opens with a slash. On Windows, //?/C:/ is such a form of C:/.
    place = absolute(place);
    const std::string path = place.generic_string();
    return is_regular_file(place, ignored) ? (path.starts_with('/') ? path : "//?/" + path) : "";
}

cctz::time_zone zone_named(const std::string& name) {
    const auto offset = groups_of(name, R"((?:z|utc|gmt)? ?(?:([+-]?)(\d\d?)(?::?([0-5]\d)|[.,](\d\d?))?)?)");
    if (!offset.empty() && whole_number(offset[1]) <= 14) {
        const int minutes = 60 * whole_number(offset[1]) + whole_number(offset[2]) +
                            60 * whole_number((offset[3] + "00").substr(0, 2)) / 100;
        return cctz::fixed_time_zone(std::chrono::minutes(offset[0] == "-" ? -minutes : minutes));
    }
    cctz::time_zone zone;
    const std::string file = zone_file(name);
    if (!file.empty() && cctz::load_time_zone(file, &zone)) return zone;
    throw Error(fmt::format(
        "has the time_zone '{:.60}', which is neither an offset such as -04:00 nor a name such as Europe/Oslo", name));
}

}  // namespace

double utc_seconds(const std::string& date, const std::string& time, const std::string& zone) {
    const auto [year, month, day] = calendar_day(date);
    const auto clock = groups_of(time, R"((\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d*)?)? ?(?:([ap])m)?)");
    int hour = clock.empty() ? 24 : whole_number(clock[0]);
    if (hour > 23 || (hour > 12 && !clock[3].empty()))
        throw Error(fmt::format("has the time '{:.60}', which is not one such as 18:30", time));
    if (!clock[3].empty()) hour = hour % 12 + (clock[3] == "p" ? 12 : 0);

    const cctz::civil_second local(year, month, day, hour, whole_number(clock[1]), whole_number(clock[2]));
    if (local.month() != month || local.day() != day) throw Error("is not in the calendar");
    if (local.year() < 1800 || local.year() > 2200) throw Error("must lie between the years 1800 and 2200");
    const cctz::time_zone::civil_lookup found = zone_named(zone).lookup(local);
    if (found.kind != cctz::time_zone::civil_lookup::UNIQUE) {
        throw Error(fmt::format("has a time that {} as the clocks change. Give time_zone as an offset, such as +02:00",
                                found.kind == cctz::time_zone::civil_lookup::SKIPPED ? "is skipped" : "comes twice"));
    }
    return static_cast<double>(found.pre.time_since_epoch().count());
}

// NOLINTBEGIN(modernize-avoid-c-arrays): ERFA takes them
SunAngles sun_angles(double utc_seconds, double latitude_deg, double longitude_deg) {
    constexpr double julian_1970 = 2440587.5;
    constexpr double dynamical_lead_s = 69;  // the sun moves 0.001° along the ecliptic in 90 s
    const double days = utc_seconds / ERFA_DAYSEC;
    const double dynamical = days + dynamical_lead_s / ERFA_DAYSEC;
    double earth[2][3];
    double barycentric[2][3];
    double to_terrestrial[3][3];
    eraEpv00(julian_1970, dynamical, earth, barycentric);
    eraC2t00b(julian_1970, dynamical, julian_1970, days, 0, 0, to_terrestrial);
    const double light_days = eraPm(earth[0]) / ERFA_DC;  // for the aberration
    double sun[3];
    for (int i = 0; i < 3; ++i) sun[i] = light_days * earth[1][i] - earth[0][i];
    eraRxp(to_terrestrial, sun, sun);

    double longitude = 0;
    double declination = 0;
    double azimuth = 0;
    double elevation = 0;
    eraC2s(sun, &longitude, &declination);
    eraHd2ae(radians(longitude_deg) - longitude, declination, radians(latitude_deg), &azimuth, &elevation);
    const double parallax = 6378137 / ERFA_DAU * std::cos(elevation);
    return {std::max((elevation - parallax) / radians(1), -90.0), azimuth / radians(1)};
}
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace airlight
