#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace airlight {

struct CsvRow {
    int line = 0;
    std::vector<double> cells;  ///< NaN stands for a remark, in a column that holds those
};

struct CsvTable {
    std::size_t columns() const { return rows.front().cells.size(); }

    std::vector<std::string> headings;  ///< One for each column. They are empty if the file gives none
    std::vector<CsvRow> rows;           ///< One at least, and all equally long
    std::vector<std::string> titles;    ///< Every line above the numbers, comments too
};

/// Reads columns of numbers, split by commas, semicolons, tabs or spaces. Decimal commas serve where they do not also
/// split the columns. Titles, comments and empty rows are passed over. The headings are those of the last line above
/// the numbers that has one for each column, even if it is a comment.
CsvTable read_csv(const std::filesystem::path& file, std::size_t most_rows = SIZE_MAX);

}  // namespace airlight
