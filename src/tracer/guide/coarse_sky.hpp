#pragma once

#include <array>
#include <vector>

#include "math/box.hpp"
#include "tracer/guide/ray_profile.hpp"
#include "tracer/guide/root_table.hpp"
#include "tracer/media/air.hpp"

namespace airlight {

/// 0 for a phase function as smooth as Rayleigh's, and toward 1 for one that is all peak.
double peakedness(const PhaseFunction& phase);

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

    /// The share of scattering at an altitude that goes into peaks, where a smooth phase function has none.
    double peaked_share(double altitude) const;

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
    struct Nodes;
    Nodes place_nodes(const Ray& ray, Interval span, const Vec3& sun) const;

    Air air_;
    Band band_;
    Packet albedo_;
    float sun_radius_;
    RootTable to_space_;            ///< Transmittance, by the root of the cosine above the horizon, and by altitude
    std::vector<Packet> by_layer_;  ///< σt, and then the σs of each species
};

}  // namespace airlight
