// The radiance that reaches a probe from one direction. Reads `hits`, and MESHES, FOG and CLOUDS.
#ifndef AIRLIGHT_PROBE_GATHER
#define AIRLIGHT_PROBE_GATHER

#include "cloud_lighting.glsl"
#include "probe_kernels.glsl"
#include "surface_light.glsl"

const int NEAR_STEPS = 8;  // through the air among the scenery
const int FAR_STEPS = 10;
const int FOG_STEPS = 6;
const int MOST_LAMPS = 16;  // of any more, each ray takes a different choice

struct ProbeRay {
    vec3 from;
    vec3 direction;
    Sight sight;
    Surface end;  // a mesh or the ground. Its distance is FAR if there is neither
    float near;   // the length in km that lies among the scenery
};

vec3 turned_direction(int bin, vec2 turn) {
    vec2 place = vec2(bin_at(bin)) + turn;
    return direction_of_bin(vec2(mod(place.x, float(scenery.probes.azimuths)), place.y));
}

// How much more of the sun's light a ray gets than the others that it might have been. One that passes beside a tower
// must not bring the glow that lies behind it. Toward the sun, where that glow matters, light has been through the
// phase function twice.
vec3 gain_of_turn(Shape phase, int bin, float nu) {
    if (!MESHES) return vec3(1);
    const int TURNS = 13;
    vec3 sum = vec3(0);
    for (int i = 0; i < TURNS; ++i) {
        vec3 other = turned_direction(bin, (vec2(i, (5 * i + 2) % TURNS) + 0.5) / float(TURNS) - 0.5);
        vec3 value = phase_by_channel(phase, clamp(dot(other, camera.sun_direction), -1.0, 1.0));
        sum += value * value;
    }
    vec3 own = phase_by_channel(phase, nu);
    return min(float(TURNS) * own * own / max(sum, 1e-30), float(TURNS));
}

ProbeRay probe_ray(int probe, int bin) {
    ProbeGrid grid = scenery.probes;
    Hit hit = hits[probe * bin_count() + bin];
    vec2 unit =
        2.0 * vec2(probe % grid.counts.x, probe / grid.counts.x % grid.counts.y) / vec2(grid.counts.xy - 1) - 1.0;
    ProbeRay ray;
    ray.from = grid.origin + vec3(grid.scale.xy * sinh(unit * grid.reach.xy), hit.probe_z) * grid.to_grid;
    ray.direction = turned_direction(bin, unpackSnorm4x8(hit.turn).xy);
    WideVector origin =
        wide_scale_and_add(1.0, WideVector(camera.position_high, camera.position_low), ray.from / 1000.0);
    ray.sight = sight_through(origin, WideVector(ray.direction, vec3(0)), camera.sun_direction);

    float to_ground = ray.sight.grounded ? 1000.0 * (ray.sight.skipped + ray.sight.span) : FAR;
    float t = min(hit.distance, to_ground);
    vec3 up = normalize(origin.high + vec3(0, 0, atmosphere.radius.x) + min(t, 1e9) / 1000.0 * ray.direction);
    ray.end = Surface(t, ray.from + t * ray.direction, up, up, lighting.ground_albedo, vec3(0), 0.0, 0.0);
    if (hit.distance < to_ground) {
        vec3 colour = unpackUnorm4x8(hit.colour).rgb;
        ray.end.facing = ray.end.normal = normalize(unpackSnorm4x8(hit.normal).xyz);
        ray.end.albedo = finishes[hit.finish].albedo * in_channels(colour * colour);
        ray.end.emission = finishes[hit.finish].emission;
    }
    vec3 sides = grid.scale * sinh(grid.reach);
    float across = min(2.0 * sides.x, sides.z / max((grid.to_grid * ray.direction).z, 1e-6));
    ray.near = clamp((t < FAR ? t : across) / 1000.0 - ray.sight.skipped, 0.0, ray.sight.span);
    return ray;
}

// Clouds count by their means over the whole layer. The first column multiplies a ray's radiance, and the second is
// added.
mat2x3 mean_clouds_along(Sight sight) {
    vec4 spans = cloud_spans(CloudRay(sight.line, vec2(0.5), vec2(0)), sight.span);
    if (length_of(spans) == 0.0) return mat2x3(vec3(1), vec3(0));
    Overcast light = overcast_at(clamp(sight.sun_along / atmosphere.radius.x, -1.0, 1.0));
    return mat2x3(cloud_mean(MEAN_DIRECT), sight.grounded
                                               ? max(light.upward - light.ground * cloud_mean(MEAN_DIRECT), 0.0)
                                               : max(light.skylight / PI - light.above * cloud_mean(MEAN_DIRECT), 0.0));
}

// The lamps' light that the fog on a ray takes in, and their irradiance at its end.
mat2x3 lamplight_along(ProbeRay ray, FogPath path, int seed) {
    int stride = (scenery.lamp_count + MOST_LAMPS - 1) / MOST_LAMPS;
    mat2x3 sum = mat2x3(0);
    for (int i = seed % max(stride, 1); i < scenery.lamp_count; i += stride) {
        if (FOG && path.density > 0.0) sum[0] += lamp_caught_by_fog(lamps[i], path, ray.from, ray.direction, FOG_STEPS);
        if (ray.end.distance < FAR) sum[1] += lamplight_off(ray.end, lamps[i], -ray.direction);
    }
    return sum * float(stride);
}

