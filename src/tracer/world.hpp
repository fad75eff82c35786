#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/film/layers.hpp"
#include "tracer/glints/survey.hpp"
#include "tracer/guide/guide.hpp"
#include "tracer/lights/light.hpp"
#include "tracer/media/media_set.hpp"
#include "tracer/refraction/refraction.hpp"
#include "tracer/surfaces/scenery.hpp"
#include "tracer/tuning.hpp"

namespace airlight {

class WalkRegion;

/// Lights whose light one path gathers. Light adds, so a scene's lights may be shared out among several paths.
struct LightGroup {
    /// Roughly, outside the air: the irradiance from the distant lights that are sampled, and the mean radiance from
    /// the others.
    float sunlight() const;
    float skylight() const;

    /// Null stands for the lamps.
    bool holds(const Light* light) const {
        return light != nullptr ? std::ranges::count(distant, light) > 0 : has_lamps;
    }

    std::vector<const Light*> distant;
    bool has_lamps = false;
    const Light* key_light = nullptr;  ///< The brightest sun, for which the light grids are solved
    Vec3 key_direction;
    std::optional<std::size_t> guided_sun;     ///< If the guide predicts the group's light, its sun's number there
    std::shared_ptr<const WalkRegion> region;  ///< In which random walks find its light, if there is one
};

/// A scene made ready for tracing, in metres. It never changes, and all threads share it.
struct World {
    /// `limits` are those of the run that it is for. Their time and their `on_progress` can end the baking of a cached
    /// sky, with an Error.
    World(const Scene& scene, Estimator chosen, const Sampling& limits = {},
          const Tuning& constants = tuning_from_environment());

    /// How many numbers a sample has: the channels of the whole, and then those of each layer.
    std::size_t value_count() const { return bands.channel_count() * layers.values().size(); }

    /// What the rates of the sky's residuals are multiplied by.
    float residual_rate() const { return scenery.model() != nullptr ? tuning.among_meshes : 1; }

    /// A ray as straight parts, of which there is one if nothing refracts.
    void cut_ray(const Ray& ray, bool from_camera, const Band& band, std::vector<Segment>& segments,
                 Refraction::Course course = Refraction::shared) const;

    Estimator estimator;
    Tuning tuning;
    Transport::Wavelengths wavelength_sampling;
    Transport::Lamps lamp_sampling;
    int max_order;
    double majorant_scale;
    Globe<double> globe;
    Bands bands;
    Layers layers;
    Scenery scenery;
    MediaSet media;
    bool polarised;
    std::shared_ptr<const Refraction> refraction;  ///< Null if rays are straight
    std::vector<std::unique_ptr<Light>> lights;    ///< At infinity, and only those that shine
    LightGroup all_lights;
    GlintSurvey glints;

    std::unique_ptr<Guide> guide;  ///< For `fast`, if there are suns and layered media
    /// With a guide: a group for each sun that it serves, and then any other lights.
    std::vector<LightGroup> light_groups;
    std::vector<LightGroup> unguided_groups;  ///< All lights, for the paths of `fast` that have no guide
    std::vector<std::string> warnings;  ///< What the files of the environment and the clouds hold that is left out

private:
    /// The suns are the first of the lights.
    void make_guide(const Scene& scene, const std::vector<Sun>& suns);
    void prepare_walks(const Scene& scene);

    bool has_clouds_;
};

}  // namespace airlight
