#pragma once

#include "tracer/lights/equi_angular.hpp"
#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// The path tracer proper. It holds scratch space, so each thread has its own.
class Integrator {
public:
    /// Light is added to `layers`. With `spheres_apart`, a camera ray leaves the sphere lights in view to the caller.
    Integrator(const World& world, Layers& layers, bool spheres_apart);

    /// Camera rays from now on end in black at this distance.
    void set_reach(double reach) { reach_ = reach; }

    /// Adds an estimate of the radiance along a camera ray, less that of any disc in direct view.
    void add_radiance(const Ray& ray, const Band& band, Random& random);

    /// An estimate of the radiance of one light in direct view.
    Packet direct_radiance(const Light& light, const Ray& ray, const Band& band, Random& random);
    Packet direct_radiance(const Lamp& sphere, const Ray& ray, const Band& band, Random& random);

    /// An estimate of the media's transmittance as far as the first surface.
    Packet transmittance(const Ray& ray, const Band& band, Random& random);

    /// Whether light may come along the ray by paths so rare that many samples could miss them all.
    bool may_hide_light(const Ray& ray);

private:
    struct Path {
        PathWeight weight;
        Ray ray;
        const Band& band;
        Random& random;
        int order = 0;             ///< Scatterings and bounces so far
        double direction_pdf = 0;  ///< Of the ray's direction, once there has been one of those
        bool from_medium = false;  ///< The ray starts at a vertex in a medium
        bool inscattered = false;  ///< The first vertex is in a medium
        float sunlit = 0;          ///< The key light's transmittance at the last vertex
        double rivals = 0;         ///< The density with which detours make this path, over that with which walks do
    };

    /// How a vertex would send a detour toward the key light.
    struct Detour {
        const PhaseFunction* shape = nullptr;
        double chance = 0;
    };

    void find_hits(const Ray& ray, bool from_camera);
    const Hit& pick_hit(Random& random) const;
    const Hit& look(Path& path);
    void follow(Path& path);
    bool advance(Path& path);
    bool land(Path& path, const Hit& hit);
    bool scatter(Path& path);
    void turn(Path& path, const Detour& detour);

    Detour plan_detour(const Path& path) const;
    void count_rivals(Path& path, const Detour& detour) const;
    Path begin_detour(Path path, const Detour& detour) const;
    void follow_detour(Path path);

    void add(const Path& path, const Packet& light) {
        layers_.add(light * path.weight.throughput(), path.order, path.inscattered);
    }
    Packet emitted(const Path& path, const Hit& hit) const;
    void add_emission_through_media(const Path& path, const Hit& hit);
    void add_sampled_lights(Path& path);
    void add_distant_light(Path& path, const Light& light);
    void add_lamp_on_ray(const Path& path);
    Packet arriving(const Path& path, const LightSample& sample, double choice, const Lamp* lamp,
                    float* transmittance = nullptr);

    const World& world_;
    const Scenery& scenery_;
    Layers& layers_;
    bool spheres_apart_;
    bool equi_angular_;  ///< Whether each ray also samples a lamp along itself
    Tracker tracker_;
    EquiAngularSampler along_ray_;
    std::vector<Hit> hits_;
    Vertex vertex_;
    double reach_ = infinity;
    float first_throughput_ = 0;  ///< The largest at a first vertex: what roulette measures a path against
};

}  // namespace airlight
