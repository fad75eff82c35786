#pragma once

#include "tracer/estimators/path_tracer.hpp"

namespace airlight {

/// The textbook estimator: null tracking with spectral MIS (Miller, Georgiev and Jarosz 2019), next-event estimation
/// and Russian roulette. It uses no table and no guide, so it can check the fast one.
class PlainIntegrator final : public Integrator {
public:
    explicit PlainIntegrator(PathTracer& tracer) : tracer_(tracer) {}

    unsigned paths_per_sample(bool /*on_edge*/) const override { return 1; }
    void add_radiance(const CameraPath& camera, Random& random) override;

private:
    PathTracer& tracer_;
    Vertex vertex_;
};

}  // namespace airlight
