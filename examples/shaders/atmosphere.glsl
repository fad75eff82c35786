// What the GLSL examples share. Lengths are in metres, and each scene_ constant comes from the scene's file.
// The scene must have constituents named air, aerosol and ozone, as the presets of the Earth do.

const float PI = 3.14159265;

// A point is kept as r² − R², which a float holds well even a metre above the ground.
struct Ray {
    float excess;
    float along;      // r times the ray's zenith cosine
    float sun_along;  // r times the sun's
    float sun_cosine;
};

const float TOP_EXCESS = scene_atmosphere_height * (2.0 * scene_planet_radius + scene_atmosphere_height);

Ray ray_from(vec3 origin, vec3 direction, vec3 sun) {
    vec3 from_center = origin - scene_planet_center;
    return Ray(max(dot(origin, from_center - scene_planet_center), 0.0), dot(from_center, direction),
               dot(from_center, sun), dot(direction, sun));
}

Ray advanced(Ray ray, float t) {
    return Ray(max(ray.excess + t * (2.0 * ray.along + t), 0.0), ray.along + t, ray.sun_along + t * ray.sun_cosine,
               ray.sun_cosine);
}

float radius_of(Ray ray) { return sqrt(scene_planet_radius * scene_planet_radius + ray.excess); }
float altitude_of(Ray ray) { return ray.excess / (radius_of(ray) + scene_planet_radius); }
bool meets_ground(float excess, float along) { return along < 0.0 && along * along > excess; }

// The distances at which a ray enters the air, and leaves it or meets the ground.
vec2 span_of(Ray ray) {
    float lowest = ray.excess - ray.along * ray.along;
    if (lowest > TOP_EXCESS) return vec2(0.0);
    float half_chord = sqrt(TOP_EXCESS - lowest);
    float end = meets_ground(ray.excess, ray.along) ? ray.excess / (sqrt(-lowest) - ray.along) : half_chord - ray.along;
    return max(vec2(-ray.along - half_chord, end), 0.0);
}

// The distance at a share of the way. Steps crowd toward the ray's lowest point, where the air is densest.
float distance_at(Ray ray, vec2 span, float share) {
    float lowest = clamp(-ray.along, span.x, span.y);
    float root = mix(-sqrt(lowest - span.x), sqrt(span.y - lowest), share);
    return lowest + root * abs(root);
}

struct Medium {
    vec3 air;      // scattering
    vec3 aerosol;  // scattering
    vec3 extinction;
};

Medium medium_at(float altitude) {
    float air = exp(-altitude / scene_air_scale_height);
    float aerosol = exp(-altitude / scene_aerosol_scale_height);
    float ozone = max(1.0 - abs(altitude - scene_ozone_center) / scene_ozone_half_width, 0.0);
    return Medium(air * scene_air_scattering, aerosol * scene_aerosol_scattering,
                  air * (scene_air_scattering + scene_air_absorption) +
                      aerosol * (scene_aerosol_scattering + scene_aerosol_absorption) + ozone * scene_ozone_absorption);
}

// The share of sunlight that reaches a point, with the planet's shadow left out.
vec3 marched_sunlight(float excess, float sun_along) {
    const float SUN_STEPS = 24.0;
    Ray ray = Ray(excess, max(sun_along, -sqrt(excess)), 0.0, 0.0);
    vec2 span = vec2(0.0, max(sqrt(max(TOP_EXCESS - excess + ray.along * ray.along, 0.0)) - ray.along, 0.0));
    vec3 depth = vec3(0.0);
    for (float i = 0.0; i < SUN_STEPS; ++i) {
        float stride = distance_at(ray, span, (i + 1.0) / SUN_STEPS) - distance_at(ray, span, i / SUN_STEPS);
        depth +=
            stride * medium_at(altitude_of(advanced(ray, distance_at(ray, span, (i + 0.5) / SUN_STEPS)))).extinction;
    }
    return exp(-depth);
}

// The share of the sun's disc that stands above the horizon.
float sun_visible(Ray at) {
    float width = max(1.6 * scene_sun_angular_radius * scene_planet_radius, 1.0);
    return clamp(0.5 + (at.sun_along + sqrt(at.excess)) / width, 0.0, 1.0);
}

float rayleigh_phase(float cosine) { return 3.0 / (16.0 * PI) * (1.0 + cosine * cosine); }

// Henyey and Greenstein's, or Cornette and Shanks's if CORNETTE_SHANKS is defined.
float aerosol_phase(float cosine) {
    float g = scene_aerosol_g;
    float lobe = (1.0 - g * g) / (4.0 * PI * pow(1.0 + g * g - 2.0 * g * cosine, 1.5));
#ifndef CORNETTE_SHANKS
    return lobe;
#else
    return lobe * 1.5 * (1.0 + cosine * cosine) / (2.0 + g * g);
#endif
}

// The radiance of the sun's disc, for each unit of its irradiance.
float sun_disc(vec3 direction, vec3 sun) {
    float radius = scene_sun_angular_radius;
    return distance(direction, sun) < radius ? 1.0 / (PI * radius * radius) : 0.0;
}

struct Step {
    Ray at;  // its middle
    Medium medium;
    vec3 weight;  // its length, dimmed by the air between there and the ray's start
};

// Step i of so many along a ray. The transmittance from the ray's start is carried past it.
Step take_step(Ray ray, vec2 span, float i, float steps, inout vec3 transmittance) {
    float stride = distance_at(ray, span, (i + 1.0) / steps) - distance_at(ray, span, i / steps);
    Ray at = advanced(ray, distance_at(ray, span, (i + 0.5) / steps));
    Medium medium = medium_at(altitude_of(at));
    vec3 half_way = exp(-0.5 * stride * medium.extinction);
    vec3 weight = transmittance * stride * (1.0 + half_way * (4.0 + half_way)) / 6.0;  // Simpson's rule
    transmittance *= half_way * half_way;
    return Step(at, medium, weight);
}

// The length of a step through uniform air, dimmed by that air itself: (1 − exp(−σ dt)) / σ.
vec3 closed_form_weight(Medium medium, float stride) {
    vec3 depth = medium.extinction * stride;
    return stride * mix((1.0 - exp(-depth)) / max(depth, 0.01), 1.0 - 0.5 * depth, lessThan(depth, vec3(0.01)));
}

vec3 scattered_toward_camera(Step here) {
    return here.medium.air * rayleigh_phase(here.at.sun_cosine) +
           here.medium.aerosol * aerosol_phase(here.at.sun_cosine);
}

// What the ground reflects of each unit of sunlight that gets through the air.
vec3 ground_in_sun(Ray at) { return scene_ground_albedo / PI * max(at.sun_along / scene_planet_radius, 0.0); }
