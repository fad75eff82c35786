#pragma once

#include <string>
#include <vector>

#include "viewer/session.hpp"

namespace airlight::viewer {

/// Rows of text on the pixel at a place, from 0 to 1 across the view: both radiances, and the error with its error bar.
std::vector<std::vector<std::string>> readout(const Session& session, double u, double v);

}  // namespace airlight::viewer
