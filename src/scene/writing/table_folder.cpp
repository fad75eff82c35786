#include "scene/writing/table_folder.hpp"

#include <nlohmann/json.hpp>

#include "files/output_file.hpp"

namespace airlight {

std::vector<std::string> write_table_folder(const Scene& scene, const std::map<std::string, Image>& tables,
                                            const std::filesystem::path& folder) {
    using Manifest = nlohmann::ordered_json;
    make_folder(folder);
    std::vector<std::string> files;
    Manifest manifest = {{"format_version", 1}, {"version", AIRLIGHT_VERSION}, {"tables", Manifest::object()}};
    for (const auto& [name, table] : tables) {
        write_exr(table, folder / files.emplace_back(name + ".exr"));
        manifest["tables"][name] = {{"size", {table.width, table.height, 1}},
                                    {"exr", {files.back()}},
                                    {"scale", 1},
                                    {"power", 1},
                                    {"unit", header_text(table, "unit")},
                                    {"mapping", header_text(table, "mapping")}};
    }
    manifest["scene"] = to_toml(scene);
    write_whole(folder / files.emplace_back("manifest.json"),
                manifest.dump(2, ' ', false, Manifest::error_handler_t::replace) + "\n");
    return files;
}

}  // namespace airlight
