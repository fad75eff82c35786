#pragma once

#include <memory>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/media/atmosphere_medium.hpp"
#include "tracer/media/cloud_medium.hpp"
#include "tracer/media/height_fog.hpp"

namespace airlight {

/// A scene's media, and the lists in which a guided path takes them.
///
/// Dense media are left to random walks. Thin ones have a known transmittance, so a guided ray both passes
/// through them and scatters in them. In each list clouds come first, since the first medium says how far ahead the
/// others need be looked at.
struct MediaSet {
    MediaSet(const Scene& scene, const Bands& bands, Estimator estimator);

    std::vector<const Medium*> all;
    std::vector<const Medium*> dense;    ///< Most clouds on a grid, thick layers, and fog with a sharp peak
    std::vector<const Medium*> thin;     ///< The rest, with the layered ones first
    std::vector<const Medium*> layered;  ///< The thin ones that depend on altitude alone, which the guide predicts
    std::vector<const Medium*> thick;    ///< Those that only a long walk gets through, which may include the air
    /// The phase function of the media that lamps are likeliest to stand in: fog, or else cloud, or else an isotropic
    /// one.
    const PhaseFunction* phase_about_lamps = nullptr;
    std::vector<const CloudMedium*> clouds;
    const AtmosphereMedium* air = nullptr;
    const HeightFog* fog = nullptr;
    const HeightFog* thin_fog = nullptr;
    double thin_fog_depth = 0;  ///< Its vertical optical depth
    double veil_depth = 0;      ///< The mean for clouds on a grid that are faint enough to count as thin
    std::vector<std::string> warnings;

private:
    std::vector<std::shared_ptr<const Medium>> owned_;
};

}  // namespace airlight
