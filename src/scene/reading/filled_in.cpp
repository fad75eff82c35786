#include "scene/reading/filled_in.hpp"

#include <iterator>
#include <string>

#include "airlight/error.hpp"
#include "scene/reading/reader.hpp"
#include "scene/schema/presets.hpp"

namespace airlight {
namespace {

using NodeView = toml::node_view<const toml::node>;

std::size_t count_values(const toml::table& table) {
    std::size_t count = 0;
    for (const auto& [key, value] : table) count += value.is_table() ? count_values(*value.as_table()) : 1;
    return count;
}

/// Whether it says nothing that the other does not. An earlier release wrote fewer keys.
bool restates(const toml::node& given, NodeView other) {
    if (const toml::table* table = given.as_table()) {
        for (const auto& [key, value] : *table) {
            if (!restates(value, other[key])) return false;
        }
        return other.is_table();
    }
    if (const toml::array* array = given.as_array()) {
        if (!other.is_array() || other.as_array()->size() != array->size()) return false;
        for (std::size_t i = 0; i < array->size(); ++i) {
            if (!restates((*array)[i], other[i])) return false;
        }
        return true;
    }
    if (given.is_number()) return given.value<double>() == other.value<double>();
    return NodeView(given).value<std::string>() == other.value<std::string>() &&
           given.value<bool>() == other.value<bool>();
}

/// Tables of keys stay, since some count by being there. So do the keys that the preset would otherwise fill.
void forget(const std::set<const toml::node*>& restated, toml::table& table, NodeView preset) {
    for (auto entry = table.begin(); entry != table.end();) {
        toml::node& value = entry->second;
        const NodeView of_preset = preset[entry->first];
        if (value.is_table()) forget(restated, *value.as_table(), of_preset);
        if (value.is_array_of_tables() && !of_preset) {
            for (toml::node& item : *value.as_array()) forget(restated, *item.as_table(), {});
        }
        entry = restated.contains(&value) && !of_preset ? table.erase(entry) : std::next(entry);
    }
}

void forget_preset(toml::table& root, const toml::table& preset, const std::string& name) {
    const toml::table filled = toml::parse(to_toml(parse_scene("", {"atmosphere.preset=" + name})));
    for (const auto& [heading, keys] : preset) {
        for (const auto& [key, unused] : *keys.as_table()) {
            const toml::node* given = root[heading][key].node();
            if (given != nullptr && restates(*given, filled[heading][key])) root[heading].as_table()->erase(key);
        }
    }
}

}  // namespace

bool forget_restated_defaults(toml::table& root, const std::filesystem::path& file, bool preset_changes) {
    if (!root.contains("format_version")) return false;
    const Field field(root, file);
    Scene scene;
    try {
        scene = read_scene(field, false);
    } catch (const Error&) {
        return false;  // the overrides may mend it, and if not, the reader will say what is wrong
    }
    // An earlier release's, or an edited copy, lacks a few keys. What someone writes has few.
    if (2 * count_values(root) < count_values(toml::parse(to_toml(scene)))) return false;

    const toml::table preset = toml::parse(preset_text(scene.atmosphere.preset));
    forget(field.notes().restated, root, NodeView(preset));
    if (preset_changes) forget_preset(root, preset, scene.atmosphere.preset);
    return true;
}

}  // namespace airlight
