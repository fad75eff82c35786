#pragma once

#include <vector>

#include "tracer/lights/light.hpp"

namespace airlight {

/// The same radiance from all of space.
class UniformLight final : public Light {
public:
    UniformLight(const Environment& environment, const Bands& bands)
        : Light(environment.volumetric_scale), radiance_(bands.tabulate(environment.radiance, Quantity::light)) {
        is_sampled = false;
        mean_radiance = peak(radiance_);
    }

    std::optional<LightSample> sample(const Band& /*band*/, Random& /*random*/) const override { return std::nullopt; }
    double pdf(const Vec3& /*direction*/) const override { return 0; }
    Packet radiance(const Vec3& /*direction*/, const Band& band) const override { return radiance_[band.index]; }

private:
    std::vector<Packet> radiance_;
};

}  // namespace airlight
