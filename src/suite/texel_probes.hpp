#pragma once

#include <span>

#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"
#include "math/random.hpp"

namespace airlight {

/// Infinite unless the ray is grounded.
double distance_to_ground(const TexelRay& texel, double radius_m);

/// The scene's atmosphere alone, in three channels unless it lists wavelengths, under one sun at the origin's zenith.
Scene bare_atmosphere(const Scene& scene);

/// One texel's value, as a weighted sum of probes that follow one another in the list.
struct TexelSum {
    std::size_t first_probe = 0;
    std::vector<double> weights;
};

/// Turns the texels of a table into probes of a bare atmosphere. Each probe is put where on the planet the sun stands
/// as its texel wants.
class TexelProbes {
public:
    TexelProbes(Scene bare, std::uint64_t seed);

    /// The air's light along a ray, without the ground or the sun at its end. A ray of no length has no probe.
    TexelSum add_ray(const TexelRay& texel);

    enum class Integral { mean_radiance, irradiance };
    /// Diffuse light at the texel's point, over the sphere or on a level surface, from one direction in each stratum.
    TexelSum add_gathering(const TexelRay& texel, Integral integral);
    static constexpr std::size_t strata = 80;

    std::size_t count() const { return sky_.probes.size(); }

    /// Traces the probes that have been added, and forgets them.
    std::vector<ProbeValue> trace(const Sampling& sampling);

private:
    double altitude_of(const TexelRay& texel) const;
    Probe& add_probe(double altitude, double mu_sun, double mu, double cos_azimuth);

    Scene sky_;
    double radius_;
    Random random_;
};

}  // namespace airlight
