#pragma once

#include <map>
#include <memory>

#include "tracer/estimators/glints.hpp"
#include "tracer/estimators/lamplight.hpp"
#include "tracer/walk/wavefront.hpp"

namespace airlight {

class Rays;

/// Turns the rays that enter a region into walks, and those that come back into rays again.
class Walker final : WalkHost {
public:
    Walker(PathTracer& tracer, Rays& rays, Lamplight& lamplight, Glints& glints)
        : tracer_(tracer), rays_(rays), lamplight_(lamplight), glints_(glints) {}

    /// The branch's weight has been carried as far as the stretch of its ray that is `inside`.
    void launch(const Branch& branch, const Hit& hit, Interval inside);

    /// Takes all walks to their ends, and the rays that follow from them.
    void finish();

private:
    int share_out(Walk& walk, Interval inside);
    Packet guess_radiance(const Walk& walk, const Packet& transmittance, Interval inside) const;
    Packet sky_along(const PathTree& tree, const Ray& ray) const;
    WalkLight sample_light(const PathTree& tree) const;

    void leave(Walk& walk) override;
    void arrive(Walk& walk) override;
    void light(Walk& walk, int count, float mean_count) override;
    void turn(Walk& walk, const Vec3& direction) override;
    template <class Resume>
    void take_back(Walk& walk, Resume resume);
    bool survives_leaving(Branch& branch, const Daylight& daylight);
    void make_vertex(Walk& walk);

    PathTracer& tracer_;
    Rays& rays_;
    Lamplight& lamplight_;
    Glints& glints_;
    std::map<const LightGroup*, std::unique_ptr<Wavefront>> wavefronts_;
    Vertex vertex_;  ///< Scratch space
};

}  // namespace airlight
