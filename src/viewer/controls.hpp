#pragma once

#include "viewer/document.hpp"

namespace airlight::viewer {

/// Draws a control for every key that the scene has, from the keys' declaration. Returns what the user has changed.
Edits draw_controls(const Scene& scene);

}  // namespace airlight::viewer
