// How light goes from one of a probe's directions into another. A row of `kernels` has a weight for each bin, and sums
// to 1. There is a row for each quantity and direction, and then one for sunlight in the fog and in each constituent.
#ifndef AIRLIGHT_PROBE_KERNELS
#define AIRLIGHT_PROBE_KERNELS

#include "light_probes.glsl"
#include "phase_by_channel.glsl"

int bin_count() { return scenery.probes.azimuths * scenery.probes.rings; }
ivec2 bin_at(int index) { return ivec2(index % scenery.probes.azimuths, index / scenery.probes.azimuths); }
int first_sun_row() { return PROBE_QUANTITIES * bin_count(); }

float solid_angle_about(vec2 bin, float side) {
    vec2 low = angles_of_bin(bin - 0.5 * side);
    vec2 high = angles_of_bin(bin + 0.5 * side);
    // The bin opposite the sun spans the end of the azimuths, so its two halves mirror each other.
    float width = bin.x < 0.0 ? angles_of_bin(0.5 * side - bin).x - angles_of_bin(-0.5 * side - bin).x
                              : (bin.x == 0.0 ? 2.0 * (high.x + PI) : high.x - low.x);
    return width * (sin(high.y) - sin(low.y));
}

vec3 direction_of_row(int row) {
    return row < first_sun_row() ? direction_of_bin(vec2(bin_at(row % bin_count()))) : camera.sun_direction;
}

// The air's is that of its mixture at one altitude.
vec3 phase_of_row(int row, float nu, float altitude) {
    int quantity = row / bin_count();
    if (quantity == PROBE_SURFACE) return vec3(max(nu, 0.0) / PI);
    if (quantity == PROBE_FOG || row == first_sun_row()) return phase_by_channel(scenery.fog.phase, nu);
    mat2x3 sums = mat2x3(0);
    for (int k = 0; k < CONSTITUENT_COUNT; ++k) {
        Constituent one = atmosphere.constituents[k];
        vec3 share = quantity == PROBE_AIR ? one.scattering * density_at(one.density, altitude) + 1e-20
                                           : vec3(row == first_sun_row() + 1 + k ? 1 : 0);
        sums += mat2x3(share * phase_at(one.phase, nu), share);
    }
    return sums[0] / sums[1];
}

// A peak that is narrower than a bin is cut off here, and `normalise_row` puts back what that loses.
vec3 weight_of_bin(int row, ivec2 bin, float altitude) {
    const int SIDE = 4;
    vec3 toward = direction_of_row(row);
    float most = 1.0 / solid_angle_about(vec2(bin), 1.0);
    vec3 sum = vec3(0);
    for (int i = 0; i < SIDE * SIDE; ++i) {
        vec2 place = vec2(bin) + (vec2(i % SIDE, i / SIDE) + 0.5) / float(SIDE) - 0.5;
        vec3 direction = direction_of_bin(place + vec2(place.x < 0.0 ? scenery.probes.azimuths : 0, 0));
        sum += min(phase_of_row(row, clamp(dot(direction, toward), -1.0, 1.0), altitude), most) *
               solid_angle_about(place, 1.0 / float(SIDE));
    }
    return sum;
}

// What is missing goes straight on.
void normalise_row(int row) {
    int first = row * bin_count();
    ivec2 own = ivec2(round(bin_of_direction(direction_of_row(row))));
    int straight =
        row < first_sun_row() ? row % bin_count() : own.y * scenery.probes.azimuths + own.x % scenery.probes.azimuths;
    vec3 sum = vec3(0);
    for (int i = 0; i < bin_count(); ++i) sum += kernels[first + i].rgb;
    kernels[first + straight].rgb += max(1.0 - sum, 0.0);
    for (int i = 0; i < bin_count(); ++i) kernels[first + i].rgb /= max(sum, 1.0);
}

// The mean over a bin of the phase function toward the sun. `medium` is −1 for the fog, or a constituent.
vec3 sun_phase_in_bin(int medium, int bin) {
    return kernels[(first_sun_row() + 1 + medium) * bin_count() + bin].rgb / solid_angle_about(vec2(bin_at(bin)), 1.0);
}

#endif
