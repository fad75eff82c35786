#pragma once

#include "airlight/scene.hpp"
#include "scene/field.hpp"

namespace airlight {

/// Reads every declared key, or takes its default, and refuses any other key.
Scene read_scene(const Field& root);

}  // namespace airlight
