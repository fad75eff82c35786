#pragma once

#include <functional>
#include <span>

#include "math/strata.hpp"
#include "tracer/counters.hpp"
#include "tracer/polarisation.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// The dimensions of a sample's strata. A resampled direction takes three.
enum Dimension : unsigned {
    pixel_area = 0,
    direct_distance = 2,
    diffuse_distance = 3,
    layered_direction = 4,
    fog_distance = 7,
    surface_direction = 8,
    unguided_distance = 11,
    fog_direction = 12,
    sun_disc = 16,
    surface_roulette = 18,
    fog_roulette = 19,
    lamp_along_ray = 20,
    lamp_at_vertex = 22,
    lamp_to_connect = 24,
    emitted_distance = 25,
    emitted_direction = 26,
    joint_connection = 28,
    step_direction = 30,
    step_roulette = 32,
    connection_roulette = 33,
    dimension_count = 34,
};

/// One of the paths of a sample.
struct CameraPath {
    Ray ray;
    double reach;  ///< The ray ends in black at this distance
    const Band& band;
    const Strata& strata;
    unsigned index;  ///< Among the paths that share the strata
    unsigned count;  ///< Of those
    /// The sample's channels, if an estimator may add terms to them that have a mean of 0, and the weight for those.
    std::span<double> channels;
    float weight;
    std::size_t sample;                  ///< Its place among those that are being taken together
    Packet throughput = 1;               ///< Of any earlier parts of a refracted ray
    const Response* response = nullptr;  ///< With polarisation
    const Ray* whole = nullptr;          ///< How the pixel's ray starts out, if this is one part of several
    Refraction::Course course = Refraction::shared;
};

/// An estimator. It adds light to the layers that it was made with. It holds scratch space, so each thread has its own.
class Integrator {
public:
    virtual ~Integrator() = default;

    /// A sample is the mean of this many stratified paths, in a pixel that holds an edge or one that does not.
    virtual unsigned paths_per_sample(bool on_edge) const = 0;

    /// Adds an estimate of the radiance along a camera ray, less that of any disc in direct view. It may put part of
    /// that off until `finish`, so that the walks of many paths can be taken together.
    virtual void add_radiance(const CameraPath& camera, Random& random) = 0;

    /// Whether it has put off anything, and as much as is worth while.
    virtual bool is_waiting() const { return false; }
    virtual bool is_full() const { return false; }

    /// The layers must be empty. For each path in turn, it fills them with what was put off, and has them emptied.
    using Collect = std::function<void(std::size_t sample, const Band& band, float weight)>;
    virtual void finish(const Collect& /*collect*/) {}
};

}  // namespace airlight
