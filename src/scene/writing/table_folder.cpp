#include "scene/writing/table_folder.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "airlight/error.hpp"
#include "files/output_file.hpp"
#include "files/signals.hpp"
#include "files/text_file.hpp"
#include "image/stored_image.hpp"

namespace airlight {

void check_bake_folder(const std::filesystem::path& folder, const std::string& method) {
    const std::filesystem::path file = folder / "manifest.json";
    make_folder(folder);
    check_writable(file);
    if (!exists(file)) return;
    const auto earlier = nlohmann::json::parse(read_text(file), nullptr, false, /*ignore_comments=*/true);
    if (!earlier.contains("format_version") || !earlier.contains("tables"))
        throw Error(fmt::format("{} is not from a bake, and would be lost. Name another folder", file.string()));
    for (const auto& table : earlier["tables"].items()) {
        const std::filesystem::path image = folder / (table.key() + ".exr");
        if (method != "reference" && exists(image) &&
            header_text({.metadata = read_header(image)}, "method") == "reference")
            throw Error(
                fmt::format("{} holds path-traced tables, which would be lost. Name another folder", folder.string()));
    }
}

std::vector<std::string> write_table_folder(const Scene& scene, const std::map<std::string, Image>& tables,
                                            const std::filesystem::path& folder) {
    using Manifest = nlohmann::ordered_json;
    const SignalHold hold;  // the manifest must match the tables
    make_folder(folder);
    std::vector<std::string> files;
    Manifest manifest = {{"format_version", 1}, {"version", AIRLIGHT_VERSION}, {"tables", Manifest::object()}};
    for (const auto& [name, table] : tables) {
        write_exr(table, folder / files.emplace_back(name + ".exr"));
        const auto slices = static_cast<int>(header_number(table, "slices", 1));
        manifest["tables"][name] = {{"size", {table.width, table.height / slices, slices}},
                                    {"exr", {files.back()}},
                                    {"scale", 1},
                                    {"power", 1},
                                    {"unit", header_text(table, "unit")},
                                    {"mapping", header_text(table, "mapping")}};
    }
    manifest["scene"] = to_toml(scene, folder);
    write_whole(folder / files.emplace_back("manifest.json"),
                manifest.dump(2, ' ', false, Manifest::error_handler_t::replace) + "\n");
    return files;
}

}  // namespace airlight
