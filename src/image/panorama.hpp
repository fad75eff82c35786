#pragma once

#include <filesystem>

#include "image/bitmap.hpp"

namespace airlight {

/// When an image whose header does not say so is taken as a cube map.
enum class CubeGuess {
    by_proportions,
    /// Only if its faces are several texels wide, and the corners of a cross are blank.
    if_plain
};

/// An equirectangular image of radiance, whose middle looks north. The file holds that, or a cube map.
Bitmap read_panorama(const std::filesystem::path& file, CubeGuess guess);

}  // namespace airlight
