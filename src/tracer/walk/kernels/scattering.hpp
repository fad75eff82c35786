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

/// An angle of scattering.
struct Turn {
    Floats cell;
    Floats cosine;
    Floats sine;
    Floats weight;
};

/// In proportion to p (1 + tilt cos θ), which is a mixture of p (1 + cos θ) and p (1 − cos θ). Each of those has a
/// table for Walker's alias method.
inline Turn draw_turn(const WalkTables& tables, Floats table, Floats mean_cosine, Floats tilt, const Draws& draws) {
    const Floats total = 1.0F + tilt * mean_cosine;
    const Mask backward = draws.uniform(Draws::tilt) * 2.0F * total < (1.0F - tilt) * (1.0F - mean_cosine);
    const Words bits = draws.bits(Draws::cell);
    const Words slot = bits & Words(phase_cells - 1);
    const Words entry =
        gather_words(tables.aliases, (whole(2.0F * table + pick(backward, 1.0F, 0.0F)) << phase_cell_bits) + slot);
    const Floats cell = pick(real(bits >> phase_cell_bits) < real(entry >> phase_cell_bits), real(slot),
                             real(entry & Words(phase_cells - 1)));
    const Floats root = (cell + draws.uniform(Draws::within_cell)) * (1.0F / phase_cells);
    const Floats s = root * root;
    const Floats scale = 1.0F / (s * s + (1.0F - s) * (1.0F - s));
    const Floats cosine = (1.0F - 2.0F * s) * scale;
    return {cell, cosine, 2.0F * s * (1.0F - s) * scale, total / (1.0F + tilt * cosine)};
}

/// A unit vector at right angles to an axis, within half a turn. The frame is that of Duff et al. (2017).
inline Vectors across(const Vectors& axis, Floats u) {
    const Floats x = (u - 0.5F) * 3.14159265F;
    const Floats q = x * x;
    const Floats sine = x * (1.0F + q * (-1.0F / 6 + q * (1.0F / 120 + q * (-1.0F / 5040 + q * (1.0F / 362880)))));
    const Floats cosine = sqrt(larger(1.0F - sine * sine, 0.0F));
    const Floats sign = pick(axis.z < 0.0F, -1.0F, 1.0F);
    const Floats a = -1.0F / (sign + axis.z);
    const Floats b = axis.x * axis.y * a;
    return cosine * Vectors{1.0F + sign * axis.x * axis.x * a, sign * b, -sign * axis.x} +
           sine * Vectors{b, sign + axis.y * axis.y * a, -axis.y};
}

struct Steered {
    Vectors direction;
    Floats cell;
    Floats weight;    ///< Beyond that of a direction from the table itself
    Floats expected;  ///< The light along it
};

