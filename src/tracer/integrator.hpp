#pragma once

#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// The path tracer proper. It holds scratch space, so each thread has its own.
class Integrator {
public:
    explicit Integrator(const World& world);

    /// An estimate of the radiance along a camera ray, less that of any disc in direct view.
    Packet radiance(const Ray& ray, const Band& band, Random& random);

    /// An estimate of the radiance of one light in direct view.
    Packet direct_radiance(const Light& light, const Ray& ray, const Band& band, Random& random);

    /// Whether light may come along the ray by paths so rare that many samples could miss them all.
    bool may_hide_light(const Ray& ray);

private:
    struct Path {
        PathWeight weight;
        Ray ray;
        const Band& band;
        Random& random;
        int order = 0;             ///< Scatterings and bounces so far
        double direction_pdf = 0;  ///< Of the ray's direction, once there has been one of those
    };

    void follow(Path& path);
    bool advance(Path& path);
    void land(Path& path, double distance);
    bool scatter(Path& path);
    void add_sampled_lights(Path& path);
    Packet light_from_space(const Path& path) const;

    const World& world_;
    Tracker tracker_;
    Vertex vertex_;
    Packet radiance_;
    float first_throughput_ = 0;  ///< The largest at a first vertex: what roulette measures a path against
};

}  // namespace airlight
