#pragma once

#include <functional>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

namespace airlight {

/// The parameters with which the model that `scene.realtime.aerial` names best matches a reference, over the pixels
/// that see a surface. `clear` is the real-time image of the same view with no distance cue.
///
/// It chooses the colour and the distances or density, and for the full artistic model also the ramp and the glow.
FogModel fit_fog_model(const Scene& scene, const Image& reference, const Image& clear);

/// Throws the Error with which a fit would refuse a view that has no surface.
void check_fittable(const Image& clear);

/// The mean relative error of an image over the pixels in which it has a surface.
double surface_error(const Image& reference, const Image& test);

/// The dome that best matches a reference's sky. `draw` renders a scene by the real-time method.
Dome fit_dome(const Scene& scene, const Image& reference, const std::function<Image(const Scene&)>& draw);

/// The mean relative error of an image over the reference's open sky, away from the sun's disc.
double sky_error(const Image& reference, const Image& test);

}  // namespace airlight