/// The angle is tilted by the light's slope along the axis. Of two opposite azimuths, one is then taken in proportion
/// to its light. For a light that is linear in the direction, that is exact importance sampling.
inline Steered steer(const WalkTables& tables, Floats table, const Vectors& axis, const Vectors& sun,
                     const ExpectedLight& light, Floats steering, const Draws& draws) {
    constexpr float most_tilt = 0.75F;
    const Floats anisotropy = dot(light.anisotropy, axis);
    const Floats to_sun = dot(sun, axis);
    const Floats slope = (light.diffuse * anisotropy + light.beam * 2.0F * light.beam_cosine * to_sun) /
                         (light.diffuse + light.beam + 1e-30F);
    const Turn turn = draw_turn(tables, table, gather(tables.mean_cosines, whole(table)),
                                clamped(steering * slope, -most_tilt, most_tilt), draws);
    const Vectors aside = turn.sine * across(axis, draws.uniform(Draws::turn));
    const Floats anisotropy_aside = dot(light.anisotropy, aside);
    const Floats sun_aside = dot(sun, aside);
    const Floats first = light.toward(turn.cosine * anisotropy + anisotropy_aside, turn.cosine * to_sun + sun_aside);
    const Floats second = light.toward(turn.cosine * anisotropy - anisotropy_aside, turn.cosine * to_sun - sun_aside);
    const Floats chance = clamped(0.5F + 0.5F * steering * (first - second) / (first + second + 1e-30F), 0.1F, 0.9F);
    const Mask takes_first = draws.uniform(Draws::side) < chance;
    const Vectors direction = turn.cosine * axis + pick(takes_first, 1.0F, -1.0F) * aside;
    // The first factor is a step of Newton's toward a length of 1.
    return {(1.5F - 0.5F * dot(direction, direction)) * direction, turn.cell,
            turn.weight * 0.5F / pick(takes_first, chance, 1.0F - chance), pick(takes_first, first, second)};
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

/// Leaves the number of copies that go on, and the weight and the budget of each. Returns the lanes that have not one.
inline Mask apply_window(const Tuning& tuning, Walks& walks, Slice slice, Mask scatters, Floats weight, Floats worth,
                         Floats splits) {
    constexpr float least_survival = 0.03F;
    constexpr float most_copies = 8;
    constexpr float most_splits = 1024;
    const Mask is_faint = worth < tuning.roulette_below;
    const Floats survival = pick(is_faint, larger(worth / (2 * tuning.roulette_below), least_survival), 1.0F);
    const Floats count =
        floor(pick(worth > tuning.split_above, clamped(smaller(worth, splits), 1.0F, most_copies), 1.0F));
    const Floats copies = pick(Draws(walks, slice).uniform(Draws::window) < survival && weight > 0.0F, count, 0.0F);
    const Floats share = 1.0F / (survival * count);
    slice.set(walks.copies, copies);
    slice.set(walks.weight, scatters, weight * share);
    slice.set(walks.splits, scatters, smaller(splits * share, most_splits));
    return scatters && copies != 1.0F;
}

inline void scatter_slice(const WalkTables& tables, Walks& walks, Slice slice, Scattered& scattered) {
    const Tuning& tuning = tables.tuning;
    const Mask is_vertex = slice[walks.state] == lane_state::vertex;
    const Mask is_sunward = slice[walks.state] == lane_state::sunward;
    const Mask scatters = is_vertex || is_sunward;
    const Draws draws(walks, slice);
    const ExpectedLight light = expected_light(tables, walks, slice);
    const Vectors incoming = slice[walks.direction];
    const Vectors sun = slice[walks.sun];
    const Floats table = slice[walks.table];
    const Floats weight = slice[walks.weight];
    // The last term is for a function that is 0 wherever its table has looked.
    const Floats to_sun = phase_density(tables, table, cell_between(incoming, sun)) + 1e-4F;

    // A walk from the camera takes the light of its first vertex for that of the pixel.
    Floats gain = slice[walks.gain];
    if (const Mask is_first = is_vertex && gain == 0.0F; any_of(is_first)) {
        const Floats mean_cosine = gather(tables.mean_cosines, whole(table));
        const Floats all =
            light.toward(dot(light.anisotropy, incoming), dot(sun, incoming), mean_cosine) + to_sun * light.direct;
        gain = pick(is_first, 1.0F / larger(weight * all, 1e-9F), gain);
        slice.set(walks.gain, gain);
    }

    constexpr float most_shadow_rays = 4;
    const Floats direct = weight * gain * to_sun;
    const Floats mean_rays = smaller(direct * light.direct * tuning.walk_shadow_rate, most_shadow_rays);
    const Floats rays =
        floor(mean_rays) + pick(draws.uniform(Draws::shadow) < mean_rays - floor(mean_rays), 1.0F, 0.0F);
    Floats splits = slice[walks.splits];
    slice.set(walks.arriving_splits, splits);
    const Floats chance = pick(is_sunward, slice[walks.sunward_chance],
                               pick(splits >= 1.0F, smaller(direct * light.peak * tuning.sunward_rate, 1.0F), 0.0F));
    const Mask sends = is_vertex && draws.uniform(Draws::sunward) < chance;
    splits = pick(sends, splits * (1 - sunward_share_of_splits), splits);

    const Steered next = steer(tables, pick(is_sunward, light.sunward_table, table), pick(is_sunward, sun, incoming),
                               sun, light, pick(is_sunward, 0.0F, tuning.steering), draws);
    const Floats other_cell = cell_between(next.direction, pick(is_sunward, incoming, sun));
    const Floats cell = pick(is_sunward, other_cell, next.cell);
    const Floats own = phase_density(tables, table, cell);
    const Floats about_sun = phase_density(tables, light.sunward_table, pick(is_sunward, next.cell, other_cell));
    const Floats share = own / larger(own + chance * about_sun, 1e-30F);
    const Floats worth =
        weight * next.weight * share * gain * (next.expected + light.peak * about_sun * tuning.peak_gain);
    const Mask windowed = apply_window(tuning, walks, slice, scatters, weight * next.weight * share, worth, splits);

    slice.set(walks.incoming, incoming);
    slice.set(walks.direction, pick(scatters, next.direction, incoming));
    slice.set(walks.arriving_weight, weight);
    slice.set(walks.shadow_rays, rays);
    slice.set(walks.mean_shadow_rays, mean_rays);
    slice.set(walks.sunward_chance, chance);
    slice.set(walks.cell, cell);
    slice.set(walks.own_pdf, scatters, own);
    slice.set(walks.state, scatters, lane_state::flying);
    slice.set(walks.reach, scatters, -1.0F);
    slice.set(walks.boost, scatters, 1.0F);
    scattered.shadow_rays |= slice.lanes(is_vertex && rays > 0.0F);
    scattered.sunward |= slice.lanes(sends);
    scattered.windowed |= slice.lanes(windowed);
    scattered.coloured |= slice.lanes(scatters && table >= tables.grey_table_count);
}

[[gnu::flatten]] inline Scattered scatter(const WalkTables& tables, Walks& walks, LaneSet live) {
    Scattered scattered{};
    for_each_slice(live, [&](Slice slice) {
        scattered.absorbed |= slice.lanes(begin_vertices(tables, walks, slice));
        scattered.vertices |= slice.lanes(slice[walks.state] == lane_state::vertex);
        scattered.all |= slice.lanes(slice[walks.state] >= lane_state::vertex);
    });
    fetch_light(tables, walks, scattered.all);
    for_each_slice(scattered.all, [&](Slice slice) { scatter_slice(tables, walks, slice, scattered); });
    return scattered;
}

}  // namespace airlight::AIRLIGHT_KERNELS
