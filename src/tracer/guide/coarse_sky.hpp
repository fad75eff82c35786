#pragma once

#include <array>
#include <vector>

#include "math/box.hpp"
#include "tracer/guide/root_table.hpp"
#include "tracer/media/air.hpp"

namespace airlight {

/// The light that a ray gathers, roughly, at a few points along it. Sources are per metre, and include the
/// transmittance back to the ray's start.
struct RayProfile {
    static constexpr int steps = 14;
    template <class T>
    using Nodes = std::array<T, steps + 1>;

    Nodes<double> distance{};
    Nodes<Packet> scattering;  ///< Under light of radiance 1 from all sides
    Nodes<Packet> direct;
    Nodes<Packet> diffuse;
    Packet ground_direct;  ///< Radiances, if the ray ends on the ground
    Packet ground_diffuse;

    /// Simpson's rule for a source that changes exponentially within the step.
    template <class T>
    T over_step(const Nodes<T>& source, int i) const {
        using std::sqrt;
        return (source[i] + source[i + 1] + sqrt(source[i]) * sqrt(source[i + 1]) * 4) *
               static_cast<float>((distance[i + 1] - distance[i]) / 6);
    }

    Packet radiance() const {
        Packet sum = ground_direct + ground_diffuse;
        for (int i = 0; i < steps; ++i) sum += over_step(direct, i) + over_step(diffuse, i);
        return sum;
    }
};

/// The stretch of a ray that lies in the air above the ground.
Interval span_in_air(const Chord<double>& chord, double top_excess);

/// A rough model of the sky under a sun of irradiance 1, for one band. By symmetry its light depends only on altitude,
/// the sun's local elevation and the direction. Multiple scattering is taken as isotropic, and starts at zero.
class CoarseSky {
public:
    static constexpr int altitudes = 20;
    static constexpr int sun_angles = 48;

    CoarseSky(const Scene& scene, const Sun& sun, const Bands& bands);

    const Globe<double>& globe() const { return air_.globe; }
    double height() const { return air_.height; }
    const Band& band() const { return band_; }

    void march(const Ray& ray, Interval span, bool grounded, const Vec3& sun, RayProfile& profile) const;

    /// Both axes run from 0 to 1. They crowd toward the ground, and toward a sun a little below the horizon.
    float altitude_place(double altitude) const {
        return std::sqrt(std::clamp(static_cast<float>(altitude / air_.height), 0.0F, 1.0F));
    }
    static float sun_place(double mu_sun);
    static double sun_cosine(double place);

    RootTable mean_radiance{sun_angles, altitudes};
    RootTable ground_irradiance{sun_angles, 2};  ///< From the sky. Its two rows are the same

private:
    Packet sunlight(float place, float mu_horizon, float mu_sun) const;

    Air air_;
    Band band_;
    Packet albedo_;
    float sun_radius_;
    RootTable to_space_;            ///< Transmittance, by the root of the cosine above the horizon, and by altitude
    std::vector<Packet> by_layer_;  ///< σt, and then the σs of each species
};

}  // namespace airlight
