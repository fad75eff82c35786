#include "scene/schema/presets.hpp"

#include <array>

namespace airlight {
namespace {

struct Preset {
    std::string_view name;
    std::string_view text;
};

constexpr std::array presets{
#include "presets.inc"
};

}  // namespace

std::vector<std::string_view> preset_names() {
    std::vector<std::string_view> names = {"earth"};
    for (const Preset& preset : presets) {
        if (preset.name != names.front()) names.push_back(preset.name);
    }
    return names;
}

std::string_view preset_text(std::string_view name) {
    for (const Preset& preset : presets) {
        if (preset.name == name) return preset.text;
    }
    return {};
}

}  // namespace airlight
