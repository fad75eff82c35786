#pragma once

#include "tracer/walk/kernels/volumes.hpp"

/// One step of null tracking. The majorant is the sum of the media's own bounds for as far as they all hold, and the
/// sum of their greatest densities beyond that. So a step never stops at a boundary: it ends at a tentative collision,
/// or at the end of the ray.
namespace airlight::AIRLIGHT_KERNELS {

/// Of a medium, over its true rate.
inline Floats boost_of(bool is_thin, const Flights& flights, Slice slice) {
    if (is_thin) return slice[flights.boost];
    return 1.0F;
}

inline Floats air_rate(const FlightTables& tables, const Flights& flights, Slice slice) {
    return slice[flights.air_scale] * boost_of(tables.air_is_thin, flights, slice);
}

/// The nearest of the things that end a ray.
struct RayEnd {
    void consider(Floats other, float other_state) {
        state = pick(other < distance, other_state, state);
        distance = smaller(other, distance);
    }

    Floats distance;
    Floats state;
};

inline RayEnd end_of_ray(const FlightTables& tables, const Flights& flights, Slice slice, const Climb& climb) {
    RayEnd end{climb.up_to(tables.top), lane_state::outside};
    end.consider(climb.down_to(tables.ground), lane_state::on_ground);
    const Vectors at = slice[flights.start] + slice[flights.moved];
    const Vectors direction = slice[flights.direction];
    const auto leaving = [&](const Vec3f& low, const Vec3f& high) {
        return smaller(distance_within(at.x, direction.x, low.x, high.x),
                       distance_within(at.y, direction.y, low.y, high.y));
    };
    if (tables.has_sides) end.consider(leaving(tables.low_side, tables.high_side), lane_state::outside);
    Floats to_solids = endless;
    if (tables.has_solids) {
        const Vec3f& low = tables.low_solids;
        const Vec3f& high = tables.high_solids;
        const Floats entry = larger(
            larger(distance_into(at.x, direction.x, low.x, high.x), distance_into(at.y, direction.y, low.y, high.y)),
            distance_into(at.z, direction.z, low.z, high.z));
        const Floats exit = smaller(leaving(low, high), distance_within(at.z, direction.z, low.z, high.z));
        constexpr float short_of_rounding = 1 - 1e-5F;
        to_solids = pick(entry * short_of_rounding <= exit, entry * short_of_rounding, endless);
    }
    end.consider(pick(slice[flights.reach] < 0.0F, to_solids, slice[flights.reach]), lane_state::at_reach);
    return end;
}

/// The altitude and the way up are carried along, since a float could not find them from a position.
inline void move(const FlightTables& tables, Flights& flights, Slice slice, const Climb& climb, Floats distance) {
    const Vectors direction = slice[flights.direction];
    const Floats s = distance * climb.per_radius;
    const Floats excess = s * (2.0F * climb.mu + s);
    const Floats growth = sqrt(1.0F + excess);
    const Floats altitude = larger(climb.altitude + climb.radius * excess / (1.0F + growth), tables.ground);
    const Vectors up = slice[flights.up] + s * direction;
    slice.set(flights.altitude, altitude);
    slice.set(flights.up, pick(distance > 0.0F, 1.0F / sqrt(dot(up, up)), 1.0F) * up);
    slice.set(flights.moved, slice[flights.moved] + distance * direction);
    slice.set(flights.reach, slice[flights.reach] >= 0.0F, larger(slice[flights.reach] - distance, 0.0F));
    for (int k = 0; k < tables.volume_count; ++k) {
        const CloudTables& cloud = tables.volumes[k].cloud;
        VectorColumns& at = flights.places[k].at;
        if (tables.volumes[k].is_fog) {
            slice.set(at, slice[at] + distance * along_axes(tables.volumes[k].fog, direction));
            continue;
        }
        const auto along = [&](Floats place, Floats rate, float count) {
            place = place + distance * rate;
            return cloud.tiled
                       ? pick(distance > 0.0F, clamped(place - count * floor(place * (1 / count)), 0.0F, count), place)
                       : place;
        };
        slice.set(at, {along(slice[at.x], direction.x * cloud.per_metre.x, cloud.blocks.x),
                       along(slice[at.y], direction.y * cloud.per_metre.y, cloud.blocks.y),
                       height_in_blocks(cloud, altitude)});
    }
}

/// A register's worth of steps, as one stage hands them to the next.
struct Steps {
    Climb climb;
    Floats local;  ///< The majorant as far as the span, and beyond it
    Floats overall;
    Floats span;
    Floats distance;
};

inline void bound_media(const FlightTables& tables, const Flights& flights, Slice slice, Steps& steps) {
    const Vectors direction = slice[flights.direction];
    const Floats radius = tables.radius + slice[flights.altitude];
    const Climb climb{slice[flights.altitude], radius, 1.0F / radius, dot(direction, slice[flights.up])};
    Floats local = 0.0F;
    Floats overall = 0.0F;
    Floats span = endless;
    const auto add = [&](Floats rate, const Bound& bound, float most) {
        local = local + rate * bound.density;
        overall = overall + rate * most;
        span = smaller(span, bound.distance);
    };
    if (tables.air_shell_count > 0) add(air_rate(tables, flights, slice), air_bound(tables, climb), tables.most_air);
    for (int k = 0; k < tables.volume_count; ++k) {
        const Volume& volume = tables.volumes[k];
        const Vectors at = slice[flights.places[k].at];
        const Floats sigma_t = volume.sigma_t * boost_of(volume.is_thin, flights, slice);
        add(sigma_t,
            volume.is_fog ? fog_bound(volume, at, sigma_t, direction, climb)
                          : cloud_bound(volume, at, slice[flights.places[k].block], direction, climb),
            volume.most_density);
    }
    steps.climb.altitude = climb.altitude;
    steps.climb.radius = climb.radius;
    steps.climb.per_radius = climb.per_radius;
    steps.climb.mu = climb.mu;
    steps.local = local;
    steps.overall = overall;
    steps.span = span;
}

inline void draw_distance(const FlightTables& tables, Flights& flights, Slice slice, Steps& steps) {
    const Mask flies = slice[flights.state] == lane_state::flying;
    slice.set(flights.counter,
              slice[flights.counter] + whole(pick(flies, 1.0F, 0.0F)) * word(Draws::count * Draws::golden));
    const Draws draws(flights, slice);
    const Floats rate = slice[flights.rate];
    const Floats depth = -logarithm(draws.uniform(Draws::distance)) / (rate * tables.majorant_scale);
    const RayEnd end = end_of_ray(tables, flights, slice, steps.climb);
    const Floats span = smaller(steps.span, end.distance);
    const Mask is_local = depth < steps.local * span;
    const Floats majorant = pick(is_local, steps.local, steps.overall);
    const Floats distance =
        pick(is_local, 0.0F, span) + pick(is_local, depth, depth - steps.local * span) / larger(majorant, 1e-30F);
    slice.set(flights.level, pick(flies && distance < end.distance,
                                  draws.uniform(Draws::level) * majorant * tables.majorant_scale, -1.0F));
    slice.set(flights.state, flies && distance >= end.distance, end.state);
    steps.distance = pick(flies, smaller(distance, end.distance), 0.0F);

    // The exponential transform: a step at another rate is weighted by the ratio of the two densities.
    const Mask is_transformed = flies && rate != 1.0F;
    if (!any_of(is_transformed)) return;
    const Floats crossed =
        steps.local * smaller(steps.distance, span) + steps.overall * larger(steps.distance - span, 0.0F);
    const Floats ratio =
        exponential((rate - 1.0F) * crossed * tables.majorant_scale) / pick(distance < end.distance, rate, 1.0F);
    slice.set(flights.weight, is_transformed, slice[flights.weight] * ratio);
    slice.set(flights.rate, flies, 1.0F);
}

/// Each medium in turn takes a part of the majorant as large as its bound, and a collision is real if the level falls
/// within its density there. This says whether it falls within that part, and moves it on to the next.
inline Mask takes_level(Flights& flights, Slice slice, Floats part) {
    const Floats level = slice[flights.level];
    slice.set(flights.level, level - part);
    return level >= 0.0F && level < part;
}

inline void hit_volume(const FlightTables& tables, int k, Flights& flights, Slice slice, Mask hit) {
    const Mask needs_colour =
        boost_of(tables.volumes[k].is_thin, flights, slice) > (tables.volumes[k].is_grey ? 1.0F : 0.0F);
    slice.set(flights.state, hit, pick(needs_colour, lane_state::in_volume, lane_state::vertex));
    slice.set(flights.scatterer, hit, static_cast<float>(k));
}

inline void collide_with_air(const FlightTables& tables, Flights& flights, Slice slice) {
    const Floats part = air_rate(tables, flights, slice) * air_bound_at(tables, slice[flights.altitude]);
    slice.set(flights.state, takes_level(flights, slice, part), lane_state::in_air);
    slice.set(flights.majorant, part);
}

inline void collide_with_fog(const FlightTables& tables, int k, Flights& flights, Slice slice) {
    const Volume& volume = tables.volumes[k];
    const Floats density = fog_density(volume.fog, slice[flights.places[k].at], slice[flights.altitude]);
    hit_volume(tables, k, flights, slice,
               takes_level(flights, slice, volume.sigma_t * boost_of(volume.is_thin, flights, slice) * density));
}

/// Leaves the index of each lane's block in its place, and sends for the block.
inline void seek_block(const CloudTables& cloud, Flights::Place& place, Slice slice) {
    slice.set(place.index, block_index(cloud, slice[place.at]));
    for (unsigned lane = slice.first; lane < slice.first + width; ++lane) ask_for(cloud.codes + place.index[lane]);
}

/// Three things are asked in turn, each only where the one before cannot tell: the block, the voxels as bytes, and the
/// voxels themselves.
inline void collide_with_cloud(const FlightTables& tables, int k, Flights& flights, LaneSet live) {
    const Volume& volume = tables.volumes[k];
    const CloudTables& cloud = volume.cloud;
    Flights::Place& place = flights.places[k];
    for_each_lane(live, [&](int lane) { place.block[lane] = cloud.codes[place.index[lane]]; });

    Trilinear trilinear;
    FloatColumn needed;  // of the greatest density, for a hit
    LaneSet unsure = 0;
    for_each_slice(live, [&](Slice slice) {
        const Vectors at = slice[place.at];
        const Floats sigma_t = volume.sigma_t * volume.most_density * boost_of(volume.is_thin, flights, slice);
        const Floats level = slice[flights.level];
        const Mask within =
            takes_level(flights, slice, pick(is_inside(cloud, at), sigma_t * most_in_block(slice[place.block]), 0.0F));
        const Mask is_sure = level < sigma_t * least_in_block(slice[place.block]);
        hit_volume(tables, k, flights, slice, within && is_sure);
        const LaneSet lanes = slice.lanes(within && !is_sure);
        if (lanes == 0) return;
        unsure |= lanes;
        slice.set(needed, pick(within && !is_sure, level / sigma_t, endless));
        trilinear.locate(cloud, cloud.byte_strides, at, slice);
        trilinear.prefetch(cloud.bytes, lanes);
    });

    trilinear.fetch(cloud.bytes, unsure, flights.corners);
    LaneSet still_unsure = 0;
    for_each_slice(unsure, [&](Slice slice) {
        const Floats excess =
            255.0F * slice[needed] - trilinear.blended(flights.corners, slice, [](Words byte) { return real(byte); });
        hit_volume(tables, k, flights, slice, excess < 0.0F);
        const Mask is_close = excess >= 0.0F && excess < 1.0F;
        slice.set(needed, pick(is_close, slice[needed] * volume.most_density, endless));
        still_unsure |= slice.lanes(is_close);
    });
    if (still_unsure == 0) return;

    for_each_slice(still_unsure,
                   [&](Slice slice) { trilinear.locate(cloud, cloud.voxel_strides, slice[place.at], slice); });
    trilinear.fetch(cloud.voxels, still_unsure, flights.corners);
    for_each_slice(still_unsure, [&](Slice slice) {
        const Floats density =
            trilinear.blended(flights.corners, slice, [](Words word) { return std::bit_cast<Floats>(word); });
        hit_volume(tables, k, flights, slice, slice[needed] < density);
    });
}

/// Each stage runs over all lanes before the next, so that their waits for memory overlap.
[[gnu::flatten]] inline Stopped step(const FlightTables& tables, Flights& flights, LaneSet live) {
    std::array<Steps, wavefront_lanes / width> all;
    const auto stage = [&](auto work) {
        for_each_slice(live, [&](Slice slice) { work(slice, all[slice.first / width]); });
    };
    stage([&](Slice slice, Steps& steps) { bound_media(tables, flights, slice, steps); });
    stage([&](Slice slice, Steps& steps) { draw_distance(tables, flights, slice, steps); });
    stage([&](Slice slice, Steps& steps) {
        move(tables, flights, slice, steps.climb, steps.distance);
        for (int k = 0; k < tables.volume_count; ++k) {
            if (!tables.volumes[k].is_fog) seek_block(tables.volumes[k].cloud, flights.places[k], slice);
        }
    });
    if (tables.air_shell_count > 0)
        for_each_slice(live, [&](Slice slice) { collide_with_air(tables, flights, slice); });
    for (int k = 0; k < tables.volume_count; ++k) {
        if (tables.volumes[k].is_fog) {
            for_each_slice(live, [&](Slice slice) { collide_with_fog(tables, k, flights, slice); });
        } else {
            collide_with_cloud(tables, k, flights, live);
        }
    }
    Stopped stopped{};
    for_each_slice(live, [&](Slice slice) {
        stopped.at_vertices |= slice.lanes(slice[flights.state] == lane_state::vertex);
        stopped.elsewhere |= slice.lanes(slice[flights.state] > lane_state::sunward);
    });
    return stopped;
}

}  // namespace airlight::AIRLIGHT_KERNELS
