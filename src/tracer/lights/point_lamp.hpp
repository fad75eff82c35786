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
        is_point = true;
        if (spot_) {
            beam_axis = axis_;
            beam_versine = std::max(1 - outer_, 1e-15);
            beam_taper = std::clamp((inner_ - outer_) / beam_versine, 0.0, 1.0);
        }
        brightness = peak(intensity_);
        volumetric_scale = static_cast<float>(light.volumetric_scale);
    }

    double aim(const Vec3& point) const override {
        if (!spot_) return 1;
        const Vec3 way = point - centre;
        const double along = dot(way, axis_);
        if (along <= 0 && outer_ >= 0) return 0;
        const double cosine = along / length(way);
        if (!(cosine > outer_)) return 0;
        const double t = cosine >= inner_ ? 1 : (cosine - outer_) / (inner_ - outer_);
        return t * t * (3 - 2 * t);
    }

    /// The points of a cone have (way · axis)² ≥ cos²θ |way|², and lie ahead of its tip. It is taken a little wide, for
    /// rounding.
    Interval lit_span(const Ray& ray) const override {
        const double cosine = outer_ - 1e-6;
        if (!spot_ || cosine <= 0) return {0, infinity};
        const Vec3 start = ray.origin - centre;
        const double ahead = dot(start, axis_);
        const double slope = dot(ray.direction, axis_);
        const Interval in_front = Interval{0, infinity}.within(ahead, slope, 0, infinity);
        const double a = square(slope) - square(cosine);
        const double b = ahead * slope - square(cosine) * dot(start, ray.direction);
        const double c = square(ahead) - square(cosine) * dot(start, start);
        const double discriminant = b * b - a * c;
        if (a == 0 || (discriminant <= 0 && a > 0)) return in_front;
        if (discriminant <= 0) return {};
        const double q = -(b + std::copysign(std::sqrt(discriminant), b));
        const auto [first, second] = std::minmax({q / a, c / q});
        if (a < 0) return in_front.overlap({first, second});
        return in_front.overlap(slope > 0 ? Interval{second, infinity} : Interval{0, first});
    }

    std::optional<LightSample> sample(const Vec3& from, const Band& band, Random& /*random*/) const override {
        return light_from({}, from, band);
    }

    LampPoint sample_point(Random& /*random*/) const override { return {centre}; }

    std::optional<LightSample> light_from(const LampPoint& /*point*/, const Vec3& from,
                                          const Band& band) const override {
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
