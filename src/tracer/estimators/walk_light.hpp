#pragma once

#include "tracer/estimators/steering.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"

namespace airlight {

/// What a random walk expects of the light at a vertex.
struct WalkLight {
    /// Subpaths head for the sun with the shape of the peak, or of the beam that many turns within the peak have
    /// spread.
    Vec3 sample_subpath(const Vec3& sun, Random& random) const {
        if (spread_share > 0 && random.uniform() < spread_share)
            return HenyeyGreenstein(lobes.beam_cosine).sample_about(sun, random);
        return peak->sample_about(sun, random);
    }
    double subpath_density(const Vec3& sun, const Vec3& direction) const {
        const double cosine = std::clamp(dot(sun, direction), -1.0, 1.0);
        return (1 - spread_share) * peak->density(cosine) +
               spread_share * HenyeyGreenstein(lobes.beam_cosine).density(cosine);
    }

    Packet mean;  ///< Radiance
    RadianceLobes lobes;
    float sun_reach = 1;  ///< About the share of the sunlight that arrives, or is only turned a little on its way
    const PhaseFunction* peak = nullptr;  ///< If the vertex sends subpaths toward the sun
    float spread_share = 0;
};

}  // namespace airlight
