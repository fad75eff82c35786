#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/image.hpp"
#include "airlight/scene.hpp"
#include "files/text_file.hpp"
#include "image/stored_image.hpp"
#include "scene/reading/filled_in.hpp"
#include "scene/reading/overrides.hpp"
#include "scene/reading/reader.hpp"
#include "scene/reading/toml_source.hpp"
#include "scene/schema/presets.hpp"

namespace airlight {
namespace {

std::string preset_of(const toml::table& root) {
    return lower_case(trim(root["atmosphere"]["preset"].value_or(preset_names().front())));
}

/// Gives each table the keys of the preset's table that it lacks. A value is never a blend of the two.
void fill_from_preset(toml::table& root) {
    const std::string name = preset_of(root);
    toml::table preset = toml::parse(preset_text(name), "preset " + name);
    for (auto&& [heading, defaults] : preset) {
        toml::table* table = root.insert(heading, toml::table()).first->second.as_table();
        if (table == nullptr) continue;  // the reader will say what is wrong
        for (auto&& [key, value] : *defaults.as_table()) table->insert(key, std::move(value));
    }
}

/// Releases 1 and 2 wrote out wavelengths for the GPU, which now has three of its own. They also wrote 3 transparent
/// layers, which was the most that there could be.
toml::table migrated(toml::table root) {
    if (toml::table* realtime = root["realtime"].as_table()) {
        const bool is_old = realtime->contains("three_wavelengths_nm") ||
                            (realtime->contains("table_format") && !realtime->contains("light_probes"));
        if (is_old && (*realtime)["transparent_layers"] == 3) realtime->erase("transparent_layers");
        realtime->erase("wavelengths_nm");
        realtime->erase("three_wavelengths_nm");
        if ((*realtime)["colour"] == "four_wavelengths") realtime->insert_or_assign("colour", "three_wavelengths");
    }
    return root;
}

/// So that an override can change one of its items.
void write_default_list(toml::table& root, const std::string& key) {
    const toml::table defaults =
        toml::parse(to_toml(parse_scene("", {"axes=" + root["axes"].value_or<std::string>("z_up")})));
    if (const toml::array* list = defaults.at_path(key).as_array()) {
        std::ostringstream text;
        text << *list;
        Override(key + "=" + text.str()).apply(root);
    }
}

toml::table scene_table(std::string_view text, const std::vector<std::string>& overrides,
                        const std::filesystem::path& file) {
    toml::table root = migrated(parse_toml(text, file.string()));
    const std::vector<Override> changes(overrides.begin(), overrides.end());

    // The preset is settled first, so that other overrides can reach into its constituents.
    const auto picks_preset = [](const Override& change) {
        return change.sets({"atmosphere", "preset"}) || change.sets({"atmosphere"});
    };
    const std::string own_preset = preset_of(root);
    const bool filled_in =
        !changes.empty() && forget_restated_defaults(root, file, std::ranges::any_of(changes, picks_preset));
    for (const Override& change : changes) {
        if (picks_preset(change)) change.apply(root);
    }
    const toml::node* listed = root["atmosphere"]["constituent"].node();
    const auto lists_others = [](const Override& change) { return change.sets({"atmosphere", "constituent"}); };
    if (filled_in && preset_of(root) != own_preset && listed != nullptr && !Override::made(*listed) &&
        std::ranges::none_of(changes, lists_others)) {
        throw Error(fmt::format(
            "{0} has constituents of its own, so atmosphere.preset={1} would not change its air. To replace them, "
            "set 'atmosphere={{ preset = \"{1}\" }}'",
            file.string(), preset_of(root)));
    }
    fill_from_preset(root);
    for (const Override& change : changes) {
        if (const std::string list = change.missing_list(root); !list.empty()) write_default_list(root, list);
        if (!picks_preset(change)) change.apply(root);
    }
    fill_from_preset(root);  // again, for any table that an override replaced whole
    return root;
}

}  // namespace

Scene parse_scene(std::string_view text, const std::vector<std::string>& overrides, const std::filesystem::path& file) {
    const toml::table root = scene_table(text, overrides, file);
    Scene scene = read_scene(Field(root, file));
    scene.sources.push_back(std::filesystem::absolute(file));
    return scene;
}

bool has_shorthands(std::string_view text, const std::vector<std::string>& overrides) {
    const toml::table root = scene_table(text, overrides, "scene");
    const auto keys = {"sun.date",
                       "sun.direction",
                       "camera.forward",
                       "camera.vertical_fov_deg",
                       "planet.placement",
                       "atmosphere.visibility_km",
                       "atmosphere.aerosol_optical_depth"};
    return std::any_of(keys.begin(), keys.end(), [&](const char* key) { return static_cast<bool>(root.at_path(key)); });
}

Scene parse_recorded_scene(std::string_view text, const std::filesystem::path& folder) {
    const toml::table root = migrated(parse_toml(text, "the image's header"));
    return read_scene(Field(root, folder / "the image's header"), false);
}

std::string read_scene_text(const std::filesystem::path& file) {
    if (lower_case(file.extension().string()) != ".exr") return read_text(file);
    std::string text = header_text({.metadata = read_header(file)}, "scene");
    if (text.empty()) throw Error(file.string() + " holds no scene. Only images that airlight wrote do");
    return text;
}

Scene load_scene(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
    return parse_scene(read_scene_text(file), overrides, file);
}

Scene checked(const Scene& scene) {
    Scene copy = parse_scene(to_toml(scene));
    copy.warnings = scene.warnings;
    copy.sources = scene.sources;
    return copy;
}

}  // namespace airlight
