#pragma once

#include <filesystem>

#include "image/bitmap.hpp"

namespace airlight {

/// An equirectangular image of radiance, whose middle looks north. The file holds that, twice as wide as it is high, or
/// a cube map: a row or a column of six faces, or a cross of either kind. A cube's axes are x east, y up and z north.
Bitmap read_panorama(const std::filesystem::path& file);

}  // namespace airlight
