#pragma once

#include <bit>

namespace airlight {

/// Where the parts of the sky light lie in its buffer, in texels, as in shaders/sky_cube.glsl.
struct SkyLightLayout {
    static constexpr int harmonics = 9;
    static constexpr int irradiance_side = 16;
    static constexpr int first_filtered = harmonics + 6 * irradiance_side * irradiance_side;

    int side;

    int mips() const { return static_cast<int>(std::bit_width(static_cast<unsigned>(side))) - 1; }
    int texels_in_mip(int mip) const { return 6 * (side >> mip) * (side >> mip); }
    int texels_before_mip(int mip) const { return (texels_in_mip(0) - texels_in_mip(mip)) * 4 / 3; }
    int first_plain() const { return first_filtered + texels_before_mip(mips()); }
    int texels() const { return first_plain() + texels_before_mip(mips()); }
};

}  // namespace airlight
