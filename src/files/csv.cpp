#include "files/csv.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <sstream>
#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>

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

/// Columns that are lined up by both tabs and spaces. One space before three digits may split thousands instead.
std::optional<Cells> split_at_blanks(std::string_view line) {
    Cells cells;
    for (std::string_view rest = line, word; !(word = next_word(rest)).empty();) {
        const auto at = static_cast<std::size_t>(word.data() - line.data());
        const bool may_be_thousands = at >= 2 && line[at - 1] == ' ' && std::isdigit(line[at - 2] & 0x7f) != 0 &&
                                      std::min(word.find_first_not_of("0123456789"), word.size()) == 3;
        if (!to_number(word) || may_be_thousands) return std::nullopt;
        cells.emplace_back(word);
    }
    return cells;
}

std::ptrdiff_t count_numbers(const Cells& cells) {
    return std::ranges::count_if(cells, [](const std::string& cell) { return to_number(cell).has_value(); });
}

/// A remark may hold another delimiter than its row's, so one that sets two numbers apart comes first.
Cells split(std::string_view line) {
    if (line.find('\t') != std::string_view::npos) {
        const std::optional<Cells> words = split_at_blanks(line);
        if (words && words->size() > split_at(line, '\t').size()) return *words;
    }
    for (const char delimiter : {';', '\t', '|', ','}) {
        if (Cells cells = split_at(line, delimiter); count_numbers(cells) >= 2) return cells;
    }
    for (const char delimiter : {';', '\t', '|', ',', ' '}) {
        Cells cells = split_at(line, delimiter);
        if (cells.size() != 1) return cells;
    }
    return {std::string(line)};
}

/// A spreadsheet's errors begin with # too, and a row that holds one must not vanish.
std::string_view without_comment(std::string_view line) {
    const std::string_view rest = line.substr(std::min(line.find('#'), line.size()));
    for (const char* error : {"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
        if (rest.starts_with(error)) return line;
    }
    return trim(line).starts_with('!') ? "" : line.substr(0, line.size() - rest.size());
}

/// Split at spaces, "altitude (km)" would be two headings.
Cells headings_in(std::string_view typed) {
    std::string line(typed.substr(std::min(typed.find_first_not_of("#! \t"), typed.size())));
    for (const auto& [wide, plain] : {std::pair("（", "("), {"）", ")"}}) {
        for (std::size_t at = line.find(wide); at != std::string::npos; at = line.find(wide, at))
            line.replace(at, 3, plain);
    }
    Cells headings;
    for (const std::string& cell : line.empty() ? Cells() : split(line)) {
        if (cell.empty()) continue;
        const auto count = [&](const char* marks) {
            return std::ranges::count_if(headings.back(), [&](char c) { return c == marks[0] || c == marks[1]; });
        };
        const bool is_by_spaces = line.find_first_of(",;\t|") == std::string::npos;
        if (!headings.empty() &&
            ((is_by_spaces && (cell.starts_with('(') || cell.starts_with('['))) || count("([") > count(")]"))) {
            headings.back() += " " + cell;
        } else {
            headings.push_back(cell);
        }
    }
    return headings;
}

/// Of a line such as "two columns: height above ground (m) and extinction (1/km)", in which a unit ends each heading.
Cells headings_by_units(std::string_view line) {
    Cells headings;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
        if (line[i] == '(' || line[i] == '[') ++depth;
        if (depth == 0 && std::string_view("#!,;:").find(line[i]) != std::string_view::npos) start = i + 1;
        if ((line[i] != ')' && line[i] != ']') || --depth != 0) continue;
        std::string_view heading = trim(line.substr(start, i + 1 - start));
        if (heading.starts_with("and ")) heading.remove_prefix(4);
        if (heading.find_first_of("([") == 0) return {};
        headings.emplace_back(heading);
        start = i + 1;
    }
    return headings.size() >= 2 && trim(line.substr(start)).empty() ? headings : Cells();
}

