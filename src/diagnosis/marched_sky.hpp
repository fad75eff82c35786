#pragma once

#include <span>

#include "diagnosis/lanes.hpp"
#include "diagnosis/plane.hpp"
#include "diagnosis/theory.hpp"

namespace airlight {

/// The bare atmosphere through the centres of the camera's pixels, in a few milliseconds and with no noise. Single
/// scattering is by quadrature, and the rest is Hillaire's estimate.
struct MarchedSky {
    /// `depth` is empty, or has each pixel's metres to a mesh, which is lit as level ground would be.
    MarchedSky(const Theory& theory, const Lanes& lanes, std::span<const float> depth);

    Plane air_single;
    Plane air_multiple;
    Plane ground_single;
    Plane ground_multiple;
    Plane disc;       ///< In pixels that lie wholly within the sun's
    Plane off_rim;    ///< 0 on the sun's rim and outside a fisheye's circle, and otherwise 1
    Plane on_ground;  ///< 1 where the ray meets the planet or a mesh
};

}  // namespace airlight
