#include <cmath>
#include <map>
#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/elevation/elevation_file.hpp"

/// Esri's ASCII grid: lines of a key and a number, and then the heights, row by row from the north.
namespace airlight {
namespace {

/// Plain ASCII is not decoded, since a grid may be far larger than other text.
std::string text_of_grid(const std::filesystem::path& file) {
    const std::string start = read_start(file, 2);
    const bool is_plain = std::ranges::all_of(start, [](unsigned char c) { return c > 0 && c < 128; });
    return is_plain ? read_bytes(file) : read_text(file);
}

/// The size in the last UNIT["name", size] of some well-known text.
std::optional<double> last_unit_in(std::string_view text) {
    const std::size_t comma = text.find(',', text.rfind("unit["));
    if (comma == std::string_view::npos) return std::nullopt;
    text.remove_prefix(comma + 1);
    return to_number(trim(text.substr(0, text.find_first_of(",]"))));
}

/// ArcInfo's older .prj has lines such as "Units FEET".
std::optional<double> unit_after(std::string_view text, std::string_view key) {
    while (!text.empty()) {
        if (next_word(text) == key) return height_unit_named(next_word(text));
    }
    return std::nullopt;
}

/// The grid does not give its units, but the .prj beside it may. No map in metres has such small cells near its origin.
void place_by_prj(std::filesystem::path file, double west, MapGrid map, ElevationFile& grid) {
    const std::string text = lower_case(read_start(file.replace_extension(".prj"), 16384));
    const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
    const std::size_t vertical =
        std::min({text.find("vertcs"), text.find("vert_cs"), text.find("vertcrs"), text.size()});
    const bool in_degrees = text.empty()
                                ? std::abs(west) <= 360 && std::abs(map.middle_north) <= 90 && map.across[0] < 0.02
                                : !has("proj") || has("geographic");
    if (has("pseudo-mercator") || has("mercator_auxiliary_sphere")) map.kind = MapGrid::Kind::mercator;
    if (in_degrees) map.kind = MapGrid::Kind::geographic;
    if (!in_degrees) map.unit = last_unit_in(text.substr(0, vertical)).value_or(unit_after(text, "units").value_or(1));
    const std::optional<double> height = vertical < text.size() ? last_unit_in(text) : unit_after(text, "zunits");
    grid.metres_per_unit = height.value_or(1);
    map.names_height_unit = height.has_value();
    grid.place_on_map(map);
}

}  // namespace

ElevationFile open_ascii_grid(const std::filesystem::path& file) {
    const auto fail = [name = file.string()](const std::string& why) {
        return Error(fmt::format("cannot read {}: {}", name, why));
    };
    const auto text = std::make_shared<const std::string>(text_of_grid(file));
    std::string_view heights = *text;
    std::map<std::string, double> header;
    for (std::string_view rest = heights;; heights = rest) {
        const std::string_view key = next_word(rest);
        if (key.empty() || to_number(key)) break;
        const std::optional<double> value = to_number(next_word(rest));
        if (!value) throw fail(fmt::format("its header has no number after '{:.40}'", key));
        header[lower_case(key)] = *value;
    }
    const double count = header["ncols"] * header["nrows"];
    if (!(header["ncols"] >= 1 && header["nrows"] >= 1)) throw fail("an ASCII grid must begin with ncols and nrows");
    if (count > static_cast<double>(std::min<std::size_t>(heights.size(), INT32_MAX)))
        throw fail("it is cut short, or ncols or nrows is too large");

    ElevationFile grid{static_cast<int>(header["ncols"]), static_cast<int>(header["nrows"])};
    grid.is_elevation_model = true;
    if (header.contains("nodata_value")) grid.no_data = header["nodata_value"];
    const double east = header["cellsize"] + header["dx"];
    const double north = header["cellsize"] + header["dy"];
    const double south = header["yllcorner"] + header["yllcenter"];
    place_by_prj(file, header["xllcorner"] + header["xllcenter"],
                 {.across = {east, 0}, .down = {0, -north}, .middle_north = south + north * grid.rows / 2}, grid);
    grid.read_rows = [text, heights, fail, columns = grid.columns,
                      rows = grid.rows](const ElevationFile::TakeRow& take) {
        std::string_view rest = heights;
        std::vector<float> row(columns);
        for (int y = 0; y < rows; ++y) {
            for (float& height : row) {
                const std::string_view word = next_word(rest);
                if (word.empty()) throw fail(fmt::format("it is cut short, in row {} of {}", y + 1, rows));
                const std::optional<double> value = to_number(word);
                if (!value) throw fail(fmt::format("row {} holds '{:.40}', which is no number", y + 1, word));
                height = static_cast<float>(std::clamp(*value, -3e38, 3e38));
            }
            take(y, row.data());
        }
        if (to_number(next_word(rest))) throw fail("it holds more heights than ncols × nrows");
    };
    return grid;
}

}  // namespace airlight
