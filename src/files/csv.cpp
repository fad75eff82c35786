#include "files/csv.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>
#include <string>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

constexpr std::size_t longest_line = 65536;

using Cells = std::vector<std::string>;

/// Splits at each delimiter outside quotes. Empty cells at either end are dropped, as spreadsheets leave them there.
Cells split_at(std::string_view line, char delimiter) {
    Cells cells(1);
    bool quoted = false;
    for (const char c : line) {
        if (c == '"') {
            quoted = !quoted;
        } else if (c != delimiter || quoted) {
            cells.back() += c;
        } else if (delimiter != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) cell = std::string(trim(cell));
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    cells.erase(cells.begin(), std::find_if(cells.begin(), cells.end(), [](auto& cell) { return !cell.empty(); }));
    return cells;
}

Cells split(std::string_view line) {
    for (const char delimiter : {';', '\t', '|', ',', ' '}) {
        Cells cells = split_at(line, delimiter);
        if (cells.size() != 1) return cells;
    }
    return {std::string(line)};
}

std::optional<double> to_number(std::string cell) {
    constexpr std::string_view minus_sign = "\xE2\x88\x92";
    if (cell.starts_with(minus_sign)) cell.replace(0, minus_sign.size(), 1, '-');
    std::replace(cell.begin(), cell.end(), ',', '.');
    const char* end = cell.data() + cell.size();
    double value = 0;
    const auto result = std::from_chars(cell.data() + (cell.starts_with('+') ? 1 : 0), end, value);
    return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// A spreadsheet's errors begin with # too, and a row that holds one must not vanish.
std::string_view without_comment(std::string_view line) {
    const std::string_view rest = line.substr(std::min(line.find('#'), line.size()));
    for (const char* error : {"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
        if (rest.starts_with(error)) return line;
    }
    return line.substr(0, line.size() - rest.size());
}

bool names_an_axis(const std::string& heading) {
    const std::string name = lower_case(heading);
    const auto words = {"wavelength", "lambda", "altitude", "height", "angle", "theta", "index"};
    return std::any_of(words.begin(), words.end(), [&](const char* word) { return name.starts_with(word); });
}

}  // namespace

std::vector<CsvRow> read_csv_pairs(const std::filesystem::path& file, std::size_t most_rows) {
    std::istringstream text(read_text(file));
    std::vector<CsvRow> rows;
    std::size_t header_cells = 0;
    bool swapped = false;
    bool decimal_point = false;
    bool decimal_comma = false;
    const auto too_long = [&] {
        return Error(fmt::format("{}: a table may have {} rows at most", file.string(), most_rows));
    };
    std::string whole_line;
    for (int number = 1; std::getline(text, whole_line); ++number) {
        if (whole_line.size() > longest_line)
            throw Error(fmt::format("{}:{}: a line may hold {} bytes at most", file.string(), number, longest_line));
        if (static_cast<std::size_t>(number) / 4 > most_rows) throw too_long();
        const std::string_view line = trim(without_comment(whole_line));
        Cells cells = line.empty() || line.starts_with("```") ? Cells() : split(line);
        if (cells.empty()) continue;
        // A column of remarks, which the header has too, says nothing of the numbers.
        while (cells.size() > 2 && cells.size() <= header_cells && to_number(cells[0]) && !to_number(cells.back()))
            cells.pop_back();

        const std::optional<double> x = to_number(cells.front());
        const std::optional<double> y = to_number(cells.back());
        // A title may open with a number ("2024 survey"), and a header holds none.
        const bool is_title = cells.size() > 2 ? !x || !to_number(cells[1]) : !x && !y;
        const bool lacks_a_cell = cells.size() == 1 && to_number(std::string(line.substr(1)));
        if (rows.empty() && is_title && !lacks_a_cell) {
            header_cells = cells.size();
            swapped = cells.size() > 1 && names_an_axis(cells[1]) && !names_an_axis(cells[0]);
            continue;
        }
        if (cells.size() != 2 || !x || !y) {
            throw Error(fmt::format("{}:{}: expected two numbers, but found '{:.60}'", file.string(), number, line));
        }
        for (const std::string& cell : cells) {
            decimal_point = decimal_point || cell.find('.') != std::string::npos;
            decimal_comma = decimal_comma || cell.find(',') != std::string::npos;
        }
        if (decimal_point && decimal_comma) {
            throw Error(
                fmt::format("{}:{}: numbers hold both points and commas. Save them without thousands separators",
                            file.string(), number));
        }
        if (rows.size() == most_rows) throw too_long();
        rows.push_back({number, swapped ? *y : *x, swapped ? *x : *y});
    }
    if (rows.empty()) throw Error(fmt::format("{}: there is no row of two numbers", file.string()));
    return rows;
}

}  // namespace airlight
