#pragma once

#include "math/constants.hpp"
#include "tracer/refraction/bending.hpp"

namespace airlight {

/// A straight part of a ray. The last one has no end, and meets the ground or leaves the air in the true direction.
struct Segment {
    Ray ray;
    double length = infinity;
};

/// Cuts a refracted ray into chords, which the rest of the tracer can follow as it does any straight ray.
///
/// Each corner lies on the true curve, and the curve strays about 2 m from a chord at most, with 0.1 m more for each km
/// of altitude. With `most_angle`, it also strays no more than that angle as seen from the ray's start.
void cut_into_segments(const Bending& bending, const Ray& ray, std::vector<Segment>& segments,
                       double most_angle = infinity);

}  // namespace airlight
