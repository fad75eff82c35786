#pragma once

#include "math/vec3.hpp"
#include "viewer/document.hpp"

/// The edits that the pointer and the keyboard make.
namespace airlight::viewer {

/// Puts the sun at a place in the image, given in pixels.
Edits sun_dragged_to(const Scene& scene, double x, double y);

/// Turns the camera so that the image moves by so many pixels.
Edits camera_turned(const Scene& scene, double x, double y);

/// `push` is to the right, forward and away from the planet, in seconds of flight. In one second the camera covers its
/// own altitude, so it takes as long from 10 m to 100 m as from there to 1 km. It stays above the ground.
Edits camera_flown(const Scene& scene, const Vec3& push);

}  // namespace airlight::viewer
