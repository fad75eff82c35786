#pragma once

#include "image/bitmap.hpp"
#include "math/constants.hpp"
#include "math/distribution.hpp"
#include "tracer/lights/light.hpp"

namespace airlight {

/// An equirectangular image of all of space, blended bilinearly and sampled by its brightness.
class ImageLight final : public Light {
public:
    ImageLight(const Environment& environment, Bitmap panorama, const Bands& bands);

    std::optional<LightSample> sample(const Band& band, Random& random) const override;
    double pdf(const Vec3& direction) const override;
    Packet radiance(const Vec3& direction, const Band& band) const override;

private:
    /// In texels from the top left corner.
    std::array<double, 2> place_of(const Vec3& direction) const;
    Vec3 texel(int column, int row) const;
    double cosine_at(int row) const { return std::cos(pi * row / map_.height); }
    double solid_angle(int row) const { return 2 * pi / map_.width * (cosine_at(row) - cosine_at(row + 1)); }

    Bitmap map_;
    double scale_;
    double left_azimuth_;
    ColourBasis basis_;
    Distribution texels_;
};

}  // namespace airlight
