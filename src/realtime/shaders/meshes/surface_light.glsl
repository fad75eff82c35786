// The direct light on the ground and the meshes.
#ifndef AIRLIGHT_SURFACE_LIGHT
#define AIRLIGHT_SURFACE_LIGHT

#include "height_fog.glsl"
#include "reflectance.glsl"

// The sun's irradiance at a distance in km along a sight, which may be out in space.
vec3 sunlight_at(Sight sight, float t) {
    float excess = excess_along(sight.line, t);
    float along = sight.sun_along + t * sight.nu;
    Sight to_sun = make_sight(Line(excess, along, excess - along * along), along, 1.0, false);
    vec3 transmittance = to_sun.span > 0.0 ? transmittance_to_top(to_sun.line.excess, to_sun.line.along) : vec3(1);
    return lighting.sun * transmittance * share_of_disc(sun_clearance(excess, along) / (lighting.sun_sine + 1e-9));
}

// The same, as a mean over strips of the disc. From above the air, one rim may be far redder than the other.
vec3 sunlight_by_strips(Sight sight, float t) {
    const int STRIPS = 8;
    float excess = excess_along(sight.line, t);
    float r = sqrt(atmosphere.radius.x * atmosphere.radius.x + excess);
    float mu = (sight.sun_along + t * sight.nu) / r;
    vec4 sum = vec4(0);
    for (int i = 0; i < STRIPS; ++i) {
        float x = (2.0 * float(i) + 1.0) / float(STRIPS) - 1.0;
        float along = r * (mu + x * lighting.sun_sine * sine_of(mu));
        Sight to_sun = make_sight(Line(excess, along, excess - along * along), along, 1.0, false);
        float shown =
            clamp(0.5 + 0.5 * float(STRIPS) * sun_clearance(excess, along) / (lighting.sun_sine + 1e-9), 0.0, 1.0);
        sum += sine_of(x) *
               vec4(shown * (to_sun.span > 0.0 ? transmittance_to_top(to_sun.line.excess, to_sun.line.along) : vec3(1)),
                    1);
    }
    return lighting.sun * sum.rgb / sum.a;
}

vec3 lamplight_off(Surface surface, Lamp lamp, vec3 to_eye) {
    float r = max(distance(lamp.position, surface.position), core_of(lamp));
    vec3 to_lamp = (lamp.position - surface.position) / r;
    return reflected(surface, to_eye, to_lamp) * intensity_toward(lamp, -to_lamp) / (r * r) *
           fog_transmittance(surface.position, to_lamp, r - lamp.radius);
}

#endif
