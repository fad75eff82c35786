#pragma once

#include "support/rendering.hpp"

namespace airlight::test {

/// No air, no sun and a black ground, with what a scene file adds.
inline Scene night(const std::string& text, std::vector<Probe> probes = {}, const Overrides& changes = {}) {
    return rgb_scene(Overrides{"atmosphere.preset=none", "sun.irradiance=0", "planet.albedo=0"} + changes,
                     std::move(probes), text);
}

}  // namespace airlight::test
