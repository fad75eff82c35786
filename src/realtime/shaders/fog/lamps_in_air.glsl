// Lamplight that the atmosphere scatters once, for `quality = "high"`.
#ifndef AIRLIGHT_LAMPS_IN_AIR
#define AIRLIGHT_LAMPS_IN_AIR

#include "height_fog.glsl"

// The flux that a lamp sends downward, over π.
vec3 downward_flux(Lamp lamp, vec3 up) {
    float edge = max(1.0 - lamp.inner_haversine - lamp.outer_haversine, -1.0);
    float share = clamp(0.5 - 0.5 * dot(lamp.axis, up) / max(sine_of(max(edge, 0.0)), 1e-6), 0.0, 1.0);
    return lamp.intensity * 2.0 * mix(max(-edge, 0.0), min(1.0 - edge, 1.0), share);
}

// Σ σs p at a distance along a sight, times the transmittance from a lamp that is `r` from there. Lengths are in km.
vec3 scattered_by_air(Sight sight, float t, float nu, float r, float lamp_altitude) {
    float altitude = altitude_of(atmosphere.radius.x, excess_along(sight.line, t));
    float midway = altitude_of(atmosphere.radius.x, excess_along(sight.line, 0.5 * t));
    vec3 phased = vec3(0);
    vec3 depth = vec3(0);
    for (int k = 0; k < CONSTITUENT_COUNT - LAYER_COUNT; ++k) {
        Constituent one = atmosphere.constituents[k];
        phased += one.scattering * density_at(one.density, altitude) * phase_at(one.phase, nu);
        depth += (one.scattering + one.absorption) *
                 (t * density_at(one.density, midway) + r * density_at(one.density, 0.5 * (altitude + lamp_altitude)));
    }
    return phased * exp(-depth);
}

// From afar, the ground that a lamp lights is a second lamp in the same place, which shines upward. Light probes hold
// that light where they reach. It shines outside a spot's cone too, so a spot is marched a second time for it.
vec3 lamp_caught_by_air(Lamp lamp, Sight sight, vec3 from, vec3 direction, bool probes) {
    float radius = atmosphere.radius.x;
    vec3 place = camera.position_high + lamp.position / 1000.0;
    vec3 up = normalize(place + vec3(0, 0, radius));
    float lamp_altitude = altitude_of(radius, max(dot(place, place) + 2.0 * radius * place.z, 0.0));
    vec3 bounced = lighting.max_order > 1 ? lighting.ground_albedo * downward_flux(lamp, up) : vec3(0);
    vec3 sum = vec3(0);
    for (int turns = lamp.outer_haversine > 1.0 ? 1 : 2; turns > 0; --turns) {
        LitAngles angles = lit_angles(lamp, from, direction, 1000.0 * (sight.skipped + vec2(0, sight.span)));
        for (int i = 0; i < scenery.lamp_steps && angles.angle > 0.0; ++i) {
            vec2 step = lit_step(angles, i, scenery.lamp_steps);
            vec3 position = from + step.x * direction;
            float r = max(distance(lamp.position, position), 1e-9);
            vec3 to_lamp = (lamp.position - position) / r;
            float rise = turns == 1 ? max(-dot(to_lamp, up), 0.0) * r / (r + 4000.0 * lamp_altitude) : 0.0;
            if (probes) rise *= 1.0 - probe_weight(probe_place(position));
            sum += step.y *
                   scattered_by_air(sight, step.x / 1000.0 - sight.skipped, clamp(dot(direction, to_lamp), -1.0, 1.0),
                                    r / 1000.0, lamp_altitude) *
                   fog_transmittance(position, to_lamp, r - lamp.radius) *
                   (intensity_toward(lamp, -to_lamp) * lamp.volumetric_scale + bounced * rise);
        }
        lamp.outer_haversine = 2.0;
        lamp.volumetric_scale = 0.0;
    }
    return sum / 1000.0;
}

#endif
