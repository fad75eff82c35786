#pragma once

#include <memory>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/film/layers.hpp"
#include "tracer/guide/guide.hpp"
#include "tracer/lights/light.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/surfaces/scenery.hpp"

namespace airlight {

/// A scene made ready for tracing, in metres. It never changes, and all threads share it.
struct World {
    World(const Scene& scene, Estimator chosen);

    /// How many numbers a sample has: the channels of the whole, and then those of each layer.
    std::size_t value_count() const { return bands.channel_count() * layers.values().size(); }

    Estimator estimator;
    Transport::Wavelengths wavelength_sampling;
    bool equi_angular;
    int max_order;
    double majorant_scale;
    Globe<double> globe;
    double air_top;  ///< As an excess
    Bands bands;
    Layers layers;
    Scenery scenery;
    std::vector<std::unique_ptr<Medium>> media;
    std::vector<std::unique_ptr<Light>> lights;  ///< At infinity, and only those that shine
    const Light* key_light = nullptr;            ///< The sun that paths make detours toward, if any
    Vec3 key_direction;
    std::unique_ptr<Guide> guide;  ///< If one suits
};

}  // namespace airlight
