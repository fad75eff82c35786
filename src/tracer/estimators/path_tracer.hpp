#pragma once

#include <functional>
#include <limits>

#include "tracer/estimators/integrator.hpp"
#include "tracer/glints/approach.hpp"
#include "tracer/media/tracker.hpp"

namespace airlight {

/// A path from the camera, as far as it has got.
struct Path {
    PathWeight weight;
    Ray ray;
    int order = 0;  ///< Scatterings and bounces so far
    /// The density with which the last vertex's lobes draw the ray's direction, for MIS. It is 0 if the samples of
    /// lights there have taken all of their light.
    double direction_pdf = 0;
    bool from_medium = false;  ///< The ray starts at a vertex in a medium
    bool inscattered = false;  ///< The first vertex is in a medium
    bool bent = false;         ///< The ray goes on from an earlier straight part, and not from a vertex
    Refraction::Course course = Refraction::shared;
    std::uint32_t response = 0;  ///< With polarisation, its place among the tracer's responses
    std::uint32_t segment = 0;   ///< With refraction, the place of the ray among its segments, or 0 until that is cut
    /// Places among the tracer's approaches, or 0: of the ray, and of the last vertex if that is on a mirror.
    std::uint32_t approach = 0;
    std::uint32_t mirror = 0;
};

/// Light that a vertex scatters back along the path, and the direction that it comes from.
struct LightEstimate {
    Packet radiance;
    Vec3 direction;
};

/// Veach's power heuristic, for a sample drawn with `pdf` that might have been drawn with `other`.
inline float power_heuristic(double pdf, double other) {
    return static_cast<float>(other > 0 ? 1 / (1 + square(other / pdf)) : 1);
}

/// What the two estimators have in common: intersecting rays, and the ways in which a path meets light. It holds
/// scratch space, so each thread has its own.
class PathTracer {
public:
    /// Light is added to `target`. With `spheres_apart`, a camera ray leaves the sphere lights in view to the caller.
    PathTracer(const World& traced, Layers& target, bool spheres_apart);

    /// A walk through a very thick cloud can take many seconds. So this is asked now and then, and if it says no,
    /// `Abandoned` is thrown, after which the tracer is of no further use.
    std::function<bool()> may_go_on;
    struct Abandoned {};
    void keep_watch() {
        if (++since_watch_ % 1024 == 0 && may_go_on && !may_go_on()) throw Abandoned();
    }

    static constexpr float no_roulette = std::numeric_limits<float>::infinity();

    /// Notes the band and the random numbers of the path in hand, which the other functions use. Every vertex of that
    /// path aims at the glints of `aimed_lights`, if there are any.
    void turn_to(const Band& band, Random& random, const LightGroup* aimed_lights = nullptr) {
        band_ = &band;
        random_ = &random;
        aimed_lights_ = scenery.mirrors() != nullptr ? aimed_lights : nullptr;
    }
    const Band& band() const { return *band_; }
    Random& random() const { return *random_; }

    /// Whether paths keep something here for each of their vertices, until `forget_paths`.
    bool remembers_paths() const { return world.polarised || world.refraction || scenery.mirrors() != nullptr; }
    void forget_paths();
    Path start_path(const CameraPath& camera, Random& random);

    /// Fills in `hits`, and picks the surface that stops the ray.
    /// With refraction, a scattered ray first becomes its first straight part.
    Hit intersect(Path& path);

    /// Of all media.
    Packet transmittance(const Ray& ray, double distance) {
        return tracker.transmittance(ray, distance, *band_, *random_);
    }

    /// Makes a scattered ray that is refracted into its first straight part.
    void cut(Path& path);

    /// Moves a path that has come to a bend on to the next straight part.
    void pass_bend(Path& path) const;
    /// The path's last vertex, before any bends.
    Vec3 start_of_ray(const Path& path) const;

    /// Makes the vertex where a ray ends, and weights the path by its albedo. False if nothing is scattered there.
    bool scatter_at_surface(Path& path, const Hit& hit, Vertex& vertex);

    /// Notes how a path has come to a surface, if that is a mirror.
    void approach_surface(Path& path, const Hit& hit);

    /// Counts a vertex among the path's scatterings.
    void count_vertex(Path& path, const Vertex& vertex);

    /// Turns the path at a vertex, in a direction that the hero wavelength draws from the lobes.
    void sample_direction(Path& path, const Vertex& vertex);

