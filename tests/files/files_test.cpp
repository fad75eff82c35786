#include "files/csv.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"

namespace airlight::test {

using namespace std::string_literals;

TEST_CASE("text reads the same however it was saved", "[files]") {
    const std::string bytes =
        GENERATE("é\nb"s, "\xef\xbb\xbfé\r\nb"s, "\xe9\rb"s, "\xff\xfe\xe9\0\r\0\n\0b\0"s, "\xfe\xff\0\xe9\0\n\0b"s);
    const Folder folder;
    CHECK(read_text(folder.write("a", bytes)) == "é\nb");
}

TEST_CASE("a table reads the same from any spreadsheet", "[files]") {
    const std::string text =
        GENERATE("400,0.5\n500,1.5"s, "nm;value\r\n400;0,5\r\n500;1,5\r\n;\r\n"s, "# note\n400\t0.5\n\n500\t1.5\n"s,
                 "\"nm\",\"value\"\n\"400\",\"0.5\"\n\"500\",\"1.5\"\n"s, "  400   5e-1\n  500   1.5E0\n"s);
    const Folder folder;
    const std::vector<CsvRow> rows = read_csv(folder.write("a.csv", text)).rows;
    REQUIRE(rows.size() == 2);
    CHECK((rows[0].cells == std::vector{400.0, 0.5} && rows[1].cells == std::vector{500.0, 1.5}));
}

TEST_CASE("a broken row of a table is named, never skipped", "[files]") {
    const Folder folder;
    const std::string start = GENERATE("400,1\n450,oops", "nm,value\n,1.5", "nm,value\n#VALUE!,1.5");
    CHECK_THROWS_WITH(read_csv(folder.write("a.csv", start + "\n500,2\n")), has("a.csv:2"));
}

TEST_CASE("text that Windows-1252 would garble is refused, and a column of remarks is passed over", "[files]") {
    const Folder folder;
    CHECK_THROWS_WITH(read_text(folder.write("mixed", "caf\xC3\xA9 \xE9")), has("Save it as UTF-8"));
    CHECK_THROWS_WITH(read_text(folder.write("chinese", "# \xBD\xE7\xBF\xB0")), has("Save it as UTF-8"));
    CHECK(read_csv(folder.write("notes.csv", "nm,value,note\n400,2,fine\n500,3,\n")).rows.back().cells.back() == 3);
    CHECK_THROWS_WITH(read_csv(folder.write("three.csv", "nm,a\n400,2\n500,2,7\n")), has("expected two numbers"));
}

TEST_CASE("checking an output changes nothing, and writing leaves only the file", "[files]") {
    const Folder folder;
    check_writable(folder.write("a", "old"));
    check_writable(folder / "b");
    CHECK(folder.read("a") == "old");
    write_whole(folder / "a", "new");
    CHECK(folder.read("a") == "new");
    CHECK(std::distance(std::filesystem::directory_iterator(folder / ""), {}) == 1);
    CHECK_THROWS_WITH(check_writable(folder / "missing/a"), has("missing"));
    CHECK_THROWS(check_writable(folder / ""));
}

}  // namespace airlight::test
