#pragma once

#include "tracer/media/media_set.hpp"
#include "tracer/media/tracker.hpp"

namespace airlight {

/// Null tracking for a walk's flights inside the cloud layer. They are many and short, so it gathers no majorants. It
/// steps through the cloud's cells as it goes, and bounds the air by its greatest extinction in the layer.
class CloudTracker {
public:
    /// The media must have a dense cloud.
    CloudTracker(const MediaSet& media, double majorant_scale);

    enum class End { in_cloud, in_air, no_collision };

    /// Flies as `Tracker::track` does, but no further than the layer reaches. With no collision, it leaves the ray's
    /// origin where it stopped. The weight takes in the albedo of a collision. Fog must not lie on the ray.
    End fly(Ray& ray, double distance, const Band& band, float rate, PathWeight& weight, Random& random,
            Vertex& vertex);

private:
    bool fly_through_cloud(const Ray& ray, double distance, const Band& band, float rate, PathWeight& weight,
                           Random& random, Vertex& vertex) const;
    bool collide_with_air(const Ray& ray, float majorant, const Band& band, PathWeight& weight, Random& random,
                          Vertex& vertex) const;

    const MediaSet& media_;
    const CloudMedium& cloud_;
    float majorant_scale_;
    Tracker air_;
};

}  // namespace airlight
