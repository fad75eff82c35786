#pragma once

#include <array>

#include "math/packet.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// The diffuse light at one altitude and sun angle, by the direction that it comes from.
///
/// Directions are in a frame whose z is up and whose x is sunward, about which the light mirrors. Bins crowd toward the
/// sun's azimuth and toward the horizon, and move with the horizon, so they serve nearby altitudes too.
class Directions {
public:
    static constexpr int zeniths = 24;
    static constexpr int azimuths = 8;  ///< Over half a turn
    template <class T>
    using Bins = std::array<std::array<T, azimuths>, zeniths>;

    /// `horizon` is always the cosine of the horizon's zenith angle.
    static Vec3 centre(int zenith, int azimuth, double horizon);

    struct Totals {
        Packet mean;
        Packet irradiance;  ///< On level ground
    };
    /// Takes the radiance at each bin's centre.
    Totals set(const Bins<Packet>& radiance, double horizon);

    /// The inverse of the cumulative distribution, by zenith angle and then by azimuth.
    Vec3 sample(double u, double v, double horizon) const;

    struct Lookup {
        double pdf;      ///< Of `sample`
        Packet own_pdf;  ///< Of a draw that followed each wavelength's own light
        Vec3 centre;     ///< Of the bin, as it was when the light was set
    };
    Lookup look_up(const Vec3& direction, double horizon) const;

    /// The mean of (axis · centre)² under `own_pdf`.
    Packet mean_square(const Vec3& axis) const;

    /// The mean of max(centre.z, 0) under `own_pdf`.
    const Packet& mean_rise() const { return rise_; }

private:
    std::array<float, zeniths + 1> by_zenith_{};  ///< Cumulative probabilities
    std::array<std::array<float, azimuths + 1>, zeniths> by_azimuth_{};
    std::array<std::array<float, 2>, zeniths> cosine_and_sine_{};
    Packet xx_;
    Packet yy_;
    Packet zz_;
    Packet xz_;
    Packet rise_;
    Bins<Packet> shares_;
};

}  // namespace airlight
