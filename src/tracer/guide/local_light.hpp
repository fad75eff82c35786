#pragma once

#include <algorithm>

#include "math/constants.hpp"
#include "tracer/guide/directions.hpp"

namespace airlight {

/// The guide's diffuse light at one point, in the world's axes.
struct LocalLight {
    const Directions& directions;
    Vec3 sunward;
    Vec3 sideways;
    Vec3 up;
    double horizon;
    double peaked_share;  ///< Of the scattering here

    Vec3 sample(double u, double v) const {
        const Vec3 d = directions.sample(u, v, horizon);
        return normalize(d.x * sunward + d.y * sideways + d.z * up);
    }

    struct Density {
        double pdf;  ///< Of `sample`
        /// How each wavelength's scattered light is likely to be spread over the directions that it came from. It
        /// integrates to 1 over the sphere, so it can stand in a control variate.
        Packet spread;
    };

    /// In air, the spread takes scattering to be Rayleigh's: ¾ (1 + cos²θ) times the mean.
    Density in_air(const Vec3& direction, const Vec3& travel) const {
        const Directions::Lookup bin = directions.look_up(local(direction), horizon);
        const Vec3 axis = local(travel);
        return {bin.pdf, ratio(bin.own_pdf * static_cast<float>(1 + square(dot(axis, bin.centre))),
                               1 + directions.mean_square(axis))};
    }

    Density on_ground(const Vec3& direction) const {
        constexpr float least = 1e-3F;  // keeps the integral at 1 where no light comes from above
        const Directions::Lookup bin = directions.look_up(local(direction), horizon);
        return {bin.pdf, ratio(bin.own_pdf * (static_cast<float>(std::max(bin.centre.z, 0.0)) + least),
                               directions.mean_rise() + least)};
    }

    Vec3 local(const Vec3& d) const { return {dot(d, sunward), dot(d, sideways), dot(d, up)}; }
};

}  // namespace airlight
