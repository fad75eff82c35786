#pragma once

#include <array>
#include <cstdint>

#include "math/vec3.hpp"
#include "tracer/tuning.hpp"

/// A region as the wide stages see it: plain numbers, and pointers into what the `WalkRegion` owns. Lengths are in
/// metres, and altitudes are above the region's datum. Coefficients are the largest of any wavelength.
namespace airlight {

inline constexpr int most_volumes = 17;  ///< The layers of cloud, and the fog
inline constexpr int most_air_shells = 16;

/// Stands for an infinite distance, and makes no NaN.
inline constexpr float endless = 1e30F;

using Vec3f = Vector3<float>;

/// The code of a block of a cloud's voxels has three parts. From the lowest bit: a level L, which bounds its density
/// by 2^(L − 7) of the greatest, or by 0 if L is 0; how many blocks about it are within that bound too; and its least
/// density, in 255ths of the greatest.
namespace block_code {
inline constexpr std::uint32_t top_level = 7;
inline constexpr std::uint32_t radius_shift = 3;
inline constexpr std::uint32_t most_radius = 31;
inline constexpr std::uint32_t least_shift = 8;
}  // namespace block_code

/// Its coordinates are in blocks.
struct CloudTables {
    Vec3f blocks;
    Vec3f per_metre;
    Vec3f size;  ///< In voxels
    float bottom;
    bool tiled;
    const std::uint16_t* codes;
    const std::uint8_t* bytes;  ///< The voxels in 255ths of the greatest density, rounded down
    std::array<std::uint32_t, 3> byte_strides;
    const float* voxels;
    std::array<std::uint32_t, 3> voxel_strides;
};

/// Its coordinates are along the axes of its cylinder. Round fog has the altitude for its height.
struct FogTables {
    std::array<Vec3f, 3> axes;
    float radius;
    float floor;
    float top;
    float base;
    float scale_height;
    bool round;
};

/// A layer of cloud, or the fog.
struct Volume {
    bool is_fog;
    CloudTables cloud;
    FogTables fog;
    float sigma_t;  ///< At a density of 1
    float most_density;
    bool is_thin;  ///< Optically
    bool is_grey;  ///< Its coefficients are the same at all wavelengths, so a collision needs no more than its lane
    float albedo;
    float table;
};

struct FlightTables {
    float radius;  ///< From the planet's centre to the datum
    float ground;
    float top;
    bool has_sides;
    Vec3f low_side;  ///< These four are from the region's centre
    Vec3f high_side;
    bool has_solids;
    Vec3f low_solids;
    Vec3f high_solids;
    float majorant_scale;

    int volume_count;
    std::array<Volume, most_volumes> volumes;

    int air_shell_count;
    std::array<float, most_air_shells + 1> air_altitudes;
    std::array<float, most_air_shells> air_bounds;
    float most_air;
    bool air_is_thin;
};

/// Every phase function is a table of this many cells. With s = tan(θ / 2) / (1 + tan(θ / 2)), they are even in √s, so
/// they are finest in the forward peak.
inline constexpr std::uint32_t phase_cell_bits = 10;
inline constexpr std::uint32_t phase_cells = 1U << phase_cell_bits;

/// The light that is expected in one cell of a light grid, as three words. Each number is the upper half of a float,
/// but for the anisotropy, which is three bytes.
struct LightCell {
    std::uint32_t sun_and_sky;  ///< The mean diffuse radiance, for a unit of each
    std::uint32_t
        beam_and_depth;  ///< That of the sunlight that has only been turned forward, and the least τ to the sun
    std::uint32_t anisotropy_and_veil;  ///< The veil is the chance that a ray toward the sun collides
};
/// A radiance of 1 from the sky, with no direction.
inline constexpr LightCell even_light{0x3f80, 0, 0x808080};
inline constexpr float anisotropy_steps = 100;  ///< For each unit, about a byte of 128

/// The cells about one medium. A row below it and a row above it stand for all the rest.
struct LightGridTables {
    int volume;   ///< Whose coordinates it uses, or −1
    Vec3f scale;  ///< From those, and the altitude, to cells
    Vec3f shift;
    Vec3f per_metre;
    Vec3f cells;
    bool tiled;
    float top;
    std::uint32_t first;
    float sunward_table;  ///< The medium's phase function
    float mean_cosine;
    float fading;  ///< Of light that stays in that function's peak, for each unit of optical depth
};

struct WalkTables : FlightTables {
    Tuning tuning;
    float max_order;
    float planet_radius;
    float most_bending;            ///< Of sunlight by refraction, in radians
    bool has_peak;                 ///< Whether any light grid's medium has one that is worth paths toward the sun
    const float* densities;        ///< By table and cell, per steradian
    const std::uint32_t* aliases;  ///< By table, tilt and cell
    const float* mean_cosines;
    float grey_table_count;  ///< The later tables are parts of phase functions that depend on wavelength

    int grid_count;
    std::array<LightGridTables, most_volumes + 1> grids;  ///< From the top down
    const LightCell* light_cells;
    Vec3f solved_sun;  ///< The grids' shadows hold for this direction, at this sine of its elevation
    float solved_height;
};

}  // namespace airlight
