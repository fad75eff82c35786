#include "airlight/import.hpp"
#include "fuzz/target.hpp"

void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    import_file(folder.write("actors.txt", bytes));
}
