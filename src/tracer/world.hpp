#pragma once

#include <memory>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/lights/light.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/surfaces/ground.hpp"

namespace airlight {

/// A scene made ready for tracing, in metres. It never changes, and all threads share it.
struct World {
    World(const Scene& scene, Estimator chosen);

    Estimator estimator;
    int max_order;
    double majorant_scale;
    Bands bands;
    Ground ground;
    std::vector<std::unique_ptr<Medium>> media;
    std::vector<std::unique_ptr<Light>> lights;  ///< Only those that shine
};

}  // namespace airlight
