#pragma once

#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// The part of a ray's light that comes by the survey's stray beams. It is known only roughly.
struct StrayLight {
    float radiance = 0;       ///< In the brightest channel
    float draws_to_meet = 0;  ///< How many paths are traced for each that finds it
};

/// It holds scratch space, so each thread has its own.
class StrayLightMeter {
public:
    explicit StrayLightMeter(const World& world) : world_(world), tracker_(world.media.all, world.majorant_scale) {}

    /// Along a camera's ray, and on through any mirrors that it meets.
    StrayLight along(Ray ray);

private:
    void add(const StrayBeam& beam, double radiance);
    void add_on_surface(const Vec3& point, double albedo);
    void add_in_media(const Ray& ray, double distance, const Band& band, double throughput);

    const World& world_;
    Tracker tracker_;
    Vertex vertex_;
    std::vector<Hit> hits_;
    double radiance_ = 0;
    double second_moment_ = 0;  ///< Of one path's estimate of that
};

}  // namespace airlight
