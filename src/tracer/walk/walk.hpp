#pragma once

#include "tracer/estimators/path_tree.hpp"
#include "tracer/walk/region.hpp"

namespace airlight {

/// A sample of one of the lights at infinity, which a walk uses at all of its vertices.
struct WalkLight {
    LightSample sample;  ///< It has no weight if there is none
    float volumetric_scale = 1;
};

/// A path in a region: all that it carries while it waits for a lane, and the part that stays outside the lane while it
/// has one.
struct Walk {
    Branch branch;
    WalkLight light;
    Daylight daylight;
    Vec3 daylight_place;
    Vec3 position;           ///< It starts here, in the direction of the branch's ray
    std::optional<Hit> end;  ///< Of that ray, if it is known
    std::uint64_t stream{};  ///< Of random numbers
    std::uint32_t scatterer{};
    int order_on_ground = -1;  ///< Of its last bounce there

    // These go into the columns of the same names.
    float state = lane_state::flying;
    float weight = 1;
    float gain = 1;
    float boost = 1;
    float rate = 1;
    float table = 0;
    float sunward_chance = 0;
};

/// Whoever launches walks, and takes back what a lane cannot do. It may launch more from within these calls.
class WalkHost {
public:
    /// The walk has left the region, or has come to the end of its ray, or near to a mesh.
    virtual void leave(Walk& walk) = 0;
    virtual void arrive(Walk& walk) = 0;

    /// A walk that is watched comes back at each vertex: to be lit by some shadow rays, of which there are `mean_count`
    /// on average, and for each direction in which it goes on.
    virtual void light(Walk& walk, int count, float mean_count) = 0;
    virtual void turn(Walk& walk, const Vec3& direction) = 0;

protected:
    ~WalkHost() = default;
};

inline Vec3 vector_in(const VectorColumns& columns, int lane) {
    return {columns.x[lane], columns.y[lane], columns.z[lane]};
}

/// Idle lanes are worked on with the rest, so they too must hold a ray.
inline void clear_lanes(Flights& flights, const WalkRegion& region) {
    for (int lane = 0; lane < wavefront_lanes; ++lane)
        region.load(flights, lane, {{}, {0, 0, 1}}, 0, region.tables.volume_count);
    flights.boost.fill(1);
    flights.rate.fill(1);
}

/// In (0, 1).
inline float uniform_from(std::uint64_t stream) { return (static_cast<float>(stream >> 41U) + 0.5F) * 0x1p-23F; }

/// A new stream of random numbers, for one use at a lane's present step.
inline std::uint64_t stream_of(const Flights& flights, int lane, std::uint64_t use) {
    return mix_bits(mix_bits(std::uint64_t{flights.key[lane]} << 32U | flights.counter[lane]) + use);
}

}  // namespace airlight
