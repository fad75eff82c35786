#pragma once

#include <memory>
#include <vector>

#include "airlight/reference.hpp"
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
    const HeightFog* thin_fog = nullptr;
    double thin_fog_depth = 0;  ///< Its vertical optical depth

private:
    std::vector<std::unique_ptr<Medium>> owned_;
};

}  // namespace airlight