bool lacks_a_cell(std::string_view line) {
    constexpr std::string_view delimiters = ",;|";
    const bool at_start = delimiters.find(line.front()) != std::string_view::npos;
    return (at_start || delimiters.find(line.back()) != std::string_view::npos) &&
           to_number(line.substr(at_start ? 1 : 0, line.size() - 1));
}

/// As in 5,000, and not as in 0,500 or 5,25.
bool may_split_thousands(std::string_view number) {
    if (number.starts_with('-')) number.remove_prefix(1);
    const std::size_t comma = number.find(',');
    return comma >= 1 && comma <= 3 && number.front() != '0' && number.size() == comma + 4 &&
           number.find_first_not_of("0123456789,") == std::string_view::npos;
}

class CsvReader {
public:
    explicit CsvReader(std::string name) : name_(std::move(name)) {}

    void add(const std::string& whole_line, int number) {
        const std::string_view line = trim(without_comment(whole_line));
        Cells cells = line.empty() || line.starts_with("```") ? Cells() : split(line);
        drop_blank_columns(cells);
        if (table.rows.empty() && (cells.empty() || is_title(cells, line))) {
            table.titles.push_back(whole_line);
            if (cells.size() >= 2 && cells.size() < header_cells_ && add_sparse_units(line)) return;
            add_headings(headings_in(cells.empty() ? whole_line : line),
                         cells.size() == header_cells_ && !cells.empty());
            if (cells.empty() || line.find_first_of(",;\t|") == std::string_view::npos)
                add_headings(headings_by_units(whole_line), false);
            if (!cells.empty()) header_cells_ = cells.size();
            return;
        }
        if (cells.empty()) return;
        if (table.rows.empty()) start(cells, line, number);
        CsvRow row{number, std::vector<double>(holds_numbers_.size(), NAN)};
        for (std::size_t i = 0; i < std::max(cells.size(), row.cells.size()); ++i) {
            const std::optional<double> value = i < cells.size() ? to_number(cells[i]) : std::nullopt;
            const bool wanted = i < row.cells.size() && holds_numbers_[i];
            if (wanted ? !value : i >= row.cells.size() && (value || i >= header_cells_)) refuse(line, number);
            if (!wanted && value && i < 2) refuse(first_line_, table.rows.front().line);  // it was no remark
            if (!wanted) continue;
            row.cells[i] = *value;
            decimal_point_ = decimal_point_ || cells[i].find('.') != std::string::npos;
            if (cells[i].find(',') == std::string::npos) continue;
            decimal_comma_ = true;
            comma_is_settled_ = comma_is_settled_ || !may_split_thousands(cells[i]);
        }
        if (decimal_point_ && decimal_comma_) {
            throw Error(fmt::format(
                "{}:{}: numbers hold both points and commas. Save them without thousands separators", name_, number));
        }
        table.rows.push_back(std::move(row));
    }

    /// Once every row is read.
    void check_commas() const {
        if (!decimal_comma_ || comma_is_settled_) return;
        throw Error(
            fmt::format("{}: each comma in its numbers may split thousands or begin decimals. Save them without "
                        "thousands separators, or with decimal points",
                        name_));
    }

