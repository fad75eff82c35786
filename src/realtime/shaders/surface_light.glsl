// The light that leaves the ground and the meshes.
#ifndef AIRLIGHT_SURFACE_LIGHT
#define AIRLIGHT_SURFACE_LIGHT

#include "cloud_parameters.glsl"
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

// Of the ground or a mesh, which `sight` reaches from `origin`, in km from the planet's top. `local` says that there
// may be fog and lamps, and `cloudy` that `cloud` counts.
vec3 radiance_of(Surface surface, bool is_ground, Sight sight, vec3 origin, vec3 direction, bool meshes, bool local,
                 bool cloudy, CloudPixel cloud) {
    if (lighting.max_order == 0) return surface.emission;
    float t = surface.distance / 1000.0;
    vec3 up = normalize(origin + vec3(0, 0, atmosphere.radius.x) + t * direction);
    float mu_sun = is_ground ? mu_sun_at_end(sight) : dot(up, camera.sun_direction);
    vec3 direct = surface.albedo / PI * sunlight_on_ground(mu_sun);
    if (is_ground) {
        surface.facing = up;
        surface.normal = up;
    } else {
        direct = reflected(surface, -direction, camera.sun_direction) * sunlight_at(sight, t - sight.skipped);
    }
    if (cloudy) direct *= cloud.sunlight;
    if (meshes) direct *= sun_reaches_surface(surface.position, surface.facing);
    if (local) direct *= fog_transmittance(surface.position, camera.sun_direction, FAR);
    for (int i = 0; local && i < scenery.lamp_count; ++i) {
        float r = max(distance(lamps[i].position, surface.position), core_of(lamps[i]));
        vec3 to_lamp = (lamps[i].position - surface.position) / r;
        direct += reflected(surface, -direction, to_lamp) * intensity_toward(lamps[i], -to_lamp) / (r * r) *
                  fog_transmittance(surface.position, to_lamp, r - lamps[i].radius);
    }
    vec3 ambient = surface.albedo / PI * (cloudy ? cloud.skylight : skylight_on_ground(mu_sun));
    if (meshes && !is_ground) ambient = reflected_ambient(surface, -direction);
    return surface.emission + direct + ambient;
}

#endif
