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

/// The layer of that name, or else the one that is plainly the final picture, with a warning if there are others. There
/// is none if no layer has a red, a green and a blue channel. A pass such as the albedo serves only if it is not light
/// that is wanted.
std::optional<ColourLayer> choose_layer(ImageSource& source, const std::string& wanted, bool is_light);

}  // namespace airlight
