#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "math/vec3.hpp"
#include "tracer/walk/tables.hpp"

/// The state of the paths in a wavefront, with one path in each lane, and the stages that work on all lanes at once.
namespace airlight {

inline constexpr int wavefront_lanes = 64;

/// One bit for each lane.
using LaneSet = std::uint64_t;

/// Calls visit(lane) for each.
template <class Visit>
void for_each_lane(LaneSet lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

/// One number for each lane. The padding keeps one lane's numbers from competing for a set of the cache.
template <class T>
struct alignas(64) ColumnOf : std::array<T, wavefront_lanes + 16> {};
using FloatColumn = ColumnOf<float>;
using WordColumn = ColumnOf<std::uint32_t>;

struct VectorColumns {
    FloatColumn x;
    FloatColumn y;
    FloatColumn z;
};

/// What a lane's path has come to. They are floats, so that one kind of mask serves every stage.
namespace lane_state {
inline constexpr float idle = 0;
inline constexpr float flying = 1;
inline constexpr float vertex = 2;     ///< It is about to scatter
inline constexpr float sunward = 3;    ///< The same, in a direction that is drawn about the sun
inline constexpr float in_air = 4;     ///< A tentative collision with the air
inline constexpr float in_volume = 5;  ///< A tentative collision with a volume, whose density has been allowed for
inline constexpr float on_ground = 6;
inline constexpr float outside = 7;   ///< It has left the region
inline constexpr float at_reach = 8;  ///< It has come to a surface, or near to one
}  // namespace lane_state

/// Rays on their way through the media. Each is measured from where it was put in its lane, so floats serve anywhere
/// on the planet.
struct Flights {
    /// Where a ray is in one volume's own coordinates, and the code of the block of cloud there.
    struct Place {
        VectorColumns at;
        WordColumn block;
        WordColumn index;
    };

    FloatColumn state;
    WordColumn key;  ///< These two are the path's own stream of random numbers
    WordColumn counter;
    VectorColumns start;  ///< From the region's centre
    VectorColumns moved;
    VectorColumns direction;
    VectorColumns up;
    FloatColumn altitude;   ///< Above the region's datum
    FloatColumn reach;      ///< To the next surface, or negative if that is not known
    FloatColumn boost;      ///< Of the rate of collisions in optically thin media
    FloatColumn air_scale;  ///< The bound on the air's extinction in the path's band, over that in any band
    FloatColumn majorant;   ///< Of the air, where the last step ended
    FloatColumn weight;     ///< The grey part of the throughput
    FloatColumn rate;       ///< Of tentative collisions in the next step, over their true rate
    FloatColumn scatterer;
    FloatColumn level;  ///< Uniform within the majorant there, or negative if the step has ended otherwise
    std::array<WordColumn, 8> corners;  ///< The voxels about it
    std::array<Place, most_volumes> places;
};

/// Flights that scatter.
struct Walks : Flights {
    FloatColumn order;
    FloatColumn splits;     ///< About how many paths this one may yet become
    FloatColumn last_cell;  ///< Among those of all phase tables, for its last turn. It is negative until it has turned
    FloatColumn table;      ///< The phase table of its vertex
    VectorColumns sun;
    FloatColumn sun_worth;  ///< The samples that it deserves, at a weight of 1, for each unit of the light grid
    FloatColumn sky_worth;
    FloatColumn gain;  ///< A factor on both. It is 0 until the first vertex of a walk from the camera sets it

    // What the light grid has at a vertex.
    WordColumn light_cell;
    std::array<WordColumn, 3> light;
    FloatColumn sunward_table;
    FloatColumn mean_cosine;
    FloatColumn fading;

    // What the last vertex did.
    VectorColumns incoming;
    FloatColumn arriving_weight;
    FloatColumn arriving_splits;
    FloatColumn shadow_rays;
    FloatColumn mean_shadow_rays;
    FloatColumn sunward_chance;
    FloatColumn copies;  ///< That go on in that direction
};

struct Stopped {
    LaneSet at_vertices;  ///< In grey volumes
    LaneSet elsewhere;
};

/// What a path gives of its budget to one that it sends toward the sun.
inline constexpr float sunward_share_of_splits = 0.125F;

/// The lanes that have scattered, and those among them that need more than their own lane.
struct Scattered {
    LaneSet all;
    LaneSet vertices;  ///< All but the sunward ones
    LaneSet absorbed;  ///< These have ended, and not scattered
    LaneSet shadow_rays;
    LaneSet sunward;
    LaneSet windowed;  ///< They have ended, or are to be copied
    LaneSet coloured;  ///< Their phase function depends on wavelength
};

/// The stages, as compiled for one instruction set. Each set gives the same bits.
struct Kernels {
    int width;
    /// Takes each ray to its next tentative collision.
    Stopped (*step)(const FlightTables&, Flights&, LaneSet live);
    Scattered (*scatter)(const WalkTables&, Walks&, LaneSet live);
};

/// The widest that this processor runs, within a limit.
Kernels widest_kernels(int most_lanes);

}  // namespace airlight
