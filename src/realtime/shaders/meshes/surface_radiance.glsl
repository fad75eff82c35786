// The light that leaves the ground and the meshes. Reads MESHES, LOCAL, CLOUDS, HIGH and PROBES.
#ifndef AIRLIGHT_SURFACE_RADIANCE
#define AIRLIGHT_SURFACE_RADIANCE

#include "cloud_parameters.glsl"
#include "mesh_light.glsl"
#include "simple_sky.glsl"
#include "sky_view.glsl"
#include "surface_light.glsl"

// The radiance of a white surface under the open sky. `place` is in km from the planet's top.
vec3 sky_light_at(vec3 place, vec3 normal) {
    if (SKY >= SKY_DOME) return sky_irradiance(normal) / PI;
    return look_up_mesh_light(mesh_light_table, scenery.first_light_cell, place, normal, camera.sun_direction);
}

// What an image of the environment adds to that, by being uneven. Rows run from the zenith, and columns from the north.
vec3 unevenness_toward(vec3 normal) {
    vec2 place = vec2(fract(atan(normal.x, normal.y + 1e-20) / (2.0 * PI)), acos(clamp(normal.z, -1.0, 1.0)) / PI) *
                 vec2(UNEVENNESS_COLUMNS, UNEVENNESS_ROWS - 1);
    ivec2 first = min(ivec2(place), ivec2(UNEVENNESS_COLUMNS - 1, UNEVENNESS_ROWS - 2));
    ivec2 columns = first.y * UNEVENNESS_COLUMNS + ivec2(first.x, (first.x + 1) % UNEVENNESS_COLUMNS);
    vec2 share = place - vec2(first);
    return mix(mix(scenery.unevenness[columns.x], scenery.unevenness[columns.y], share.x),
               mix(scenery.unevenness[columns.x + UNEVENNESS_COLUMNS],
                   scenery.unevenness[columns.y + UNEVENNESS_COLUMNS], share.x),
               share.y)
        .rgb;
}

// The same as a factor on a mesh's diffuse light. Only what comes straight through the air and the fog keeps its
// pattern.
vec3 factor_for_unevenness(Surface surface, Sight sight, vec3 up, vec3 white) {
    const float SLANT = 1.5;
    float excess = min(excess_along(sight.line, surface.distance / 1000.0 - sight.skipped), atmosphere.top);
    vec3 upright = transmittance_to_top(excess, sqrt(atmosphere.radius.x * atmosphere.radius.x + excess)) *
                   fog_transmittance(surface.position, up, FAR);
    return max(1.0 + pow(max(upright, 1e-20), vec3(SLANT)) * unevenness_toward(surface.normal) / max(white, 1e-20),
               0.0);
}

// The sky in a glossy surface, by sampling the normals that the viewer sees (Dupuy and Benyoub 2023). The sky light is
// too coarse for a smooth one near the horizon, so that takes the sky view if `up` is the camera's, and not 0.
vec3 sampled_reflection(Surface surface, vec3 to_eye, Sight sight, vec3 up, vec3 gain) {
    const int SAMPLES = 16;
    float alpha = surface.roughness * surface.roughness;
    vec3 side = cross(surface.normal, to_eye);
    side = normalize(dot(side, side) > 1e-10 ? side : cross(surface.normal, surface.normal.zxy * vec3(1, -1, 2)));
    mat3 frame = mat3(cross(side, surface.normal), side, surface.normal);
    vec3 stretched = normalize(to_eye * frame * vec3(alpha, alpha, 1));
    float sharp = up == vec3(0) ? 0.0 : 1.0 - smoothstep(0.15, 0.3, surface.roughness);
    float mip = log2(alpha * float(scenery.sky_light_side));
    vec3 glow = vec3(0);
    if (PROBES && LOCAL) {
        glow = scenery.fog.albedo *
               probe_light(PROBE_FOG, probe_place(surface.position), bin_of_direction(reflect(-to_eye, surface.normal)))
                   .rgb;
    }
    vec3 sum = vec3(0);
    for (int i = 0; i < SAMPLES; ++i) {
        float z = mix(1.0, -stretched.z, (float(i) + 0.5) / float(SAMPLES));
        float turn = 2.0 * PI * (float(i) + 0.5) * 0.381966011;
        vec3 halfway =
            frame * normalize((vec3(sine_of(z) * vec2(cos(turn), sin(turn)), z) + stretched) * vec3(alpha, alpha, 1));
        vec3 direction = reflect(-to_eye, halfway);
        float cosine = dot(direction, surface.normal);
        if (cosine <= 0.0) continue;
        vec3 sky = vec3(0);
        if (sharp < 1.0)
            sky = gain * sample_mips(first_plain(scenery.sky_light_side), scenery.sky_light_side, direction, mip);
        if (sharp > 0.0) {
            float along = dot(direction, up) * sqrt(atmosphere.radius.x * atmosphere.radius.x + sight.line.excess);
            Line line = Line(sight.line.excess, along, sight.line.excess - along * along);
            Sight mirrored = make_sight(line, sight.sun_along, dot(direction, camera.sun_direction), hits_ground(line));
            vec3 behind = LOCAL && scenery.simple.map.width > 0 && !mirrored.grounded
                              ? scenery.uniform_environment + image_toward(scenery.simple, direction, true)
                              : background(mirrored);
            sky = mix(sky, seen_through(look_up_sky_view(mirrored), behind), sharp);
        }
        if (PROBES && LOCAL) sky = mix(glow, sky, fog_transmittance(surface.position, direction, FAR));
        sum += sky * schlick(specular_colour(surface), dot(to_eye, halfway)) * 2.0 * cosine /
               (cosine + sqrt(mix(alpha * alpha, 1.0, cosine * cosine)));
    }
    return sum / float(SAMPLES);
}

