#pragma once

#include <optional>

#include "image/reading/image_source.hpp"

namespace airlight {

/// Channels of one part that make a picture.
struct ColourLayer {
    int part = 0;
    std::string name;    ///< Such as "ViewLayer.Combined". It is empty for the plain channels of a part with no name
    std::string prefix;  ///< Of its channels' names
    std::array<int, 3> channels{};
    int alpha = -1;
};

/// The layer of that name, or else the final picture, with a warning if that was a choice. There is none if no layer
/// has a red, a green and a blue channel.
std::optional<ColourLayer> choose_layer(ImageSource& source, const std::string& wanted);

}  // namespace airlight
