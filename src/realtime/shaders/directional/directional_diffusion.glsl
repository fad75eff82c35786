// Speeds up the solver in thick air and cloud, where each sweep would add only one more order. What a sweep has added
// to a column of cells is passed on through all orders at once, as if it were the same in the columns about it. The
// next sweep mends the difference, so the solution is unchanged. Uses `transfer`, `modes` and `phase_moments`.
//
// Only two modes of each cell's scattered light are passed on: its mean, and its slope with the zenith cosine. The mean
// alone would not serve where light scatters forward (Morel 1982).
#ifndef AIRLIGHT_DIRECTIONAL_DIFFUSION
#define AIRLIGHT_DIRECTIONAL_DIFFUSION

#include "directional_harmonics.glsl"

// A column's modes are the two of each row, and then the ground's irradiance over π.
int ground_mode() { return 2 * grid.y; }
int mode_index(int mode, int sun) { return mode * grid.x + sun; }
int transfer_index(int to, int from) { return to * (ground_mode() + 1) + from; }

// The zenith cosine's mean over a row's rings, and its variance.
vec2 spread_of_rings(float altitude) {
    vec2 sums = vec2(0);
    for (int i = 0; i < grid.z; ++i) {
        float mu = zenith_cosine_at(altitude, float(i) + 0.5);
        sums += share_of_ring(altitude, i) * mu * vec2(1, mu);
    }
    return vec2(sums.x, sums.y - sums.x * sums.x);
}

// The slope of what a cell scatters, from the light that it has gathered.
vec3 gathered_slope(int cell) {
    float altitude = viewer_of_cell(cell).altitude;
    vec3 g = moment_at(altitude, 1);
    vec3 kept = g - max(moment_at(altitude, DEGREE + 1), 0.0);
    return harmonics[harmonic_index(cell, 1, 0)].rgb * g * kept / max(kept * kept, 1e-12);
}

// One ring's part in one row of I − A, where A is what each mode adds to this one by one more scattering.
void find_transfer(int mode, int zenith, float count) {
    for (int from = 0; zenith == 0 && from <= ground_mode(); ++from)
        transfer[transfer_index(mode, from)] = vec4(from == mode ? 1 : 0);
    float altitude = mode == ground_mode() ? 0.0 : altitude_of_row(float(mode / 2));
    vec2 spread = spread_of_rings(altitude);
    Sight sight = sight_in_cell(Viewer(altitude, 1.0), vec2(float(zenith) + 0.5, 0));
    float mu = sight.line.along / (atmosphere.radius.x + altitude);
    vec3 weight = vec3(0.9995 * share_of_ring(altitude, zenith));
    if (mode == ground_mode()) weight *= 4.0 * max(mu, 0.0);
    if (mode % 2 == 1) weight *= moment_at(altitude, 1) * (mu - spread.x) / spread.y;
    Steps steps = plan_steps(sight.line, sight.span, count);
    for (Step step = BEFORE_FIRST_STEP; advance(step, steps, sight.line);) {
        float middle = 0.5 * (step.from + step.to);
        mat2x3 air = coefficients_at(altitude_of(atmosphere.radius.x, excess_along(sight.line, middle)));
        vec3 depth = (air[0] + air[1]) * (step.to - step.from);
        vec4 sent = vec4(weight * (step.to - step.from) * mean_transmittance(depth) * air[0], 0);
        vec2 t = centroid_of(step.from, step.to, depth);
        float here = altitude_of(atmosphere.radius.x, excess_along(sight.line, t.x));
        float rise = (sight.line.along + t.x) / (atmosphere.radius.x + here);
        vec2 row = directional_row(here, grid.y);
        Parabola parabola = parabola_at(int(row.x), here, rise * rise * t.y, rise > 0.0);
        vec3 shares = vec3(1.0 - row.y, row.y, 0) + parabola.weights;
        for (int i = 0; i < 3; ++i) {
            int first = transfer_index(mode, 2 * (i == 2 ? parabola.third : int(row.x) + i));
            transfer[first] -= sent * shares[i];
            transfer[first + 1] -= sent * shares[i] * (rise - spread.x);
        }
        weight *= exp(-depth);
    }
    if (sight.grounded) transfer[transfer_index(mode, ground_mode())] -= vec4(weight * lighting.ground_albedo, 0);
}

// One row's part in one step of Gauss and Jordan's elimination, in place. The other rows are reading the pivot's, so
// that is scaled a step later, and there is one more step than there are rows.
void eliminate(int row, int pivot) {
    int first = transfer_index(row, 0);
    if (row == pivot - 1) {
        vec4 scale = 1.0 / transfer[first + row];
        transfer[first + row] = vec4(1);
        for (int j = 0; j <= ground_mode(); ++j) transfer[first + j] *= scale;
    }
    if (row == pivot || pivot > ground_mode()) return;
    vec4 factor = transfer[first + pivot] / transfer[transfer_index(pivot, pivot)];
    for (int j = 0; j <= ground_mode(); ++j) transfer[first + j] -= factor * transfer[transfer_index(pivot, j)];
    transfer[first + pivot] = -factor;
}

void set_gathered(int mode, int sun, vec3 value, bool first) {
    int i = mode_index(mode, sun);
    modes[i].gathered = vec4(value, 0);
    modes[i].added = modes[i].gathered - (first ? vec4(0) : modes[i].held);
}

void diffuse_mode(int mode, int sun, bool enabled) {
    vec4 more = vec4(0);
    for (int from = 0; enabled && from <= ground_mode(); ++from)
        more += (transfer[transfer_index(mode, from)] - float(from == mode)) * modes[mode_index(from, sun)].added;
    int i = mode_index(mode, sun);
    modes[i].held = modes[i].gathered + (mode % 2 == 0 ? max(more, -0.5 * modes[i].gathered) : more);
}

// What that adds to the light which a cell scatters along a ring.
vec3 diffused_light(int cell, int zenith) {
    float altitude = viewer_of_cell(cell).altitude;
    Mode mean = modes[mode_index(2 * (cell / grid.x), cell % grid.x)];
    Mode slope = modes[mode_index(2 * (cell / grid.x) + 1, cell % grid.x)];
    float slant = zenith_cosine_at(altitude, float(zenith) + 0.5) - slope.mean_cosine;
    return (mean.held - mean.gathered + (slope.held - slope.gathered) * slant).rgb;
}

#endif