// All that does not depend on the probes themselves.
Gathered gather_direct(int probe, int bin) {
    ProbeRay ray = probe_ray(probe, bin);
    Sight sight = ray.sight;
    for (int k = 0; k < CONSTITUENT_COUNT; ++k)
        sun_phases[k] = (sun_phase_in_bin(k, bin) * gain_of_turn(atmosphere.constituents[k].phase, bin, sight.nu)).r;
    float jitter = fract(float(probe) * 0.618034 + float(bin) * 0.754878);
    bool shaded =
        CLOUDS && altitude_of(atmosphere.radius.x, sight.line.excess) < clouds.bottom + 0.5 * clouds.thickness;
    vec3 sun_share = shaded ? cloud_mean(MEAN_DIRECT) : vec3(1);

    Airlight clear = NO_AIRLIGHT;
    Airlight air = NO_AIRLIGHT;
    mat2x3 diffuse = mat2x3(0);
    float from = 0.0;
    for (int i = 1; i <= NEAR_STEPS + FAR_STEPS; ++i) {
        float within = min(float(i) / float(NEAR_STEPS), 1.0);
        float beyond = max(float(i - NEAR_STEPS), 0.0) / float(FAR_STEPS);
        float to = max(ray.near * within * sqrt(within) + (sight.span - ray.near) * beyond * beyond, from);
        mat3 light = add_step(clear, sight, from, to, lighting.max_order);
        vec3 position = ray.from + ray.direction * (1000.0 * (sight.skipped + mix(from, to, jitter)));
        from = to;
        if (i > NEAR_STEPS && ray.end.distance < FAR) continue;
        air.radiance += light[0] * (MESHES ? sun_reaches_air(position) : 1.0) + light[1];
        air.depth = clear.depth;
        if (i <= NEAR_STEPS) diffuse += mat2x3(light[1], light[2]);
    }

    FogPath path = fog_path(ray.from, ray.direction, ray.end.distance);
    mat2x3 lamplight = lamplight_along(ray, path, probe + 7 * bin);
    vec3 behind = lighting.environment;
    if (ray.end.distance < FAR) {
        behind = ray.end.emission + lamplight[1] +
                 reflected(ray.end, -ray.direction, camera.sun_direction) * sun_share *
                     sunlight_at(sight, ray.end.distance / 1000.0 - sight.skipped) *
                     fog_transmittance(ray.end.position, camera.sun_direction, FAR) *
                     (MESHES ? sun_reaches_surface(ray.end.position, ray.end.facing) : 1.0);
    }
    Gathered result;
    result.clear = seen_through(clear, background(sight));
    result.direct = seen_through(air, behind);
    if (CLOUDS) {
        mat2x3 effect = mean_clouds_along(sight);
        result.clear = effect[0] * result.clear + effect[1];
        if (ray.end.distance == FAR || sight.grounded) result.direct = effect[0] * result.direct + effect[1];
        air.depth -= sight.grounded ? log(max(effect[0], 1e-30)) : vec3(0);
        diffuse = mat2x3(diffuse[0] * effect[0], diffuse[1] * effect[0]);
    }
    vec3 through_fog = exp(-scenery.fog.extinction * fog_column(path, path.span.y));
    result.direct *= through_fog;
    if (FOG && path.density > 0.0) {
        vec3 sun = sunlight_at(sight, 0.0) * sun_share * lighting.sun_in_air * sun_phase_in_bin(-1, bin) *
                   gain_of_turn(scenery.fog.phase, bin, sight.nu);
        result.direct +=
            scenery.fog.albedo * (lamplight[0] + sun * sun_caught_by_fog(path, ray.from, ray.direction, MESHES,
                                                                         FOG_STEPS, MESHES ? jitter : 0.5));
    }
    result.air = diffuse[0] * through_fog;
    result.air_weight = diffuse[1] * through_fog;
    result.end = ray.end.distance < FAR ? ray.end.albedo * through_fog * exp(-air.depth) : vec3(0);
    // The first guess at the diffuse light is the clear sky's.
    float mu_sun = clamp(sight.sun_along / atmosphere.radius.x, -1.0, 1.0);
    vec3 sky = skylight_on_ground(mu_sun) / PI;
    vec3 mean = 0.5 * (sky + lighting.ground_albedo * (sky + sun_share * sunlight_on_ground(mu_sun) / PI));
    result.radiance = result.direct + result.end * sky + scenery.fog.albedo * (1.0 - through_fog) * mean;
    return result;
}

// With what the probes held after the last sweep, scattered or bounced once more.
vec3 gather_diffuse(int probe, int bin, Gathered known) {
    const int AIR_POINTS = 3;
    ProbeRay ray = probe_ray(probe, bin);
    vec3 sum = known.direct;
    for (int i = 0; i < AIR_POINTS && MESHES; ++i) {
        float t = 1000.0 * (ray.sight.skipped + ray.near * (float(i) + 0.5) / float(AIR_POINTS));
        vec3 place =
            probe_place(ray.from + min(t, clear_of_end(ray.from, ray.direction, ray.end.distance)) * ray.direction);
        vec4 light = probe_light_in_bin(PROBE_AIR, place, bin_at(bin));
        sum += (known.air * (light.a - 1.0) + known.air_weight * light.rgb) * probe_weight(place) / float(AIR_POINTS);
    }
    FogPath path = fog_path(ray.from, ray.direction, ray.end.distance);
    for (int i = 0; FOG && i < FOG_STEPS && path.density > 0.0; ++i) {
        FogStep part = fog_step(path, i, FOG_STEPS, 0.5);
        sum += scenery.fog.albedo * part.opacity *
               probe_light_in_bin(PROBE_FOG, probe_place(ray.from + part.distance * ray.direction), bin_at(bin)).rgb;
    }
    if (ray.end.distance == FAR) return max(sum, 0.0);
    vec3 clear = skylight_on_ground(ray.sight.sun_along / atmosphere.radius.x) / PI;
    return max(sum, 0.0) + known.end * probe_light_on(ray.end.position, ray.end.normal, clear);
}

#endif
