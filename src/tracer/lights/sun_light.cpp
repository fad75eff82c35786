#include "tracer/lights/sun_light.hpp"

#include <cmath>

#include "math/sampling.hpp"
#include "scene/camera.hpp"

namespace airlight {

SunLight::SunLight(const Sun& sun, const Bands& bands)
    : Light(sun.volumetric_scale),
      cone_{direction_from_angles(sun.elevation_deg, sun.azimuth_deg), radians(sun.angular_diameter_deg) / 2},
      sin_squared_(square(std::sin(cone_.half_angle))),
      limb_darkening_(sun.limb_darkening),
      irradiance_(bands.tabulate(sun.irradiance, Quantity::light)) {
    mean_radiance = peak(irradiance_) / static_cast<float>(4 * pi);
}

std::optional<double> SunLight::offset_squared(const Vec3& direction) const {
    const Vec3 across = cross(direction, cone_.axis);
    if (dot(direction, cone_.axis) <= 0 || dot(across, across) >= sin_squared_) return std::nullopt;
    return dot(across, across) / sin_squared_;
}

/// The linear law 1 − u (1 − μ), over its mean on the disc. μ is the cosine at the sun's own surface.
double SunLight::brightness(double offset_squared) const {
    return (1 - limb_darkening_ * (1 - std::sqrt(1 - offset_squared))) / (1 - limb_darkening_ / 3);
}

/// In proportion to the brightness, whose two terms give μ the densities 2μ and 3μ².
std::optional<LightSample> SunLight::sample(const Band& band, Random& random) const {
    if (sin_squared_ == 0) return LightSample{irradiance_[band.index], cone_.axis, infinity};
    const double flat_share = (1 - limb_darkening_) / (1 - limb_darkening_ / 3);
    const double u = random.uniform();
    const double offset =
        1 - (u < flat_share ? u / flat_share : square(std::cbrt((u - flat_share) / (1 - flat_share))));
    const double cosine = std::sqrt(1 - offset * sin_squared_);
    return LightSample{irradiance_[band.index] * static_cast<float>(1 / cosine),
                       direction_about(cone_.axis, cosine, std::sqrt(offset * sin_squared_), random.uniform()),
                       brightness(offset) * cosine / (pi * sin_squared_)};
}

double SunLight::pdf(const Vec3& direction) const {
    const std::optional<double> offset = offset_squared(direction);
    return offset ? brightness(*offset) * dot(direction, cone_.axis) / (pi * sin_squared_) : 0;
}

Packet SunLight::radiance(const Vec3& direction, const Band& band) const {
    const std::optional<double> offset = offset_squared(direction);
    return offset ? irradiance_[band.index] * static_cast<float>(brightness(*offset) / (pi * sin_squared_)) : 0;
}

std::optional<Cone> SunLight::disc() const { return sin_squared_ > 0 ? std::optional(cone_) : std::nullopt; }

}  // namespace airlight
