#version 450
// Solves for `probe_table`. A sweep is a gather and a scatter. A row of groups is one probe, or one row of the kernels.
#include "bindings.glsl"
#include "cloud_bindings.glsl"
#include "scenery_bindings.glsl"

layout(constant_id = 6) const int STAGE = 0;
layout(constant_id = 7) const bool MESHES = false;
layout(constant_id = 8) const bool FOG = false;
layout(constant_id = 9) const bool CLOUDS = false;
const int WEIGH = 0;
const int NORMALISE = 1;
const int GATHER_DIRECT = 2;
const int GATHER = 3;
const int FIRST_SCATTER = 4;
const int SCATTER = 5;

layout(local_size_x = 32) in;
layout(push_constant) uniform Constants {
    float altitude;  // whose air stands for all of the grid's
    int sweep;
};

struct Hit {
    float probe_z;   // in the grid's axes
    float distance;  // FAR if the ray meets no mesh
    uint normal;
    uint colour;  // the square roots, as bytes
    int finish;
    uint turn;  // of the ray from the middle of its bin, in azimuths and rings
};

struct Gathered {
    vec3 radiance;
    vec3 clear;       // the same with no scenery
    vec3 clear_air;   // what the air scatters of that
    vec3 direct;      // the part that does not depend on the probes
    vec3 air;         // the part of that which is the clear sky's diffuse light, scattered among the scenery
    vec3 air_weight;  // what a diffuse radiance of 1 there would add
    vec3 end;         // the albedo at the ray's end, times the transmittance
};
layout(binding = 28) readonly buffer HitBlock { Hit hits[]; };
layout(binding = 29) buffer KernelBlock { vec4 kernels[]; };
layout(binding = FIRST_OUTPUT) writeonly uniform image3D table;
layout(binding = SECOND_OUTPUT) buffer GatheredBlock { Gathered gathered[]; };

#include "probe_gather.glsl"

void scatter(int probe, int bin) {
    int bins = bin_count();
    mat4x3 sums = mat4x3(0);
    for (int i = 0; i < bins; ++i) {
        vec3 radiance = gathered[probe * bins + i].radiance;
        if (MESHES) {
            vec3 weights = kernels[(PROBE_AIR * bins + bin) * bins + i].rgb;
            sums[PROBE_AIR] += weights * radiance;
            if (STAGE == FIRST_SCATTER) sums[3] += weights * gathered[probe * bins + i].clear;
        }
        if (FOG) sums[PROBE_FOG] += kernels[(PROBE_FOG * bins + bin) * bins + i].rgb * radiance;
        sums[PROBE_SURFACE] += kernels[(PROBE_SURFACE * bins + bin) * bins + i].r * radiance;
    }
    if (STAGE == FIRST_SCATTER) gathered[probe * bins + bin].clear_air = sums[3];
    sums[3] = gathered[probe * bins + bin].clear_air;
    // The clear sky's finer detail is mostly light that goes straight on, so no more of it is kept than shows this way.
    Gathered own = gathered[probe * bins + bin];
    vec3 shares =
        min(min((sums[PROBE_AIR] + 1e-30) / (sums[3] + 1e-30), (own.radiance + 1e-30) / (own.clear + 1e-30)), 1.0);
    float share = min(shares.r, min(shares.g, shares.b));
    sums[PROBE_AIR] = max(sums[PROBE_AIR] - share * sums[3], 0.0);
    ivec3 counts = scenery.probes.counts;
    ivec3 texel = ivec3(probe % counts.x, probe / counts.x % counts.y, probe / (counts.x * counts.y));
    for (int quantity = 0; quantity < PROBE_QUANTITIES; ++quantity)
        imageStore(table, texel + counts * ivec3(bin_at(bin), quantity),
                   rounded(vec4(pack_root(sums[quantity]).rgb, share)));
}

void main() {
    int row = int(gl_WorkGroupID.y);
    int bin = int(gl_GlobalInvocationID.x);
    if (bin >= bin_count()) return;
    int index = row * bin_count() + bin;
    if (STAGE == WEIGH) kernels[index] = vec4(weight_of_bin(row, bin_at(bin), altitude), 0);
    if (STAGE == NORMALISE && bin == 0) normalise_row(row);
    if (STAGE == GATHER_DIRECT) gathered[index] = gather_direct(row, bin);
    if (STAGE == GATHER) gathered[index].radiance = gather_diffuse(row, bin, gathered[index]);
    if (STAGE >= FIRST_SCATTER) scatter(row, bin);
    check_loops();
}
