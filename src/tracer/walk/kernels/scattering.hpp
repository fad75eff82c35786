#pragma once

#include "tracer/walk/kernels/expected_light.hpp"

/// What a walk does at a vertex. It sends shadow rays in numbers that follow what they are expected to bring, turns
/// toward the light (Dwivedi 1982; Křivánek and d'Eon 2014), and is then split or ended to keep its expected light
/// within a window (Vorba and Křivánek 2016).
///
/// Under a phase function with a sharp peak, most sunlight comes by the rare paths that happen to head for the sun
/// (Buras and Mayer 2011). So with a chance q, a vertex sends a second path that way, drawn from a lobe s about the
/// sun. With p for the phase function, the balance heuristic gives both paths the weight p / (p + q s).
namespace airlight::AIRLIGHT_KERNELS {

inline Floats cell_between(const Vectors& a, const Vectors& b) {
    const Floats square = smaller(dot(a - b, a - b), 4.0F);
    const Floats chord = sqrt(square);
    return smaller(sqrt(chord / (chord + sqrt(4.0F - square))) * float{phase_cells}, phase_cells - 1.0F);
}

inline Floats phase_density(const WalkTables& tables, Floats table, Floats cell) {
    return gather(tables.densities, (whole(table) << phase_cell_bits) + whole(cell));
}

/// A register's worth of vertices, as one stage hands them to the next.
struct Vertices {
    ExpectedLight light;
    Floats to_sun;  ///< The phase function for sunlight
    Mask is_sunward;
    Floats table;  ///< That the turn is drawn from, about this axis
    Vectors axis;
    Floats steering;
    Floats tilt;
    Floats total;   ///< The mean of 1 + tilt cos θ over that table
    Words aliases;  ///< Which of its two the turn is drawn from
    Floats cosine;
    Vectors aside;  ///< The part of the new direction across the axis, to one side or the other
    Floats cell;
    Floats worth;    ///< Of the new direction, before the weight and the gain
    Floats in_peak;  ///< And more, if it then collides
};

/// A unit vector at right angles to an axis, within half a turn. The frame is that of Duff et al. (2017).
inline Vectors across(const Vectors& axis, Floats u) {
    const Floats x = (u - 0.5F) * 3.14159265F;
    const Floats q = x * x;
    const Floats sine =
        x * (1.0F - q * (1.0F / 6)) + x * (q * q) * ((1.0F / 120 - q * (1.0F / 5040)) + (q * q) * (1.0F / 362880));
    const Floats cosine = sqrt(larger(1.0F - sine * sine, 0.0F));
    const Floats sign = pick(axis.z < 0.0F, -1.0F, 1.0F);
    const Floats a = -1.0F / (sign + axis.z);
    const Floats b = axis.x * axis.y * a;
    return cosine * Vectors{1.0F + sign * axis.x * axis.x * a, sign * b, -sign * axis.x} +
           sine * Vectors{b, sign + axis.y * axis.y * a, -axis.y};
}

/// The angle is drawn in proportion to p (1 + tilt cos θ), for the light's slope along the axis. That is a mixture of
/// p (1 + cos θ) and p (1 − cos θ), each of which has a table for Walker's alias method.
inline void tilt_turn(const WalkTables& tables, const Walks& walks, Slice slice, Vertices& at) {
    constexpr float most_tilt = 0.75F;
    const ExpectedLight& light = at.light;
    const Vectors sun = slice[walks.sun];
    at.is_sunward = slice[walks.state] == lane_state::sunward;
    at.table = pick(at.is_sunward, slice[walks.sunward_table], slice[walks.table]);
    at.axis = pick(at.is_sunward, sun, slice[walks.direction]);
    at.steering = pick(at.is_sunward, 0.0F, tables.tuning.steering);
    const Floats mean_cosine = gather(tables.mean_cosines, whole(at.table));
    const Floats slope =
        (light.diffuse * dot(light.anisotropy, at.axis) + light.beam * 2.0F * light.beam_cosine * dot(sun, at.axis)) /
        (light.diffuse + light.beam + 1e-30F);
    at.tilt = clamped(at.steering * slope, -most_tilt, most_tilt);
    at.total = 1.0F + at.tilt * mean_cosine;
    const Mask backward =
        Draws(walks, slice).coarse_pair(Draws::sides)[0] * 2.0F * at.total < (1.0F - at.tilt) * (1.0F - mean_cosine);
    at.aliases = whole(2.0F * at.table + pick(backward, 1.0F, 0.0F)) << phase_cell_bits;
}

inline void draw_turn(const WalkTables& tables, const Walks& walks, Slice slice, Vertices& at) {
    const Draws draws(walks, slice);
    const Words bits = draws.bits(Draws::cell);
    const Words slot = bits & word(phase_cells - 1);
    const Words entry = gather_words(tables.aliases, at.aliases + slot);
    const auto [u_cell, u_azimuth] = draws.coarse_pair(Draws::angles);
    const Vectors side = across(at.axis, u_azimuth);
    at.cell = pick(real(bits >> phase_cell_bits) < real(entry >> phase_cell_bits), real(slot),
                   real(entry & word(phase_cells - 1)));
    const Floats root = (at.cell + u_cell) * (1.0F / phase_cells);
    const Floats s = root * root;
    const Floats scale = 1.0F / (s * s + (1.0F - s) * (1.0F - s));
    at.cosine = (1.0F - 2.0F * s) * scale;
    at.aside = (2.0F * s * (1.0F - s) * scale) * side;
}

/// Of two opposite azimuths, one is taken in proportion to its light. With the tilt, that is exact importance sampling
/// of a light that is linear in the direction.
inline void take_side(const WalkTables& tables, Walks& walks, Slice slice, Vertices& at) {
    const Vectors sun = slice[walks.sun];
    const Floats anisotropy = at.cosine * dot(at.light.anisotropy, at.axis);
    const Floats anisotropy_aside = dot(at.light.anisotropy, at.aside);
    const Floats to_sun = at.cosine * dot(sun, at.axis);
    const Floats sun_aside = dot(sun, at.aside);
    const Floats first = at.light.toward(anisotropy + anisotropy_aside, to_sun + sun_aside);
    const Floats second = at.light.toward(anisotropy - anisotropy_aside, to_sun - sun_aside);
    const Floats chance = clamped(0.5F + 0.5F * at.steering * (first - second) / (first + second + 1e-30F), 0.1F, 0.9F);
    const Mask takes_first = Draws(walks, slice).coarse_pair(Draws::sides)[1] < chance;
    const Vectors direction = at.cosine * at.axis + pick(takes_first, 1.0F, -1.0F) * at.aside;
    const Floats density = 2.0F * pick(takes_first, chance, 1.0F - chance) * (1.0F + at.tilt * at.cosine);
    const Mask scatters = slice[walks.state] >= lane_state::vertex;
    // The factor is a step of Newton's toward a length of 1.
    slice.set(walks.direction,
              pick(scatters, (1.5F - 0.5F * dot(direction, direction)) * direction, slice[walks.direction]));
    slice.set(walks.weight, scatters, slice[walks.weight] * at.total / density);
    at.worth = pick(takes_first, first, second);
    at.in_peak = 0.0F;

    // With no variance, a flight would end at the true rate times the scattered radiance over the radiance.
    const Floats slope = at.steering * (anisotropy + pick(takes_first, anisotropy_aside, -anisotropy_aside));
    const Floats rate =
        clamped(1.0F - tables.tuning.stretching * (1.0F - slice[walks.mean_cosine]) * slope, 0.5F, 1.4F);
    slice.set(walks.rate, scatters, pick(slice[walks.scatterer] < static_cast<float>(tables.volume_count), rate, 1.0F));
}

/// Counts the vertices that flights have just found, and gives those in grey volumes their albedo and their table.
inline Mask begin_vertices(const WalkTables& tables, Walks& walks, Slice slice) {
    const Mask is_vertex = slice[walks.state] == lane_state::vertex;
    for (int k = 0; k < tables.volume_count; ++k) {
        if (!tables.volumes[k].is_grey) continue;
        const Mask here = is_vertex && slice[walks.scatterer] == static_cast<float>(k);
        slice.set(walks.weight, here, slice[walks.weight] * tables.volumes[k].albedo);
        slice.set(walks.table, here, tables.volumes[k].table);
    }
    const Mask is_over = slice[walks.order] >= tables.max_order || slice[walks.weight] == 0.0F;
    slice.set(walks.state, is_vertex && is_over, lane_state::idle);
    slice.set(walks.order, is_vertex, slice[walks.order] + 1.0F);
    return is_vertex && is_over;
}

/// A walk from the camera takes the light of its first vertex for that of the pixel.
inline Floats gain_at(const WalkTables& tables, Walks& walks, Slice slice, const ExpectedLight& light, Floats to_sun) {
    const Mask is_first = slice[walks.state] == lane_state::vertex && slice[walks.gain] == 0.0F;
    if (any_of(is_first)) {
        const Vectors incoming = slice[walks.direction];
        const Floats all = light.toward(dot(light.anisotropy, incoming), dot(slice[walks.sun], incoming),
                                        gather(tables.mean_cosines, whole(slice[walks.table]))) +
                           to_sun * light.sunlight;
        slice.set(walks.gain, is_first, 1.0F / larger(slice[walks.weight] * all, 1e-9F));
    }
    return slice[walks.gain];
}

/// Decides what each vertex sends toward the sun: shadow rays, and perhaps a path.
inline void aim_at_sun(const WalkTables& tables, Walks& walks, Slice slice, const ExpectedLight& light, Floats to_sun,
                       Scattered& scattered) {
    constexpr float least_shadow_rays = 1e-3F;  // so that no wrong expectation can be a bias
    constexpr float most_shadow_rays = 4;
    const Mask is_vertex = slice[walks.state] == lane_state::vertex;
    const Draws draws(walks, slice);
    const Floats scattered_sun = slice[walks.weight] * gain_at(tables, walks, slice, light, to_sun) * to_sun;
    const Floats mean_rays =
        clamped(scattered_sun * light.direct * tables.tuning.walk_shadow_rate, least_shadow_rays, most_shadow_rays);
    const Floats rays =
        floor(mean_rays) + pick(draws.uniform(Draws::shadow) < mean_rays - floor(mean_rays), 1.0F, 0.0F);
    slice.set(walks.incoming, slice[walks.direction]);
    slice.set(walks.arriving_weight, slice[walks.weight]);
    slice.set(walks.shadow_rays, rays);
    slice.set(walks.mean_shadow_rays, mean_rays);
    scattered.shadow_rays |= slice.lanes(is_vertex && rays > 0.0F);
    if (!tables.has_peak) return;

    const Floats splits = slice[walks.splits];
    const Floats chance =
        pick(splits >= 1.0F, smaller(scattered_sun * light.peak * sqrt(light.veil) * tables.tuning.sunward_rate, 1.0F),
             0.0F);
    const Mask sends = is_vertex && draws.uniform(Draws::sunward) < chance;
    slice.set(walks.sunward_chance, is_vertex, chance);
    slice.set(walks.arriving_splits, splits);
    slice.set(walks.splits, sends, splits * (1 - sunward_share_of_splits));
    scattered.sunward |= slice.lanes(sends);
}

/// Weights a vertex's own direction and its sunward one against each other, and adds the peak's light to their worth.
inline void weigh_turn(const WalkTables& tables, Walks& walks, Slice slice, Vertices& at) {
    const Floats other =
        cell_between(slice[walks.direction], pick(at.is_sunward, slice[walks.incoming], slice[walks.sun]));
    const Floats about_sun = phase_density(tables, slice[walks.sunward_table], pick(at.is_sunward, at.cell, other));
    at.cell = pick(at.is_sunward, other, at.cell);
    at.in_peak = at.light.peak * about_sun * tables.tuning.peak_gain;
    const Floats own = phase_density(tables, slice[walks.table], at.cell);
    slice.set(walks.weight, slice[walks.state] >= lane_state::vertex,
              slice[walks.weight] * own / larger(own + slice[walks.sunward_chance] * about_sun, 1e-30F));
}

/// Leaves the number of copies that go on, with the weight and the budget of each, and sets them flying.
inline void apply_window(const WalkTables& tables, Walks& walks, Slice slice, const Vertices& at,
                         Scattered& scattered) {
    constexpr float least_survival = 0.03F;
    constexpr float most_copies = 8;
    constexpr float most_splits = 1024;
    const Tuning& tuning = tables.tuning;
    const Mask scatters = slice[walks.state] >= lane_state::vertex;
    const Floats weight = slice[walks.weight];
    const Floats splits = slice[walks.splits];
    const Floats worth = weight * slice[walks.gain] * (at.worth + at.in_peak * at.light.veil);
    const Floats survival =
        pick(worth < tuning.roulette_below, larger(worth * (0.5F / tuning.roulette_below), least_survival), 1.0F);
    const Floats count =
        floor(pick(worth > tuning.split_above, clamped(smaller(worth, splits), 1.0F, most_copies), 1.0F));
    const Floats copies = pick(Draws(walks, slice).uniform(Draws::window) < survival && weight > 0.0F, count, 0.0F);
    const Floats share = 1.0F / (survival * count);
    slice.set(walks.copies, copies);
    slice.set(walks.weight, scatters, weight * share);
    // The budget comes back while the window holds, so that a walk can go on splitting through a deep absorbing cloud.
    slice.set(walks.splits, scatters,
              smaller(splits * share * pick(worth > tuning.split_above, 1.0F, 1.25F), most_splits));
    slice.set(walks.last_cell, scatters, slice[walks.table] * float{phase_cells} + floor(at.cell));
    slice.set(walks.state, scatters, lane_state::flying);
    slice.set(walks.reach, scatters, -1.0F);
    // A path that heads for the sun through thin media would seldom collide, and then find very much.
    const Floats boost = smaller(weight * share * slice[walks.gain] * at.in_peak, 1.0F / at.light.veil);
    slice.set(walks.boost, scatters, pick(boost > 2.0F, boost, 1.0F));
    scattered.windowed |= slice.lanes(scatters && copies != 1.0F);
    scattered.coloured |= slice.lanes(scatters && slice[walks.table] >= tables.grey_table_count);
}

/// Each stage is short and runs over all lanes, so that the processor can work on several registers at once.
[[gnu::flatten]] inline Scattered scatter(const WalkTables& tables, Walks& walks, LaneSet live) {
    Scattered scattered{};
    for_each_slice(live, [&](Slice slice) {
        scattered.absorbed |= slice.lanes(begin_vertices(tables, walks, slice));
        scattered.vertices |= slice.lanes(slice[walks.state] == lane_state::vertex);
        scattered.all |= slice.lanes(slice[walks.state] >= lane_state::vertex);
    });
    std::array<Vertices, wavefront_lanes / width> vertices;
    const auto stage = [&](auto work) {
        for_each_slice(scattered.all, [&](Slice slice) { work(slice, vertices[slice.first / width]); });
    };
    stage([&](Slice slice, Vertices& at) {
        seek_light(tables, walks, slice);
        // The last term is for a function that is 0 wherever its table has looked.
        at.to_sun =
            phase_density(tables, slice[walks.table], cell_between(slice[walks.direction], slice[walks.sun])) + 1e-4F;
    });
    for_each_lane(scattered.all, [&](int lane) { fetch_light(tables, walks, lane); });
    stage([&](Slice slice, Vertices& at) { expect_light(tables, walks, slice, at.light); });
    stage([&](Slice slice, Vertices& at) { aim_at_sun(tables, walks, slice, at.light, at.to_sun, scattered); });
    stage([&](Slice slice, Vertices& at) { tilt_turn(tables, walks, slice, at); });
    stage([&](Slice slice, Vertices& at) { draw_turn(tables, walks, slice, at); });
    stage([&](Slice slice, Vertices& at) { take_side(tables, walks, slice, at); });
    if (tables.has_peak) stage([&](Slice slice, Vertices& at) { weigh_turn(tables, walks, slice, at); });
    stage([&](Slice slice, Vertices& at) { apply_window(tables, walks, slice, at, scattered); });
    return scattered;
}

}  // namespace airlight::AIRLIGHT_KERNELS
