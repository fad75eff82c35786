// A uniform layer of cloud depends on altitude alone, so `high` takes it as one more constituent of the air. It is too
// thick and too sharp for a table of transmittance, or for steps that are planned for the air. So its optical depth has
// a closed form, and steps are cut at the directional table's rows, which crowd into it. Reads `atmosphere`.
#ifndef AIRLIGHT_UNIFORM_LAYERS
#define AIRLIGHT_UNIFORM_LAYERS

#include "medium.glsl"
#include "planet.glsl"

// Of all the layers, along a ray with the given r μ. One that would meet the ground is given the horizon's value.
vec3 depth_of_layers(float excess, float along) {
    along = max(along, -sqrt(excess));
    Line line = Line(excess, along, excess - along * along);
    vec3 depth = vec3(0);
    for (int i = CONSTITUENT_COUNT - LAYER_COUNT; i < CONSTITUENT_COUNT; ++i) {
        Constituent layer = atmosphere.constituents[i];
        vec2 inner = span_within(line, excess_of(atmosphere.radius.x, layer.density.numbers.x));
        vec2 outer = span_within(line, excess_of(atmosphere.radius.x, layer.density.numbers.y));
        depth += (layer.scattering + layer.absorption) * max(outer.y - inner.y + (inner.x - outer.x), 0.0);
    }
    return depth;
}

bool is_in_layer(float altitude) {
    float sum = 0.0;
    for (int i = CONSTITUENT_COUNT - LAYER_COUNT; i < CONSTITUENT_COUNT; ++i)
        sum += density_at(atmosphere.constituents[i].density, altitude);
    return sum > 0.0;
}

float listed_altitude(int row) { return atmosphere.rows[row >> 2][row & 3]; }

// The last row but one at most.
int listed_row_below(float altitude) {
    int row = 0;
    for (int stride = 64; stride > 0; stride >>= 1) {
        int next = min(row + stride, atmosphere.row_count - 2);
        if (listed_altitude(next) <= altitude) row = next;
    }
    return row;
}

// A straight line between two rows would act as an extra diffusion, and lose an eighth of the light in a thick layer.
// So a third row bends it into a parabola (Olson and Kunasz 1987). The weights add that bend to the line, as a mean
// over altitudes with the given variance.
struct Parabola {
    int third;
    vec3 weights;  // on the row below, the row above and the third
};

// The third row is the next on the viewer's side, unless that is across an edge, where two rows lie close together.
Parabola parabola_at(int below, float altitude, float variance, bool looks_up) {
    if (LAYER_COUNT == 0 || !is_in_layer(altitude)) return Parabola(below, vec3(0));
    ivec2 others = ivec2(max(below - 1, 0), min(below + 2, atmosphere.row_count - 1));
    vec4 z =
        vec4(listed_altitude(others.x), listed_altitude(below), listed_altitude(below + 1), listed_altitude(others.y));
    vec3 gaps = z.yzw - z.xyz;
    bvec2 usable = greaterThan(min(gaps.xz / gaps.y, gaps.y / max(gaps.xz, 1e-30)), vec2(0.1));
    if (!any(usable)) return Parabola(below, vec3(0));
    bool lower = usable.x && (looks_up || !usable.y);
    vec2 to_third = (lower ? z.x : z.w) - z.yz;
    return Parabola(lower ? others.x : others.y,
                    ((z.y - altitude) * (z.z - altitude) + variance) /
                        vec3(gaps.y * to_third.x, -gaps.y * to_third.y, to_third.x * to_third.y));
}

// Where a step first crosses one of the rows about the layers, or else its end. A step may start on such a row, to one
// side of it or the other, so two are tried each way.
float cut_at_layers(Line line, float from, float to) {
    if (LAYER_COUNT == 0) return to;
    int below = listed_row_below(altitude_of(atmosphere.radius.x, excess_along(line, from)));
    for (int i = -1; i <= 2; ++i) {
        int row = clamp(below + i, atmosphere.first_cut, atmosphere.last_cut);
        vec2 inside = span_within(line, excess_of(atmosphere.radius.x, listed_altitude(row)));
        if (inside.y > from) to = min(to, inside.x > from ? inside.x : inside.y);
    }
    return to;
}

#endif