// Of the ground or a mesh, which `sight` reaches from `origin`, in km from the planet's top. `has_sky_view` says that
// the sky view shows the sky as it is from there.
vec3 radiance_of(Surface surface, bool is_ground, Sight sight, vec3 origin, vec3 direction, bool has_sky_view,
                 CloudPixel cloud) {
    if (lighting.max_order == 0) return surface.emission;
    float t = surface.distance / 1000.0;
    vec3 up = normalize(origin + vec3(0, 0, atmosphere.radius.x) + t * direction);
    float mu_sun = is_ground ? mu_sun_at_end(sight) : dot(up, camera.sun_direction);
    vec3 direct = surface.albedo / PI * sunlight_on_ground(mu_sun);
    if (is_ground) {
        surface.facing = up;
        surface.normal = up;
    } else {
        direct = reflected(surface, -direction, camera.sun_direction) *
                 (HIGH && mu_sun < 0.0 ? sunlight_by_strips(sight, t - sight.skipped)
                                       : sunlight_at(sight, t - sight.skipped));
    }
    if (CLOUDS) direct *= cloud.sunlight;
    if (MESHES) direct *= sun_reaches_surface(surface.position, surface.facing);
    if (LOCAL) direct *= fog_transmittance(surface.position, camera.sun_direction, FAR);
    for (int i = 0; LOCAL && i < scenery.lamp_count; ++i) direct += lamplight_off(surface, lamps[i], -direction);

    bool is_mesh = MESHES && !is_ground;
    vec3 place = origin + t * direction;
    vec3 open =
        is_mesh ? sky_light_at(place, surface.normal) : (CLOUDS ? cloud.skylight : skylight_on_ground(mu_sun)) / PI;
    vec3 white = PROBES ? probe_light_on(surface.position, surface.normal, open) : open;
    if (is_mesh && LOCAL && !CLOUDS && scenery.is_uneven == 1) white *= factor_for_unevenness(surface, sight, up, open);
    vec3 ambient = diffuse_colour(surface, dot(surface.normal, -direction), 0.46) * white;  // at the mean Fresnel term
    if (is_mesh && surface.roughness > 0.0) {
        // Reflections are captured at one place, and scaled to the light at this one.
        vec3 mirrored = reflect(direction, surface.normal);
        vec3 gain = (sky_light_at(place, mirrored) + 1e-12) / (sky_light_at(scenery.captured_at, mirrored) + 1e-12);
        ambient += HIGH ? sampled_reflection(
                              surface, -direction, sight,
                              has_sky_view ? normalize(origin + vec3(0, 0, atmosphere.radius.x)) : vec3(0), gain)
                        : gain * filtered_reflection(surface, -direction);
    }
    return surface.emission + direct + ambient;
}

#endif
