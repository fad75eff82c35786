#pragma once

#include <memory>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/media/cloud_medium.hpp"
#include "tracer/media/height_fog.hpp"

namespace airlight {

/// A scene's media, and the lists in which a guided path takes them.
///
/// Dense media end a ray where it collides with them. Thin ones have a known transmittance, so a ray both passes
/// through them and scatters in them. In each list clouds come first, since the first medium says how far ahead the
/// others need be looked at.
struct MediaSet {
    MediaSet(const Scene& scene, const Bands& bands, Estimator estimator);

    std::vector<const Medium*> all;
    std::vector<const Medium*> dense;    ///< Clouds on a grid, and thick layers of cloud or fog
    std::vector<const Medium*> thin;     ///< The rest
    std::vector<const Medium*> layered;  ///< The thin ones that depend on altitude alone, which the guide predicts
    /// The medium that long random walks are made in: the first that is dense, or air that is as thick.
    const Medium* thick = nullptr;
    /// The phase function of the media that lamps are likeliest to stand in: fog, or else cloud, or else an isotropic
    /// one.
    const PhaseFunction* phase_about_lamps = nullptr;
    const CloudMedium* dense_cloud = nullptr;  ///< The lowest that is dense, if it meets no other layer
    std::vector<float> air_in_cloud;           ///< By band, a bound on the air's extinction within that cloud's layer
    const HeightFog* fog = nullptr;
    const HeightFog* thin_fog = nullptr;
    double thin_fog_depth = 0;  ///< Its vertical optical depth
    std::vector<std::string> warnings;

private:
    std::vector<std::shared_ptr<const Medium>> owned_;
};

}  // namespace airlight
