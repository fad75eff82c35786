#pragma once

#include "scene/camera.hpp"
#include "tracer/lights/lamp.hpp"

namespace airlight {

/// A point light, or a spot.
class PointLamp final : public Lamp {
public:
    PointLamp(const LightSource& light, const Bands& bands)
        : intensity_(bands.tabulate(light.intensity, Quantity::light)),
          spot_(light.type == LightSource::Type::spot),
          axis_(direction_from_angles(light.elevation_deg, light.azimuth_deg)),
          outer_(std::cos(radians(light.cone_deg) / 2)),
          inner_(std::cos(radians(light.inner_cone_deg) / 2)) {
        centre = to_vec3(light.position_m);
        brightness = peak(intensity_);
        volumetric_scale = static_cast<float>(light.volumetric_scale);
    }

    double aim(const Vec3& point) const override {
        if (!spot_) return 1;
        const double cosine = dot(normalize(point - centre), axis_);
        if (!(cosine > outer_)) return 0;
        const double t = cosine >= inner_ ? 1 : (cosine - outer_) / (inner_ - outer_);
        return t * t * (3 - 2 * t);
    }

    std::optional<LightSample> sample(const Vec3& from, const Band& band, Random& /*random*/) const override {
        const double distance = length(centre - from);
        const double share = distance > 0 ? aim(from) : 0;
        if (share == 0) return std::nullopt;
        return LightSample{intensity_[band.index] * static_cast<float>(share / square(std::max(distance, radius))),
                           (1 / distance) * (centre - from), infinity, distance};
    }

private:
    std::vector<Packet> intensity_;
    bool spot_;
    Vec3 axis_;
    double outer_;  ///< Cosines
    double inner_;
};

}  // namespace airlight
