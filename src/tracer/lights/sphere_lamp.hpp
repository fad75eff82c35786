#pragma once

#include "math/sampling.hpp"
#include "tracer/lights/lamp.hpp"

namespace airlight {

/// A black ball that shines outward, sampled uniformly over the cone that it fills. From inside, it is not there.
class SphereLamp final : public Lamp {
public:
    SphereLamp(const LightSource& light, const Bands& bands)
        : radiance_(bands.tabulate(light.intensity, Quantity::light, 1 / (pi * square(light.radius_m)))) {
        centre = to_vec3(light.position_m);
        radius = light.radius_m;
        brightness = peak(radiance_) * pi * square(radius);
        solid = true;
        volumetric_scale = static_cast<float>(light.volumetric_scale);
    }

    std::optional<LightSample> sample(const Vec3& from, const Band& band, Random& random) const override {
        const double distance = length(centre - from);
        if (distance <= radius) return std::nullopt;
        const double rim = rim_versine(distance);
        const double versine = rim * random.uniform();
        const double sine = std::sqrt(versine * (2 - versine));
        return LightSample{
            radiance_[band.index] * static_cast<float>(2 * pi * rim),
            direction_about((1 / distance) * (centre - from), 1 - versine, sine, random.uniform()), 1 / (2 * pi * rim),
            distance * (1 - versine) - std::sqrt(std::max(square(radius) - square(distance * sine), 0.0))};
    }

    LampPoint sample_point(Random& random) const override {
        const double z = 1 - 2 * random.uniform();
        return {centre + radius * direction_about({0, 0, 1}, z, std::sqrt(1 - z * z), random.uniform())};
    }

    std::optional<LightSample> light_from(const LampPoint& point, const Vec3& from, const Band& band) const override {
        const double distance = length(point.position - from);
        const Vec3 direction = (1 / distance) * (point.position - from);
        const double cosine = dot(direction, centre - point.position) / radius;
        if (!(cosine > 0)) return std::nullopt;
        return LightSample{radiance_[band.index] * static_cast<float>(4 * pi * square(radius / distance) * cosine),
                           direction, pdf({from, direction}, {}), distance};
    }

    double pdf(const Ray& ray, const MeshPoint& /*point*/) const override {
        return 1 / (2 * pi * rim_versine(length(centre - ray.origin)));
    }
    Packet radiance(const MeshPoint& /*point*/, const Band& band) const override { return radiance_[band.index]; }

    double intersect(const Ray& ray) const override {
        const double nearest = dot(centre - ray.origin, ray.direction);
        const Vec3 miss = centre - ray.at(nearest);
        const double half_squared = square(radius) - dot(miss, miss);
        return half_squared > 0 && nearest > std::sqrt(half_squared) ? nearest - std::sqrt(half_squared) : infinity;
    }

private:
    /// 1 − cos θ at the rim, in the form that keeps its digits from far away.
    double rim_versine(double distance) const {
        const double sin_squared = std::min(square(radius / distance), 1.0);
        return sin_squared / (1 + std::sqrt(1 - sin_squared));
    }

    std::vector<Packet> radiance_;
};

}  // namespace airlight
