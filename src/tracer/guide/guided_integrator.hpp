#pragma once

#include <vector>

#include "tracer/guide/distance_choice.hpp"
#include "tracer/guide/guide.hpp"
#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// The path tracer for a world that has a guide: air, ground and one sun. Each thread has its own.
///
/// Every ray draws one point for the sunlight that scatters along it, and others, from which the path goes on, for the
/// diffuse light. How many is set by the share of the pixel that the ray is expected to bring (Vorba and Křivánek
/// 2016). The guide gives only the probabilities: what is found at each point is the world's own.
class GuidedIntegrator {
public:
    GuidedIntegrator(const World& world, Layers& layers);

    /// Adds an estimate of the radiance along a camera ray, less that of the sun's disc.
    void add_radiance(const Ray& ray, const Band& band, Random& random);

private:
    struct Branch {
        Packet throughput;
        Ray ray;
        int order = 0;  ///< Scatterings and bounces before this ray
        bool inscattered = false;
    };

    void trace(const Branch& branch);
    Packet reach_air(const Branch& branch, const DistanceChoice::Sample& place);
    Packet reach_ground(const Branch& branch);
    bool is_inscattered(const Branch& branch) const;
    void add_sunlight(const Branch& branch, const Packet& throughput);
    void go_on(const Branch& branch, const Packet& throughput);

    const World& world_;
    Layers& layers_;
    Tracker tracker_;
    const Band* band_ = nullptr;
    Random* random_ = nullptr;
    Packet per_pixel_;  ///< For each wavelength, one over the camera ray's expected radiance and the number of lanes
    int splits_left_ = 0;
    RayProfile profile_;
    Vertex vertex_;
    std::vector<Hit> hits_;
    std::vector<Branch> waiting_;
};

}  // namespace airlight
