#pragma once

#include "tracer/walk/kernels/wide.hpp"

/// The density of each kind of medium at a point, and a bound on it for some way ahead.
namespace airlight::AIRLIGHT_KERNELS {

/// A ray's relation to the spheres about the planet.
struct Climb {
    /// With c = (r′² − r²) / r², the ray meets the sphere of radius r′ where s² + 2 μ s = c, for s = t / r.
    Floats up_to(Floats target) const {
        const Floats c = excess(larger(target - altitude, 0.0F));
        const Floats root = sqrt(mu * mu + c);
        return radius * pick(mu > 0.0F, c / (abs(mu) + root + 1e-30F), root - mu);
    }
    Floats down_to(Floats target) const {
        const Floats c = excess(larger(smaller(target - altitude, 0.0F), -radius));
        const Floats square = mu * mu + c;
        return pick(mu < 0.0F && square > 0.0F, -c * radius / (sqrt(abs(square)) + abs(mu) + 1e-30F), endless);
    }
    Floats excess(Floats rise) const { return rise * per_radius * (2.0F + rise * per_radius); }

    Floats altitude;
    Floats radius;
    Floats per_radius;
    Floats mu;  ///< The cosine of the zenith angle
};

/// The density is at most this for a distance.
struct Bound {
    Floats density;
    Floats distance;
};

/// How far a coordinate that changes at a rate can go before it passes one of two limits.
inline Floats distance_within(Floats place, Floats rate, Floats low, Floats high) {
    return larger(pick(rate > 0.0F, high - place, place - low), 0.0F) / larger(abs(rate), 1e-20F);
}

/// And before it has come between them.
inline Floats distance_into(Floats place, Floats rate, Floats low, Floats high) {
    const Floats ahead = larger(pick(rate > 0.0F, low - place, place - high), 0.0F) / larger(abs(rate), 1e-20F);
    return pick(pick(rate > 0.0F, place - high, low - place) > 0.0F, endless, ahead);
}

inline Floats height_in_blocks(const CloudTables& cloud, Floats altitude) {
    return (altitude - cloud.bottom) * cloud.per_metre.z;
}

inline Mask is_inside(const CloudTables& cloud, const Vectors& at) {
    const Mask in_layer = at.z >= 0.0F && at.z <= cloud.blocks.z;
    if (cloud.tiled) return in_layer;
    return in_layer && at.x >= 0.0F && at.x <= cloud.blocks.x && at.y >= 0.0F && at.y <= cloud.blocks.y;
}

inline Words block_index(const CloudTables& cloud, const Vectors& at) {
    const auto cell = [](Floats place, float count) { return whole(clamped(place, 0.0F, count - 1)); };
    const Words column = cell(at.y, cloud.blocks.y) * whole(cloud.blocks.x) + cell(at.x, cloud.blocks.x);
    return column * whole(cloud.blocks.z) + cell(at.z, cloud.blocks.z);
}

/// These two are shares of the cloud's greatest density.
inline Floats most_in_block(Words code) {
    const Words level = code & word(block_code::top_level);
    return pick(real(level) > 0.0F, std::bit_cast<Floats>((level + word(127 - block_code::top_level)) << 23), 0.0F);
}
inline Floats least_in_block(Words code) { return real(code >> block_code::least_shift) / 255.0F; }

/// Interpolates a cloud's voxels as `Voxels` does. Few lanes need that at any step, and the voxels are seldom in the
/// cache, so they are fetched for those lanes alone, all together.
class Trilinear {
public:
    /// Along each axis, neighbours lie a stride apart.
    void locate(const CloudTables& cloud, const std::array<std::uint32_t, 3>& strides, const Vectors& at, Slice slice) {
        const auto axis = [&](int i, Floats in_blocks, float blocks, float count, bool wraps) {
            const Floats place = in_blocks * (count / blocks) + 0.5F;
            const Floats high = floor(place);
            slice.set(low_[i], whole(pick(high > 0.0F, high - 1.0F, wraps ? count - 1 : 0)) * word(strides[i]));
            slice.set(high_[i], whole(pick(high < count, high, wraps ? 0 : count - 1)) * word(strides[i]));
            slice.set(shares_[i], place - high);
        };
        axis(0, at.x, cloud.blocks.x, cloud.size.x, cloud.tiled);
        axis(1, at.y, cloud.blocks.y, cloud.size.y, cloud.tiled);
        axis(2, at.z, cloud.blocks.z, cloud.size.z, false);
    }

