#pragma once

#include <deque>

#include "tracer/estimators/rays.hpp"

namespace airlight {

/// The fast estimator. For each camera path and each group of lights it grows a tree of rays, which are `Rays`' to
/// trace. The walks that those launch are taken together for many trees.
class FastIntegrator final : public Integrator {
public:
    explicit FastIntegrator(PathTracer& tracer) : tracer_(tracer), rays_(tracer) {}

    unsigned paths_per_sample(bool on_edge) const override;
    void add_radiance(const CameraPath& camera, Random& random) override;
    bool is_waiting() const override { return waiting_trees_ > 0; }
    bool is_full() const override;
    void finish(const Collect& collect) override;

private:
    void set_group_chances(const Branch& branch, const Hit& hit);
    void grow_tree(const CameraPath& camera, Branch branch, const Hit& hit, const LightGroup& lights);

    PathTracer& tracer_;
    Rays rays_;
    std::deque<PathTree> trees_;  ///< The first few wait for their walks, and the rest are spare
    std::size_t waiting_trees_ = 0;
    /// It starts low, so that a run that is soon stopped has finished some samples, however slow they are.
    std::size_t enough_trees_ = 1;
    std::vector<Hit> camera_hits_;
    std::vector<float> group_chances_;
    Vertex vertex_;
};

}  // namespace airlight
