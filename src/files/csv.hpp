#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

namespace airlight {

struct CsvRow {
    int line = 0;
    double x = 0;
    double y = 0;
};

/// Reads two columns of numbers, split by commas, semicolons, tabs or spaces. Decimal commas serve where they do not
/// also split the columns. Titles and headers above the numbers, # comments and empty rows are passed over.
/// x is the first column, unless the header names only the second as a wavelength, altitude, angle or index.
std::vector<CsvRow> read_csv_pairs(const std::filesystem::path& file, std::size_t most_rows = SIZE_MAX);

}  // namespace airlight
