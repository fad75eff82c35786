#pragma once

#include "tracer/walk/kernels/wide.hpp"

namespace airlight::AIRLIGHT_KERNELS {

/// What the light grids expect at a vertex. Radiances are in the samples that they deserve at a weight of 1.
struct ExpectedLight {
    /// Along a direction, after a scattering with some mean cosine. The beam has Henyey and Greenstein's shape.
    Floats toward(Floats along_anisotropy, Floats along_sun, Floats scattered_by = 1.0F) const {
        constexpr float least_diffuse = 0.25F;  // so that every direction keeps a chance
        const Floats g = beam_cosine * scattered_by;
        const Floats base = 1.0F + g * g - 2.0F * g * along_sun;
        return diffuse * larger(1.0F + scattered_by * along_anisotropy, least_diffuse) +
               beam * (1.0F - g * g) / (base * sqrt(base));
    }

    Floats diffuse;
    Vectors anisotropy;
    Floats beam;  ///< The mean radiance of the sunlight that has only been turned forward
    Floats beam_cosine;
    Floats sunlight;  ///< The irradiance that is expected
    Floats direct;    ///< And that which a shadow ray is worth looking for, since the grid may be wrong
    Floats peak;      ///< That of the sunlight that has stayed within the peak of the phase function
    Floats veil;      ///< The chance that a ray toward the sun collides, and so can find that
};

/// A vertex takes the grid of its own medium, or else the lowest that reaches above it.
struct GridPlace {
    GridPlace(const WalkTables& tables, const Walks& walks, Slice slice, Floats sun_height) {
        const Floats altitude = slice[walks.altitude];
        const Vectors sun = slice[walks.sun];
        Mask has_own = altitude < -endless;
        for (int i = 0; i < tables.grid_count; ++i) {
            const LightGridTables& grid = tables.grids[i];
            const Mask is_own = slice[walks.scatterer] == static_cast<float>(grid.volume);
            const Mask chosen = is_own || (altitude <= (i == 0 ? endless : grid.top) && !has_own);
            has_own = has_own || is_own;
            const Floats z = altitude * grid.scale.z + grid.shift.z;
            Floats row = clamped(floor(z) + 1.0F, 0.0F, grid.cells.z + 1);
            Floats column = 0.0F;
            if (grid.cells.x * grid.cells.y > 1) {
                // Under the grid, it is the column whose shadow falls here.
                const Floats rise = larger(-z, 0.0F) / (grid.scale.z * larger(sun_height, 0.05F));
                const auto cell = [&](Floats place, float count) {
                    if (grid.tiled) place = place - count * floor(place * (1 / count));
                    row = pick(place < -1.0F || place > count + 1, grid.cells.z + 1, row);
                    return floor(clamped(place, 0.0F, count - 1));
                };
                const Vectors at = slice[walks.places[grid.volume].at];
                column = cell(at.y * grid.scale.y + grid.shift.y + rise * sun.y * grid.per_metre.y, grid.cells.y);
                column = column * grid.cells.x +
                         cell(at.x * grid.scale.x + grid.shift.x + rise * sun.x * grid.per_metre.x, grid.cells.x);
            }
            first = pick(chosen, static_cast<float>(grid.first), first);
            index = pick(chosen, column * (grid.cells.z + 2) + row, index);
            sunward_table = pick(chosen, grid.sunward_table, sunward_table);
            mean_cosine = pick(chosen, grid.mean_cosine, mean_cosine);
            fading = pick(chosen, grid.fading, fading);
        }
    }

    Floats first = 0.0F;
    Floats index = 0.0F;
    Floats sunward_table = 0.0F;
    Floats mean_cosine = 0.0F;
    Floats fading = 0.0F;
};

/// Finds the cell of each vertex, and sends for it.
inline void seek_light(const WalkTables& tables, Walks& walks, Slice slice) {
    const GridPlace place(tables, walks, slice, dot(slice[walks.up], slice[walks.sun]));
    slice.set(walks.light_cell, whole(place.first) + whole(place.index));
    slice.set(walks.sunward_table, place.sunward_table);
    slice.set(walks.mean_cosine, place.mean_cosine);
    slice.set(walks.fading, place.fading);
    for (unsigned lane = slice.first; lane < slice.first + width; ++lane)
        ask_for(tables.light_cells + walks.light_cell[lane]);
}

inline void fetch_light(const WalkTables& tables, Walks& walks, int lane) {
    const LightCell& cell = tables.light_cells[walks.light_cell[lane]];
    walks.light[0][lane] = cell.sun_and_sky;
    walks.light[1][lane] = cell.beam_and_depth;
    walks.light[2][lane] = cell.anisotropy_and_veil;
}

inline void expect_light(const WalkTables& tables, const Walks& walks, Slice slice, ExpectedLight& light) {
    const Tuning& tuning = tables.tuning;
    const Vectors up = slice[walks.up];
    const Vectors sun = slice[walks.sun];
    const Floats sun_height = dot(up, sun);
    const Words sun_and_sky = slice[walks.light[0]];
    const Words beam_and_depth = slice[walks.light[1]];
    const Words bytes = slice[walks.light[2]];
    const auto upper = [](Words both) { return std::bit_cast<Floats>(both & word(0xffff0000U)); };
    const auto lower = [](Words both) { return std::bit_cast<Floats>(both << 16); };
    const auto slope = [&](int byte) {
        return (real((bytes >> (8 * byte)) & word(255U)) - 128.0F) * (1 / anisotropy_steps);
    };

    // Far from the camera the sun stands at another height, where the grid's shadows do not hold. Nor do they for
    // another light.
    const Vectors off = sun - spread(tables.solved_sun);
    const Floats doubt =
        abs(sun_height - tables.solved_height) * (1 / (0.05F + 0.3F * tables.solved_height)) + dot(off, off) * 100.0F;
    const Floats depth = lower(beam_and_depth) * larger(1.0F - doubt, 0.0F);
    const Floats level = pick(up.z > 0.95F, 1.0F, 0.0F);
    const Floats worth = slice[walks.sun_worth];
    const Floats height = larger(slice[walks.altitude] - tables.ground, 0.0F) + 1.0F;
    const Mask is_night =
        sun_height < -tables.most_bending && (sun_height + tables.most_bending) * (sun_height + tables.most_bending) >
                                                 height * (2.1F / tables.planet_radius);
    const Floats sunlit = pick(is_night, 0.0F, worth);
    // The beam is as wide as two scatterings make it, with more for each unit of optical depth.
    const Floats g = slice[walks.mean_cosine];
    light.diffuse = worth * upper(sun_and_sky) + slice[walks.sky_worth] * lower(sun_and_sky);
    light.anisotropy = Vectors{level * slope(0), level * slope(1), 0.0F} + slope(2) * up;
    light.beam = worth * upper(beam_and_depth) * tuning.beam_gain;
    light.beam_cosine = g / (g + (1.0F - g) * (2.0F + 0.4F * depth));
    // The floor allows for gaps that the grid has missed. Where even the diffuse light is faint, there can be none.
    const Floats most = 10.0F * (light.diffuse + light.beam);
    const Floats half = rough_fade(tuning.shadow_fading * depth);
    light.sunlight = sunlit * half * half;
    light.direct = smaller(sunlit * larger(half, tuning.least_reach), most + light.sunlight);
    light.peak =
        smaller(sunlit * larger(rough_fade(slice[walks.fading] * depth), tuning.least_reach), most + light.direct);
    light.veil = (real(bytes >> 24) + 1.0F) * (1 / 256.0F);
}

}  // namespace airlight::AIRLIGHT_KERNELS