    /// Gives the path its next ray, and leaves its weight as it is.
    void leave(const Vertex& vertex, Path& path, const Vec3& direction) {
        if (world.polarised) {
            responses_.push_back(
                responses_[path.response].after_scattering(path.ray.direction, direction, vertex.ratios(direction)));
            path.response = static_cast<std::uint32_t>(responses_.size() - 1);
        }
        path.ray = {vertex.position, direction};
        path.approach = aimed_lights_ != nullptr ? note_approach(vertex, path) : 0;
        path.from_medium = vertex.place == Vertex::Place::medium;
        path.bent = false;
        path.segment = 0;
    }

    /// The chance of survival that ends paths between surfaces that lose no light.
    float most_survival(const Path& path, const Vertex& vertex) const;

    /// Adds unpolarised light along the path's ray, which is weighted already.
    void add_weighted(const Path& path, const Packet& light, int order, bool inscattered) {
        if (!world.polarised) return layers.add(light, order, inscattered);
        layers.add(responses_[path.response].to_unpolarised() * light, order, inscattered);
    }
    void add(const Path& path, const Packet& light) {
        add_weighted(path, light * path.weight.throughput(), path.order, path.inscattered);
    }

    const Response& response_of(const Path& path) const { return responses_[path.response]; }

    /// The response to unpolarised light from a direction, that a vertex scatters back along the path's ray.
    Stokes response_to(const Path& path, const Vertex& vertex, const Vec3& direction) const {
        return responses_[path.response].to_scattered(path.ray.direction, direction, vertex.ratios(direction).p12);
    }

    /// Adds a sample of a light at a vertex, times a factor.
    void add(const Path& path, const Vertex& vertex, const LightEstimate& light, const Packet& factor = 1) {
        const Packet weighted = light.radiance * factor * path.weight.throughput();
        if (!world.polarised || weighted.is_zero()) return layers.add(weighted, path.order, path.inscattered);
        layers.add(response_to(path, vertex, light.direction) * weighted, path.order, path.inscattered);
    }

    /// What the path's ray sees of some lights where it ends, less the share that sampling those lights has taken.
    Packet emitted(const Path& path, const Hit& hit, const LightGroup& lights) const;

    /// The light that a vertex scatters back along the path, from a sample of a light.
    /// Without `mis`, the sample takes all of the light. `roulette_below` is for the shadow ray's transmittance.
    LightEstimate sample_distant_light(const Path& path, const Vertex& vertex, const Light& light, bool mis = true,
                                       float roulette_below = Tracker::usual_roulette);
    /// `choice` is the chance of choosing that lamp at the vertex.
    /// The shadow ray plays roulette if the light with no shadows, times its `importance`, is below 1.
    LightEstimate sample_lamp(const Path& path, const Vertex& vertex, const Lamp& lamp, double choice,
                              float importance = no_roulette);

    /// The same two, from samples that have been drawn.
    LightEstimate light_from(const Path& path, const Vertex& vertex, const LightSample& sample,
                             float roulette_below = Tracker::usual_roulette);
    LightEstimate light_from(const Path& path, const Vertex& vertex, const Lamp& lamp, LightSample sample,
                             double choice, float importance = no_roulette);

    /// Adds a sample of each light at infinity, and of one lamp.
    void sample_lights(const Path& path, const Vertex& vertex, const LightGroup& lights);

    const World& world;
    const Scenery& scenery;
    Layers& layers;
    Tracker tracker;  ///< For all media
    std::vector<Hit> hits;
    std::vector<Approach> approaches;
    Counters counters;

private:
    /// How a shadow ray is traced.
    struct Shadow {
        float roulette_below;
        const Lamp* lamp = nullptr;        ///< That it heads for
        const Bending* bending = nullptr;  ///< If it is refracted
        const Vec3* unbent = nullptr;      ///< And then the light's true direction
    };

    LightEstimate sample_refracted_light(const Path& path, const Vertex& vertex, const LightSample& sample,
                                         Bending::Limb limb, float roulette_below);
    std::uint32_t note_approach(const Vertex& vertex, const Path& path);
    /// A path's share of the light on a mirror from a ray's end, which is on a lamp or at infinity.
    float share_on_mirror(const Path& path, const Ray& ray, double distance, const Lamp* lamp, double light_pdf,
                          double gloss_pdf, float usual) const;
    Packet trace_shadow_ray(const Path& path, const Vertex& vertex, const LightSample& sample, double choice,
                            const Shadow& how, float importance = no_roulette);
    Packet transmittance_to_light(const Vec3& from, const LightSample& sample, const Shadow& how);

    /// Of all the rays of the path in hand.
    std::vector<Response> responses_;
    std::vector<Segment> segments_;
    std::vector<Segment> cut_;
    bool spheres_apart_;
    double reach_ = infinity;
    const Band* band_ = nullptr;
    Random* random_ = nullptr;
    const LightGroup* aimed_lights_ = nullptr;
    std::uint32_t since_watch_ = 0;
};

}  // namespace airlight
