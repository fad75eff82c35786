#pragma once

#include "tracer/estimators/sky.hpp"
#include "tracer/estimators/walker.hpp"

namespace airlight {

/// The loop over a tree's rays. The part of a ray that lies in its group's region goes to the `Walker`. The rest goes
/// to the `Sky` if the guide predicts the group's light, and is null tracked if it does not.
class Rays {
public:
    explicit Rays(PathTracer& tracer);

    /// And all the rays that follow from it, up to their walks. `hits` are needed only if there are lamps.
    void trace_camera_ray(const Branch& branch, const Hit& hit, std::span<const Hit> hits);
    void finish_walks() { walker_.finish(); }

    // A walk that comes back goes on by one of these three, and then by `trace_waiting`.
    void add(const Branch& branch) { waiting_.push_back(branch); }
    /// For a ray that meets no region.
    void pass(Branch& branch, const Hit& hit);
    /// For one whose weight has been carried to its end.
    void arrive(Branch& branch, const Hit& hit);
    void trace_waiting();

private:
    bool part_lanes(const Branch& branch);
    void trace(Branch& branch, const Hit& hit);
    template <class LightEnd>
    void cross_sky(Branch& branch, const Hit& end, LightEnd light_end);
    void track(Branch& branch, const Hit& hit);
    void scatter_at(Branch branch, const Hit& hit);

    PathTracer& tracer_;
    std::vector<Branch> waiting_;
    Lamplight lamplight_;
    Glints glints_;
    Steps steps_;
    Sky sky_;
    Walker walker_;
    Vertex vertex_;  ///< Scratch space
};

}  // namespace airlight