    CsvTable table;

private:
    /// A column is blank if it is so in the header, or in the first row where there is no header.
    void drop_blank_columns(Cells& cells) {
        if (table.rows.empty() && !cells.empty() && (count_numbers(cells) == 0 || header_cells_ < 2))
            first_cells_ = cells;
        for (std::size_t i = std::min(cells.size(), first_cells_.size()); i-- > 0;) {
            if (cells[i].empty() && first_cells_[i].empty())
                cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(i));
        }
    }

    /// A title may open with a number ("2024 survey"), and a header may have numbers after its first heading. Any other
    /// line that is mostly numbers is a row, however broken.
    bool is_title(const Cells& cells, std::string_view line) const {
        if (cells.size() == 1) return !to_number(cells[0]) && !lacks_a_cell(line);
        const std::ptrdiff_t numbers = count_numbers(cells);
        if (cells.size() == 2 || cells.size() == header_cells_) return numbers == 0;
        return !to_number(cells[0]) || (!to_number(cells[1]) && 2 * numbers < std::ssize(cells));
    }

    /// A row straight under a header holds its units, if it is the shorter or gives no unit in brackets after a name.
    void add_headings(Cells headings, bool follows_header) {
        if (headings.empty()) return;
        const auto joined = [](const Cells& cells) { return fmt::format("{}", fmt::join(cells, "")); };
        const auto has_own_unit = [](const std::string& cell) {
            return cell.find_first_of("([", 1) != std::string::npos;
        };
        if (follows_header && !above_.empty() && above_.back().size() == headings.size() &&
            (joined(headings).size() < joined(above_.back()).size() || std::ranges::none_of(headings, has_own_unit))) {
            for (std::size_t i = 0; i < headings.size(); ++i) {
                if (above_.back()[i].find_first_of("([") != std::string::npos || headings[i] == "-") continue;
                const bool has_brackets = headings[i].find_first_of("([") == 0;
                above_.back()[i] += has_brackets ? " " + headings[i] : " (" + headings[i] + ")";
            }
        } else {
            above_.push_back(std::move(headings));
        }
    }

    /// A row of units may leave some cells empty.
    bool add_sparse_units(std::string_view line) {
        const char delimiter = line.find(';') != std::string_view::npos ? ';' : ',';
        Cells units(1);
        for (const char c : line) {
            if (c == delimiter) {
                units.emplace_back();
            } else {
                units.back() += c;
            }
        }
        if (units.size() != header_cells_) return false;
        for (std::string& unit : units) unit = trim(unit).empty() ? "-" : std::string(trim(unit));
        add_headings(std::move(units), true);
        return true;
    }

    /// Columns of remarks, which the header has too, say nothing of the numbers.
    void start(Cells cells, std::string_view line, int number) {
        const bool has_header = cells.size() <= header_cells_;
        while (cells.size() > 2 && has_header && !to_number(cells.back())) cells.pop_back();
        const bool has_remarks = has_header && count_numbers(cells) >= 2;
        for (const std::string& cell : cells) holds_numbers_.push_back(!has_remarks || to_number(cell));
        first_line_ = line;
        if (cells.size() == 1 && header_cells_ == 2 && lacks_a_cell(line)) {
            holds_numbers_.push_back(true);
            refuse(line, number);
        }
        table.headings.resize(cells.size());
        for (const Cells& headings : above_) {
            if (headings.size() == cells.size() || (has_header && headings.size() == header_cells_))
                std::copy_n(headings.begin(), cells.size(), table.headings.begin());
        }
    }

    [[noreturn]] void refuse(std::string_view line, int number) const {
        const auto count = line == first_line_ ? std::ssize(holds_numbers_) : std::ranges::count(holds_numbers_, true);
        throw Error(fmt::format(
            "{}:{}: expected {}, but found '{:.60}'", name_, number,
            count > 2 ? fmt::format("{} numbers", count) : (count == 2 ? "two numbers" : "one number"), line));
    }

    std::string name_;
    std::vector<Cells> above_;
    Cells first_cells_;
    std::string first_line_;
    std::size_t header_cells_ = 0;
    std::vector<bool> holds_numbers_;
    bool decimal_point_ = false;
    bool decimal_comma_ = false;
    bool comma_is_settled_ = false;  ///< Whether some number shows that it is a decimal one
};

}  // namespace

CsvTable read_csv(const std::filesystem::path& file, std::size_t most_rows) {
    std::istringstream text(read_text(file));
    CsvReader reader(file.string());
    std::string line;
    for (int number = 1; std::getline(text, line); ++number) {
        if (line.size() > longest_line)
            throw Error(fmt::format("{}:{}: a line may hold {} bytes at most", file.string(), number, longest_line));
        reader.add(line, number);
        if (static_cast<std::size_t>(number) / 4 > most_rows || reader.table.rows.size() > most_rows)
            throw Error(fmt::format("{}: a table may have {} rows at most", file.string(), most_rows));
    }
    if (reader.table.rows.empty()) throw Error(fmt::format("{}: there is no row of numbers", file.string()));
    reader.check_commas();
    return std::move(reader.table);
}

}  // namespace airlight
