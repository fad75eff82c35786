#version 450
#include "bindings.glsl"
#include "precomputed.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants { int steps; };
layout(binding = FIRST_OUTPUT) writeonly uniform image3D table;

Sight sight_of(ivec3 texel, ivec3 size, float azimuth) {
    int suns = size.y / BAKED_ALTITUDES;
    float sun = (first_baked_sun(suns) + float(texel.y % suns)) / float(BAKED_SUNS - 1);
    Viewer viewer = Viewer(baked_altitude(float(texel.y / suns)), sun_of_unit(sun, LOWEST_BAKED_SUN));
    bool grounded = 2 * texel.x >= size.x;
    vec2 horizon = horizon_of(excess_of(atmosphere.radius.x, viewer.altitude));
    float unit =
        zoomed(float(texel.x % (size.x / 2)) / float(size.x / 2 - 1), 1.0 / limb_zoom(float(texel.y / suns), grounded));
    return sight_from(viewer, cosine_from_horizon(horizon, unit, grounded), cos(azimuth), grounded);
}

// The light along a ray, and the part of its single scattering that a peak at the sun itself would give.
Airlight march_with_peak(Sight sight, out vec3 peak) {
    aim_at_sun(sight.nu);
    float count = float(steps);
    Steps plan = plan_steps(sight.line, sight.span, count);
    Airlight sum = NO_AIRLIGHT;
    vec3 columns[CONSTITUENT_COUNT];
    for (int k = 0; k < CONSTITUENT_COUNT; ++k) columns[k] = vec3(0);
    float from = 0.0;
    for (float i = 0.0; i < count; ++i) {
        float to = max(end_of_step(plan, i + 1.0), from);
        AirSample air = sample_step(sight, from, to);
        vec3 per_scattering = add_step(sum, sight, from, to, lighting.max_order)[0] / max(air.phased, 1e-30);
        for (int k = 0; k < CONSTITUENT_COUNT; ++k)
            columns[k] += per_scattering * density_at(atmosphere.constituents[k].density, air.altitude);
        from = to;
    }
    peak = vec3(0);
    for (int k = 0; k < CONSTITUENT_COUNT; ++k) {
        Constituent one = atmosphere.constituents[k];
        if (one.phase.type != PHASE_RAYLEIGH)
            peak += columns[k] * one.scattering * max(phase_at(one.phase, 1.0) - phase_at(one.phase, 0.7), 0.0);
    }
    return sum;
}

void main() {
    ivec3 size = imageSize(table);
    ivec3 texel =
        ivec3(gl_GlobalInvocationID.x, int(gl_GlobalInvocationID.y) % size.y, int(gl_GlobalInvocationID.y) / size.y);
    Sight sight = sight_of(texel, size, azimuth_of_unit(float(texel.z) / float(size.z - 1)));
    vec3 peak;
    Airlight air = march_with_peak(sight, peak);
    // At the top no ray rises through any air, but those just below it do.
    vec3 weight = sight.grounded ? max(air.depth * mean_transmittance(air.depth), 1e-20)
                                 : opacity_weight(transmittance_along(sight), false);

    // Alpha is as large as it can be while no channel's peak is overstated by much, and the rest makes up the
    // difference.
    Sight at_sun = sight;
    at_sun.nu = 1.0;
    vec3 shape = peak_shape(at_sun);
    float strength = min(dot(peak, shape) / max(dot(shape, shape), 1e-30), 1e6);
    vec3 most = 1.1 * peak / max(shape, 1e-30) + vec3(lessThan(shape, vec3(1e-6))) * strength;
    strength = min(strength, min(most.r, min(most.g, most.b)));
    vec3 rest =
        max(air.radiance - strength * peak_shape(sight), 0.02 * air.radiance) / (weight * rayleigh_shape(sight.nu));
    imageStore(table, texel, vec4(pack_fourth_root(rest).rgb, pack_fourth_root(vec3(strength / weight.g)).r));
    check_loops();
}
