#include "files/csv.hpp"
#include "fuzz/target.hpp"

/// The decoding of text, and CSV.
void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    read_csv_pairs(folder.write("table.csv", bytes));
}
