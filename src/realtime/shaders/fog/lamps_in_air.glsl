// Lamplight that the atmosphere scatters once, for `quality = "high"`.
#ifndef AIRLIGHT_LAMPS_IN_AIR
#define AIRLIGHT_LAMPS_IN_AIR

#include "height_fog.glsl"

// The flux that a lamp sends downward, over π.
vec3 downward_flux(Lamp lamp, vec3 up) {
    float edge = max(0.5 * (lamp.inner_cosine + lamp.outer_cosine), -1.0);
    float share = clamp(0.5 - 0.5 * dot(lamp.axis, up) / max(sine_of(max(edge, 0.0)), 1e-6), 0.0, 1.0);
    return lamp.intensity * 2.0 * mix(max(-edge, 0.0), min(1.0 - edge, 1.0), share);
}

// From afar, the ground that a lamp lights is a second lamp in the same place, which shines upward. Light probes hold
// that light where they reach.
vec3 lamp_caught_by_air(Lamp lamp, Sight sight, vec3 from, vec3 direction, bool probes, float jitter) {
    float radius = atmosphere.radius.x;
    vec3 place = camera.position_high + lamp.position / 1000.0;
    vec3 up = normalize(place + vec3(0, 0, radius));
    float lamp_altitude = altitude_of(radius, max(dot(place, place) + 2.0 * radius * place.z, 0.0));
    vec3 bounced = lighting.max_order > 1 ? lighting.ground_albedo * downward_flux(lamp, up) : vec3(0);
    EqualAngles angles =
        equal_angles(lamp, from, direction, 1000.0 * (sight.skipped + vec2(0, sight.span)), scenery.lamp_steps);
    vec3 sum = vec3(0);
    for (int i = 0; i < scenery.lamp_steps; ++i) {
        float metres = distance_at_step(angles, float(i) + (lamp.outer_cosine < -1.0 ? 0.5 : jitter));
        float t = metres / 1000.0 - sight.skipped;
        vec3 position = from + metres * direction;
        float r = max(distance(lamp.position, position), 1e-9);
        vec3 to_lamp = (lamp.position - position) / r;
        float altitude = altitude_of(radius, excess_along(sight.line, t));
        float midway = altitude_of(radius, excess_along(sight.line, 0.5 * t));
        vec3 phased = vec3(0);
        vec3 depth = vec3(0);
        for (int k = 0; k < CONSTITUENT_COUNT; ++k) {
            Constituent one = atmosphere.constituents[k];
            phased += one.scattering * density_at(one.density, altitude) *
                      phase_at(one.phase, clamp(dot(direction, to_lamp), -1.0, 1.0));
            depth += (one.scattering + one.absorption) *
                     (t * density_at(one.density, midway) +
                      r / 1000.0 * density_at(one.density, 0.5 * (altitude + lamp_altitude)));
        }
        float rise = max(-dot(to_lamp, up), 0.0) * r / (r + 4000.0 * lamp_altitude);
        if (probes) rise *= 1.0 - probe_weight(probe_place(position));
        sum += phased * exp(-depth) * fog_transmittance(position, to_lamp, r - lamp.radius) *
               (intensity_toward(lamp, -to_lamp) * lamp.volumetric_scale + bounced * rise);
    }
    return sum * (angles.step / (1000.0 * angles.miss));
}

#endif
