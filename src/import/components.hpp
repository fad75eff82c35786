#pragma once

#include "import/clipboard.hpp"

namespace airlight::unreal {

/// A component and what is made of it.
struct Conversion {
    /// Adds a line `key = value` to the scene.
    void put(std::string_view key, const std::string& value);
    void note(const std::string& remark) { remarks.push_back(remark); }

    Actor& actor;
    Object& component;
    std::string toml;
    std::vector<std::string> remarks;
    std::string constituents;  ///< Tables that go after all others
};

void convert_sky(Conversion& sky);
/// The air, aerosol and ozone of a sky atmosphere, as tables.
std::string constituents_of(Object& air);
/// The first is the sun.
void convert_directional_light(Conversion& light, bool first);
void convert_height_fog(Conversion& fog);
void convert_clouds(Conversion& clouds);
void convert_camera(Conversion& camera);

}  // namespace airlight::unreal
