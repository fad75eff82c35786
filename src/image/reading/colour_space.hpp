#pragma once

#include <optional>

#include "image/reading/image_source.hpp"
#include "math/transform.hpp"

namespace airlight {

struct ColourSpace {
    /// From its linear values to linear Rec. 709, unless they are that already.
    std::optional<Transform> to_rec709;
    bool is_linear = true;  ///< Otherwise it has sRGB's curve
};

/// What a part's header says. A colour space that cannot be converted is an error.
ColourSpace colour_space_of(ImageSource& source, int part);

/// Converts three values that lie side by side.
inline void convert_colour(const Transform& matrix, float* rgb) {
    const Vec3 converted = matrix.vector({rgb[0], rgb[1], rgb[2]});
    rgb[0] = static_cast<float>(converted.x);
    rgb[1] = static_cast<float>(converted.y);
    rgb[2] = static_cast<float>(converted.z);
}

}  // namespace airlight
