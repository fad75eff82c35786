// glTF's metallic-roughness model: GGX with Smith's masking and Schlick's Fresnel term, over a diffuse base.
#ifndef AIRLIGHT_REFLECTANCE
#define AIRLIGHT_REFLECTANCE

#include "sky_cube.glsl"
#include "visibility.glsl"

vec3 schlick(vec3 head_on, float cosine) { return mix(head_on, vec3(1), pow(clamp(1.0 - cosine, 1e-9, 1.0), 5.0)); }

vec3 specular_colour(Surface surface) { return mix(vec3(0.04), surface.albedo, surface.metallic); }

// What is left of the base under a coat that light crosses twice.
vec3 diffuse_colour(Surface surface, float cos_view, float cos_light) {
    if (surface.roughness == 0.0) return surface.albedo;
    return surface.albedo * (1.0 - surface.metallic) * (1.0 - schlick(vec3(0.04), cos_view)) *
           (1.0 - schlick(vec3(0.04), cos_light));
}

// The BRDF times the cosine.
vec3 reflected(Surface surface, vec3 to_eye, vec3 to_light) {
    vec2 cosines = vec2(max(dot(surface.normal, to_eye), 0.0), dot(surface.normal, to_light));
    if (cosines.y <= 0.0 || dot(surface.facing, to_light) <= 0.0) return vec3(0);
    vec3 brdf = diffuse_colour(surface, cosines.x, cosines.y) / PI;
    if (surface.roughness > 0.0) {
        float a2 = pow(surface.roughness, 4.0);
        vec3 halfway = normalize(to_eye + to_light);
        vec3 tilt = cross(surface.normal, halfway);
        float spread = mix(a2, 1.0, dot(tilt, tilt));
        vec2 masking = cosines + sqrt(a2 + (1.0 - a2) * cosines * cosines);
        brdf += schlick(specular_colour(surface), dot(to_eye, halfway)) * a2 /
                (PI * spread * spread * masking.x * masking.y);
    }
    return brdf * cosines.y;
}

// The sky light in a glossy surface, by one look-up.
vec3 filtered_reflection(Surface surface, vec3 to_eye) {
    return schlick(specular_colour(surface), mix(dot(surface.normal, to_eye), 1.0, surface.roughness)) *
           sky_reflection(scenery.sky_light_side, reflect(-to_eye, surface.normal), surface.roughness);
}

#endif
