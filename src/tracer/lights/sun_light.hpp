#pragma once

#include <vector>

#include "airlight/scene.hpp"
#include "tracer/lights/light.hpp"

namespace airlight {

/// A disc of angular radius α, whose mean radiance is its irradiance over its projected solid angle, π sin²α.
class SunLight final : public Light {
public:
    SunLight(const Sun& sun, const Bands& bands);

    std::optional<LightSample> sample(const Band& band, Random& random) const override;
    double pdf(const Vec3& direction) const override;
    Packet radiance(const Vec3& direction, const Band& band) const override;
    std::optional<Cone> disc() const override;

private:
    /// (distance from the centre / radius)², if the direction is on the disc.
    std::optional<double> offset_squared(const Vec3& direction) const;
    double brightness(double offset_squared) const;

    Cone cone_;
    double sin_squared_;
    double limb_darkening_;
    std::vector<Packet> irradiance_;
};

}  // namespace airlight
