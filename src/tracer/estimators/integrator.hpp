#pragma once

#include <limits>
#include <span>

#include "math/strata.hpp"
#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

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
};

/// One of the paths of a sample.
struct CameraPath {
    Ray ray;
    double reach;  ///< The ray ends in black at this distance
    const Band& band;
    const Strata& strata;
    unsigned index;  ///< Among the paths that share the strata
    /// The sample's channels, if an estimator may add terms to them that have a mean of 0, and the weight for those.
    std::span<double> channels;
    float weight;
};

/// Veach's power heuristic, for a sample drawn with `pdf` that might have been drawn with `other`.
inline float power_heuristic(double pdf, double other) {
    return static_cast<float>(other > 0 ? 1 / (1 + square(other / pdf)) : 1);
}

/// What the two estimators have in common: intersecting rays, and the ways in which a path meets light. It holds
/// scratch space, so each thread has its own.
class Integrator {
public:
    /// Light is added to `layers`. With `spheres_apart`, a camera ray leaves the sphere lights in view to the caller.
    Integrator(const World& world, Layers& layers, bool spheres_apart);
    virtual ~Integrator() = default;

    /// A sample is the mean of this many stratified paths, in a pixel that holds an edge or one that does not.
    virtual unsigned paths_per_sample(bool on_edge) const = 0;

    /// Adds an estimate of the radiance along a camera ray, less that of any disc in direct view.
    virtual void add_radiance(const CameraPath& camera, Random& random) = 0;

protected:
    static constexpr float no_roulette = std::numeric_limits<float>::infinity();

    /// Also notes the path's band and random numbers, which the other functions use.
    Path start_path(const CameraPath& camera, Random& random);

    /// Fills in `hits_`, and picks the surface that stops the ray.
    Hit intersect(const Path& path);

    /// Makes `vertex_` where a ray ends, and weights the path by its albedo. False if nothing is scattered there.
    bool scatter_at_surface(Path& path, const Hit& hit);

    /// Counts `vertex_` among the path's scatterings.
    void count_vertex(Path& path) const;

    /// Turns the path at `vertex_`, in a direction that the hero wavelength draws from the lobes.
    void sample_direction(Path& path) { turn(path, vertex_.sample(path.weight.hero(), *random_)); }
    void turn(Path& path, const Vec3& direction);

    /// The chance of survival that ends paths between surfaces that lose no light.
    float most_survival(const Path& path) const;

    void add(const Path& path, const Packet& light) {
        layers_.add(light * path.weight.throughput(), path.order, path.inscattered);
    }

    /// What the path's ray sees of some lights where it ends, less the share that sampling those lights has taken.
    Packet emitted(const Path& path, const Hit& hit, const LightGroup& lights) const;

    /// The light that `vertex_` scatters back along the path, from a sample of a light.
    /// Without `mis`, the sample takes all of the light. `roulette_below` is for the shadow ray's transmittance.
    Packet sample_distant_light(const Light& light, bool mis = true, float roulette_below = Tracker::usual_roulette);
    /// `choice` is the chance of choosing that lamp at the vertex.
    /// The shadow ray plays roulette if the light with no shadows, times its `importance`, is below 1.
    Packet sample_lamp(const Lamp& lamp, double choice, float importance = no_roulette);

    const World& world_;
    const Scenery& scenery_;
    Layers& layers_;
    Tracker tracker_;  ///< For all media
    const Band* band_ = nullptr;
    Random* random_ = nullptr;
    std::vector<Hit> hits_;
    Vertex vertex_;

private:
    Packet trace_shadow_ray(const LightSample& sample, double choice, const Lamp* lamp, float roulette_below,
                            float importance = no_roulette);

    bool spheres_apart_;
    double reach_ = infinity;
};

}  // namespace airlight
