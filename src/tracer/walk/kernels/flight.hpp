#pragma once

#include "tracer/walk/kernels/volumes.hpp"

/// One step of null tracking. The majorant is the sum of the media's own bounds for as far as they all hold, and the
/// sum of their greatest densities beyond that. So a step never stops at a boundary: it ends at a tentative collision,
/// or at the end of the ray.
namespace airlight::AIRLIGHT_KERNELS {

/// Of a medium, over its true rate.
inline Floats boost_of(bool is_thin, const Flights& flights, Slice slice) {
    return is_thin ? slice[flights.boost] : Floats(1.0F);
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
        const Floats entry = larger(larger(distance_into(at.x, direction.x, low.x, high.x),
                                           distance_into(at.y, direction.y, low.y, high.y)),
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
    slice.set(flights.up, (1.0F / sqrt(dot(up, up))) * up);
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
            return cloud.tiled ? clamped(place - count * floor(place * (1 / count)), 0.0F, count) : place;
        };
        slice.set(at, {along(slice[at.x], direction.x * cloud.per_metre.x, cloud.blocks.x),
                       along(slice[at.y], direction.y * cloud.per_metre.y, cloud.blocks.y),
                       height_in_blocks(cloud, altitude)});
    }
}

inline void fly(const FlightTables& tables, Flights& flights, Slice slice) {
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
                          : cloud_bound(volume, at, whole(slice[flights.places[k].block]), direction, climb),
            volume.most_density);
    }

    slice.set(flights.counter, slice[flights.counter] + Words(Draws::count * Draws::golden));
    const RayEnd end = end_of_ray(tables, flights, slice, climb);
    span = smaller(span, end.distance);
    const Floats depth = -logarithm(Draws(flights, slice).uniform(Draws::distance)) * (1 / tables.majorant_scale);
    const Mask is_local = depth < local * span;
    const Floats majorant = pick(is_local, local, overall);
    const Floats distance =
        pick(is_local, 0.0F, span) + pick(is_local, depth, depth - local * span) / larger(majorant, 1e-30F);
    const Mask flies = slice[flights.state] == lane_state::flying;
    slice.set(flights.majorant, majorant * tables.majorant_scale);
    slice.set(flights.state, flies && distance >= end.distance, end.state);
    move(tables, flights, slice, climb, pick(flies, smaller(distance, end.distance), 0.0F));
}

/// Each medium has a part of the majorant as large as its bound, and a collision is real if a uniform level falls
/// within its density there. A cloud's voxels are read only if its block cannot tell.
inline void collide(const FlightTables& tables, Flights& flights, Slice slice, Stopped& stopped) {
    Floats state = slice[flights.state];
    Floats scatterer = slice[flights.scatterer];
    Floats level = pick(state == lane_state::flying,
                        Draws(flights, slice).uniform(Draws::level) * slice[flights.majorant], -1.0F);
    if (tables.air_shell_count > 0) {
        const Floats part = air_rate(tables, flights, slice) * air_bound_at(tables, slice[flights.altitude]);
        const Mask hit = level >= 0.0F && level < part;
        state = pick(hit, lane_state::in_air, state);
        slice.set(flights.majorant, part);
        level = level - part;
    }
    for (int k = 0; k < tables.volume_count; ++k) {
        const Volume& volume = tables.volumes[k];
        const Vectors at = slice[flights.places[k].at];
        const Floats boost = boost_of(volume.is_thin, flights, slice);
        const Floats sigma_t = volume.sigma_t * boost;
        const Words code = whole(slice[flights.places[k].block]);
        const Floats part = sigma_t * (volume.is_fog ? fog_density(volume.fog, at, slice[flights.altitude])
                                                     : volume.most_density * most_in_block(code));
        Mask hit = level >= 0.0F && level < part;
        if (!volume.is_fog) {
            const Mask unsure = hit && level >= sigma_t * volume.most_density * least_in_block(code);
            if (any_of(unsure)) hit = hit && (!unsure || level < sigma_t * cloud_density(volume.cloud, at, unsure));
        }
        const Floats next = volume.is_grey ? pick(boost > 1.0F, lane_state::in_volume, lane_state::vertex)
                                           : Floats(lane_state::in_volume);
        state = pick(hit, next, state);
        scatterer = pick(hit, static_cast<float>(k), scatterer);
        level = level - part;
    }
    slice.set(flights.state, state);
    slice.set(flights.scatterer, scatterer);
    stopped.at_vertices |= slice.lanes(state == lane_state::vertex);
    stopped.elsewhere |= slice.lanes(state > lane_state::sunward);
}

/// Each stage runs over all lanes before the next, so that their waits for memory overlap.
[[gnu::flatten]] inline Stopped step(const FlightTables& tables, Flights& flights, LaneSet live) {
    for_each_slice(live, [&](Slice slice) { fly(tables, flights, slice); });
    for (int k = 0; k < tables.volume_count; ++k) {
        if (tables.volumes[k].is_fog) continue;
        Flights::Place& place = flights.places[k];
        for_each_slice(live, [&](Slice slice) { slice.set(place.block, block_at(tables.volumes[k].cloud, slice[place.at])); });
    }
    Stopped stopped{};
    for_each_slice(live, [&](Slice slice) { collide(tables, flights, slice, stopped); });
    return stopped;
}

}  // namespace airlight::AIRLIGHT_KERNELS