    template <class Voxel>
    void prefetch(const Voxel* voxels, LaneSet lanes) const {
        for_each_lane(lanes, [&](int lane) {
            ask_for(voxels + low_[0][lane] + low_[1][lane] + high_[2][lane]);
            ask_for(voxels + low_[0][lane] + high_[1][lane] + high_[2][lane]);
        });
    }

    template <class Voxel>
    void fetch(const Voxel* voxels, LaneSet lanes, std::array<WordColumn, 8>& corners) const {
        for_each_lane(lanes, [&](int lane) {
            for (unsigned row = 0; row < 4; ++row) {
                const Voxel* first =
                    voxels + (row % 2 == 0 ? low_ : high_)[1][lane] + (row < 2 ? low_ : high_)[2][lane];
                corners[2 * row][lane] = word_of(first[low_[0][lane]]);
                corners[2 * row + 1][lane] = word_of(first[high_[0][lane]]);
            }
        });
    }

    template <class Value>
    Floats blended(const std::array<WordColumn, 8>& corners, Slice slice, Value value) const {
        const auto row = [&](int i) {
            return blend(value(slice[corners[i]]), value(slice[corners[i + 1]]), slice[shares_[0]]);
        };
        const auto sheet = [&](int i) { return blend(row(i), row(i + 2), slice[shares_[1]]); };
        return blend(sheet(0), sheet(4), slice[shares_[2]]);
    }

private:
    static std::uint32_t word_of(std::uint8_t voxel) { return voxel; }
    static std::uint32_t word_of(float voxel) { return std::bit_cast<std::uint32_t>(voxel); }

