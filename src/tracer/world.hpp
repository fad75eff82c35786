#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/film/layers.hpp"
#include "tracer/guide/guide.hpp"
#include "tracer/lights/light.hpp"
#include "tracer/media/media_set.hpp"
#include "tracer/surfaces/scenery.hpp"

namespace airlight {

/// Lights whose light one path gathers. Light adds, so a scene's lights may be shared out among several paths.
struct LightGroup {
    std::vector<const Light*> distant;
    bool has_lamps = false;
    const Light* key_light = nullptr;  ///< The brightest sun, toward which subpaths are sent
    Vec3 key_direction;
    std::optional<std::size_t> guided_sun;  ///< If the guide predicts the group's light, its sun's number there
};

/// A scene made ready for tracing, in metres. It never changes, and all threads share it.
struct World {
    World(const Scene& scene, Estimator chosen);

    /// How many numbers a sample has: the channels of the whole, and then those of each layer.
    std::size_t value_count() const { return bands.channel_count() * layers.values().size(); }

    Estimator estimator;
    Transport::Wavelengths wavelength_sampling;
    Transport::Lamps lamp_sampling;
    int max_order;
    double majorant_scale;
    Globe<double> globe;
    Bands bands;
    Layers layers;
    Scenery scenery;
    MediaSet media;
    std::vector<std::unique_ptr<Light>> lights;  ///< At infinity, and only those that shine
    LightGroup all_lights;

    std::unique_ptr<Guide> guide;  ///< For `fast`, if there are suns and layered media
    /// With a guide: a group for each sun that it serves, and then one for any other lights.
    std::vector<LightGroup> light_groups;

private:
    /// The suns are the first of the lights.
    void make_guide(const Scene& scene, const std::vector<Sun>& suns);
};

}  // namespace airlight
