#include "airlight/scene.hpp"
#include "fuzz/target.hpp"

/// The decoding of text, and tables with their headings, as each kind of key reads them.
void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    folder.write("table.csv", bytes);
    const std::array uses = {"density = { type = 'table', file = 'table.csv' }",
                             "scattering_per_km = { file = 'table.csv' }",
                             "phase = { type = 'table', file = 'table.csv', column = 2 }",
                             "phase = { type = 'legendre', file = 'table.csv' }"};
    parse_scene(std::string("[atmosphere]\npreset = 'none'\n[[atmosphere.constituent]]\n") +
                    uses.at(bytes.size() % uses.size()),
                {}, folder / "a.toml");
}
