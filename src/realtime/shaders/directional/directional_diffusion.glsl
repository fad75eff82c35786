// Speeds up the solver in thick air, where each sweep would add only one more order. What a sweep has added to a column
// of cells is passed on through all orders at once, as if it were isotropic and the same in the columns about it. The
// next sweep mends the difference, so the solution is unchanged. Uses `transfer` and `phase_moments`.
#ifndef AIRLIGHT_DIRECTIONAL_DIFFUSION
#define AIRLIGHT_DIRECTIONAL_DIFFUSION

#include "directional_harmonics.glsl"

// Nodes are the altitudes, and then the ground.
int transfer_index(int to, int from) { return to * (grid.y + 1) + from; }

// One row of I − A, where A is the light that each node sends this one. Forward scattering counts as none.
void find_transfer(int node, float count) {
    for (int from = 0; from <= grid.y; ++from) transfer[transfer_index(node, from)] = vec4(from == node ? 1 : 0);
    float altitude = node == grid.y ? 0.0 : altitude_of_row(float(node));
    for (int zenith = 0; zenith < grid.z; ++zenith) {
        Sight sight = sight_in_cell(Viewer(altitude, 1.0), vec2(float(zenith) + 0.5, 0));
        float cosine = max(sight.line.along / atmosphere.radius.x, 0.0);
        vec3 weight = vec3(0.995 * share_of_ring(altitude, zenith) * (node == grid.y ? 4.0 * cosine : 1.0));
        Steps steps = plan_steps(sight.line, sight.span, count);
        float from = 0.0;
        for (float i = 0.0; i < count; ++i) {
            float to = max(end_of_step(steps, i + 1.0), from);
            float here = altitude_of(atmosphere.radius.x, excess_along(sight.line, 0.5 * (from + to)));
            mat2x3 air = coefficients_at(here);
            air[0] *= 1.0 - max(moment_at(here, 1), 0.0);
            vec3 depth = (air[0] + air[1]) * (to - from);
            vec4 sent = vec4(weight * (to - from) * mean_transmittance(depth) * air[0], 0);
            vec2 row = directional_row(here, grid.y);
            transfer[transfer_index(node, int(row.x))] -= sent * (1.0 - row.y);
            transfer[transfer_index(node, int(row.x) + 1)] -= sent * row.y;
            weight *= exp(-depth);
            from = to;
        }
        if (sight.grounded) transfer[transfer_index(node, grid.y)] -= vec4(weight * lighting.ground_albedo, 0);
    }
}

// Gauss and Jordan's elimination, in place. The diagonal dominates, so it needs no pivoting.
void invert_transfer() {
    for (int k = 0; k <= grid.y; ++k) {
        vec4 pivot = 1.0 / transfer[transfer_index(k, k)];
        transfer[transfer_index(k, k)] = vec4(1);
        for (int j = 0; j <= grid.y; ++j) transfer[transfer_index(k, j)] *= pivot;
        for (int i = 0; i <= grid.y; ++i) {
            if (i == k) continue;
            vec4 factor = transfer[transfer_index(i, k)];
            transfer[transfer_index(i, k)] = vec4(0);
            for (int j = 0; j <= grid.y; ++j) transfer[transfer_index(i, j)] -= factor * transfer[transfer_index(k, j)];
        }
    }
}

// A node's mean light: as this sweep has gathered it, and as the table is to hold it.
int mean_index(int node, int sun) { return node * grid.x + sun; }

void diffuse_column(int sun, bool first, bool enabled) {
    for (int node = 0; node <= grid.y; ++node) {
        int i = mean_index(node, sun);
        means[i].added = means[i].gathered - (first ? vec4(0) : means[i].held);
    }
    for (int node = 0; node <= grid.y; ++node) {
        vec4 more = vec4(0);
        for (int from = 0; enabled && from <= grid.y; ++from) {
            more += (transfer[transfer_index(node, from)] - float(from == node)) * means[mean_index(from, sun)].added;
        }
        int i = mean_index(node, sun);
        means[i].held = max(means[i].gathered + more, 0.5 * means[i].gathered);
    }
}

#endif