    std::array<WordColumn, 3> low_;
    std::array<WordColumn, 3> high_;
    std::array<FloatColumn, 3> shares_;
};

/// Inside the cloud it holds as far as the cube of blocks that the code names, and outside as far as the cloud.
inline Bound cloud_bound(const Volume& volume, const Vectors& at, Words code, const Vectors& direction,
                         const Climb& climb) {
    const CloudTables& cloud = volume.cloud;
    const Floats radius = real((code >> block_code::radius_shift) & word(block_code::most_radius));
    const Mask below = at.z < 0.0F;
    const Mask above = at.z > cloud.blocks.z;
    const auto cell = [](Floats place, float count) { return smaller(floor(place), count - 1); };
    const auto altitude = [&](Floats blocks) { return cloud.bottom + blocks * (1 / cloud.per_metre.z); };
    const Floats layer = cell(at.z, cloud.blocks.z);
    const Floats rising = climb.up_to(altitude(pick(below, 0.0F, layer + radius + 1.0F)));
    const Floats falling = climb.down_to(altitude(pick(above, cloud.blocks.z, layer - radius)));

    Floats within = smaller(rising, falling);
    Floats before = pick(below, rising, pick(above, falling, 0.0F));
    const auto across = [&](Floats place, Floats rate, float count) {
        if (count == 1 && cloud.tiled) return;
        const Floats own = cell(place, count);
        within = smaller(within, distance_within(place, rate, own - radius, own + radius + 1.0F));
        if (!cloud.tiled) before = larger(before, distance_into(place, rate, 0.0F, count));
    };
    across(at.x, direction.x * cloud.per_metre.x, cloud.blocks.x);
    across(at.y, direction.y * cloud.per_metre.y, cloud.blocks.y);
    const Mask inside = is_inside(cloud, at);
    return {pick(inside, most_in_block(code) * volume.most_density, 0.0F), pick(inside, within, before)};
}

inline Vectors along_axes(const FogTables& fog, const Vectors& direction) {
    return {dot(direction, spread(fog.axes[0])), dot(direction, spread(fog.axes[1])),
            dot(direction, spread(fog.axes[2]))};
}

inline Floats fog_density(const FogTables& fog, const Vectors& at, Floats altitude) {
    const Floats height = fog.round ? altitude : at.z;
    const Mask inside = height <= fog.top && at.z >= fog.floor && at.x * at.x + at.y * at.y <= fog.radius * fog.radius;
    return pick(inside, exponential((fog.base - height) * (1 / fog.scale_height)), 0.0F);
}

/// A ray that rises meets nothing denser. One that falls is bounded further ahead the thinner the fog is.
inline Bound fog_bound(const Volume& volume, const Vectors& at, Floats sigma_t, const Vectors& direction,
                       const Climb& climb) {
    const FogTables& fog = volume.fog;
    const Vectors rate = along_axes(fog, direction);
    const Floats height = fog.round ? climb.altitude : at.z;
    const Floats fall = fog.round ? -climb.mu : -rate.z;
    const Floats density = fog_density(fog, at, climb.altitude);
    const Mask inside = density > 0.0F;
    const Floats growth = clamped(0.3F * fall / (density * sigma_t * fog.scale_height + 1e-30F), 1.3F, 1e6F);
    const Floats low = pick(inside, height - fog.scale_height * logarithm(growth), fog.top);
    const Floats falling =
        fog.round ? climb.down_to(low) : pick(fall > 0.0F, (height - low) / larger(fall, 1e-20F), endless);

    const Floats level = larger(rate.x * rate.x + rate.y * rate.y, 1e-20F);
    const Floats inward = -(at.x * rate.x + at.y * rate.y);
    const Floats beyond = at.x * at.x + at.y * at.y - fog.radius * fog.radius;
    const Floats square = inward * inward - level * beyond;
    const Floats to_wall =
        pick(inward > 0.0F && square > 0.0F, beyond / (abs(inward) + sqrt(abs(square)) + 1e-20F), endless);
    Floats before = larger(pick(beyond > 0.0F, to_wall, 0.0F), pick(height > fog.top, falling, 0.0F));
    before = larger(before, distance_into(at.z, rate.z, fog.floor, 1e10F * fog.radius));
    // The last term carries a ray across a wall that rounding would hold it at.
    return {smaller(density * pick(fall > 0.0F, growth, 1.0F), volume.most_density),
            pick(inside, falling, before + 2e-7F * (abs(at.x) + abs(at.y) + abs(at.z)))};
}

/// Of the air's extinction.
inline Floats air_bound_at(const FlightTables& tables, Floats altitude) {
    Floats bound = tables.air_bounds[0];
    for (int i = 1; i < tables.air_shell_count; ++i)
        bound = pick(altitude >= tables.air_altitudes[i], tables.air_bounds[i], bound);
    return bound;
}

inline Bound air_bound(const FlightTables& tables, const Climb& climb) {
    if (tables.air_shell_count == 1) return {tables.air_bounds[0], endless};
    Floats low = tables.air_altitudes[0];
    Floats high = tables.air_altitudes[1];
    for (int i = 1; i < tables.air_shell_count; ++i) {
        const Mask above = climb.altitude >= tables.air_altitudes[i];
        low = pick(above, tables.air_altitudes[i], low);
        high = pick(above, tables.air_altitudes[i + 1], high);
    }
    return {air_bound_at(tables, climb.altitude), smaller(climb.up_to(high), climb.down_to(low))};
}

}  // namespace airlight::AIRLIGHT_KERNELS
