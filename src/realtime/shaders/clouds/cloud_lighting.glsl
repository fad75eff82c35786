// The light about the cloud layer and within it. Reads `cloud_density`, `cloud_sunlight`, `cloud_means` and
// `cloud_neighbours`.
#ifndef AIRLIGHT_CLOUD_LIGHTING
#define AIRLIGHT_CLOUD_LIGHTING

#include "cloud_layer.glsl"
#include "march.glsl"

// Where the sun's height at the point in hand lies among the slices.
float cloud_slice = 0.0;

void choose_slice(float mu_sun) {
    float x = mu_sun / SLICE_COSINE;
    if (HIGH_CLOUDS)
        cloud_slice = clamp(sign(x) * log(abs(x) + sqrt(x * x + 1.0)) / SLICE_STEP - clouds.first_slice, 0.0,
                            float(clouds.slices - 1));
}

// A grid that is solved for one height of the sun is taken to follow the cosine elsewhere.
float scale_of_grid(float mu_sun) {
    return clouds.slices > 1 ? 1.0 : (abs(mu_sun) + 0.1) / (abs(clouds.sun_cosine) + 0.1);
}

vec3 cloud_mean_between(float which) {
    return textureLod(cloud_means, (vec2(which, cloud_slice) + 0.5) / vec2(textureSize(cloud_means, 0)), 0.0).rgb;
}

vec3 cloud_mean(int which) {
    return HIGH_CLOUDS && which < MEAN_REFLECTED ? cloud_mean_between(float(which))
                                                 : texelFetch(cloud_means, ivec2(which, 0), 0).rgb;
}

// The mean share of a beam that passes along a length of the layer.
vec3 mean_crossing(float inside) {
    float thicknesses = inside / clouds.thickness;
    return mix(vec3(1), cloud_mean_between(float(MEAN_CROSSING) + log2(max(thicknesses, 1.0))), min(thicknesses, 1.0));
}

vec4 cloud_sunlight_at(vec3 place) {
    if (!HIGH_CLOUDS || clouds.slices == 1) return textureLod(cloud_sunlight, place, 0.0);
    float edge = 0.5 / float(clouds.cells.z);
    float z = floor(cloud_slice) + clamp(place.z, edge, 1.0 - edge);
    return mix(textureLod(cloud_sunlight, vec3(place.xy, z / float(clouds.slices)), 0.0),
               textureLod(cloud_sunlight, vec3(place.xy, (z + 1.0) / float(clouds.slices)), 0.0), fract(cloud_slice));
}

// The sun's irradiance at a point in the layer, before the clouds near it.
vec3 sunlight_in_air(float excess, float sun_along) {
    vec3 sun = lighting.sun * transmittance_to_top(excess, sun_along) *
               share_of_disc(sun_clearance(excess, sun_along) / (lighting.sun_sine + 1e-9));
    if (!HIGH_CLOUDS || sun_along >= 0.0 || clouds.tiled == 0) return sun;
    vec4 spans = cloud_spans(ray_to_sun(vec2(0), excess, sun_along), 1e30);
    return sun * mean_crossing(length_of(spans) - length_of(near_spans(spans)));
}

// ∫ density toward the sun. The first two cells' worth is marched, and the light grid gives the rest.
float amount_toward_sun(vec2 place, float excess, float sun_along, int steps, float jitter) {
    CloudRay ray = ray_to_sun(place, excess, sun_along);
    vec4 spans = near_spans(cloud_spans(ray, 1e30));
    float near = steps > 0 ? min(length_of(spans), 2.0 * clouds.cell_size) : 0.0;
    float sum = 0.0;
    for (int i = 0; i < steps; ++i) {
        float t = distance_after(spans, near * (float(i) + jitter) / float(steps));
        sum += textureLod(cloud_density, place_along(ray, t), 0.0).r * near / float(steps);
    }
    return sum + (length_of(spans) - near) * cloud_sunlight_at(place_along(ray, distance_after(spans, near))).a;
}

// What the layer alone makes of the whole sun, as radiances.
struct SunOnLayer {
    vec3 direct;  // on level ground with no clouds, over π
    vec3 downward;
    vec3 upward;
};

SunOnLayer sun_on_layer(float mu_sun) {
    float middle = clouds.bottom + 0.5 * clouds.thickness;
    choose_slice(mu_sun);
    vec3 sun = sunlight_in_air(excess_of(atmosphere.radius.x, middle), (atmosphere.radius.x + middle) * mu_sun) *
               scale_of_grid(mu_sun) / PI;
    vec3 direct = sunlight_on_ground(mu_sun) / PI;
    return SunOnLayer(direct,
                      direct * (cloud_mean(MEAN_FORWARD) - cloud_mean(MEAN_DIRECT)) + sun * cloud_mean(MEAN_SUN_DOWN),
                      sun * cloud_mean(MEAN_SUN_UP));
}

// What all the layers above this one do together, and all those below it with the ground, as means over their tiles.
// These are the rows of `cloud_neighbours`, along which runs the sun's angle.
struct Neighbours {
    vec3 direct;     // the share of sunlight that comes down untouched
    vec3 falling;    // the radiance that the rest of it sends down
    vec3 passed;     // the share of the sky's light that comes down
    vec3 reflected;  // and of the light that goes up
    vec3 rising;     // the radiance that comes up, if the whole sun goes down
    vec3 albedo;     // for the diffuse light that goes down
    vec3 forward;    // as `direct`, with what is scattered only a little
};

const float LOWEST_NEIGHBOUR_SUN = -0.2;

vec3 neighbours_row(float mu_sun, float row) {
    ivec2 size = textureSize(cloud_neighbours, 0);
    vec2 unit = vec2(unit_of_sun(mu_sun, LOWEST_NEIGHBOUR_SUN), row / float(size.y - 1));
    return textureLod(cloud_neighbours, uv_of_unit(unit, size), 0.0).rgb;
}

Neighbours neighbours_at(float mu_sun, SunOnLayer sun) {
    Neighbours others = Neighbours(vec3(1), vec3(0), vec3(1), vec3(0), lighting.ground_albedo * sun.direct,
                                   lighting.ground_albedo, vec3(1));
    if (clouds.zone.y < atmosphere.height * 2.0) {
        others.direct = neighbours_row(mu_sun, 0.0);
        others.falling = neighbours_row(mu_sun, 1.0);
        others.passed = neighbours_row(mu_sun, 2.0);
        others.reflected = neighbours_row(mu_sun, 3.0);
        others.forward = neighbours_row(mu_sun, 6.0);
    }
    if (clouds.zone.x > 0.0) {
        others.rising = neighbours_row(mu_sun, 4.0);
        others.albedo = neighbours_row(mu_sun, 5.0);
    }
    return others;
}

// The sum of the bounces between the layer and a neighbour that returns a share of its light.
vec3 bounces_with(vec3 returned) { return 1.0 / max(1.0 - returned * cloud_mean(MEAN_REFLECTED), 1e-6); }

// Diffuse light under one height of the sun, as a mean over the tile. All but the first two are radiances.
struct Overcast {
    vec3 sun_share;     // that the layers above let through
    vec3 skylight;      // the ground's diffuse irradiance
    vec3 ground;        // with the clouds
    vec3 clear_ground;  // without them
    vec3 clear_sky;     // the mean that the ground would see
    vec3 above;         // what falls on the layer from the sky
    vec3 below;         // and from beneath
    vec3 downward;      // what the layer sends down, less the sky's light that it lets through
    vec3 upward;
};

Overcast overcast_at(float mu_sun) {
    float radius = atmosphere.radius.x;
    float middle = clouds.bottom + 0.5 * clouds.thickness;
    float excess = excess_of(radius, middle);
    SunOnLayer sun = sun_on_layer(mu_sun);
    Neighbours others = neighbours_at(mu_sun, sun);
    vec3 sky = skylight_on_ground(mu_sun) / PI;
    vec3 air_above = log(max(transmittance_to_top(excess, radius + middle), 1e-9)) /
                     min(log(max(transmittance_to_top(0.0, radius), 1e-9)), -1e-6);

    Overcast light;
    light.above = mix(lighting.environment, sky, clamp(air_above, 0.0, 1.0));
    vec3 air_beneath = (sky - light.above) * cloud_mean(MEAN_FORWARD) * others.forward;
    vec3 sideways = vec3(0);
    if (HIGH_CLOUDS) {
        // The horizon is far brighter than the rest, most of all at dusk, and the air's own diffuse light shows by how
        // much.
        float slant = 0.577;
        vec3 mean = directional_light(excess, 0.0, slant, mu_sun, slant * mu_sun);
        sideways = max(mean - 0.5 * (sky + lighting.ground_albedo * (sun.direct + sky)), 0.0) * others.direct;
    }
    vec3 passed = cloud_mean(MEAN_PASSED);
    vec3 from_sun = sun.downward * others.direct;
    vec3 returned = others.reflected * passed * bounces_with(others.reflected);  // of what rises into the layer
    light.above = (light.above * others.passed + others.falling + others.reflected * sun.upward * others.direct) *
                  bounces_with(others.reflected);
    light.ground = (others.rising * others.direct * cloud_mean(MEAN_DIRECT) +
                    others.albedo * (from_sun + max(light.above * passed + air_beneath, 0.0))) /
                   max(1.0 - others.albedo * (cloud_mean(MEAN_REFLECTED) + passed * returned), 1e-6);
    light.above += returned * light.ground;
    vec3 from_sky = max(light.above * passed + air_beneath, 0.0);
    light.sun_share = others.direct;
    light.clear_ground = lighting.ground_albedo * (sun.direct + sky);
    light.clear_sky = sky;
    light.below = light.ground + max(air_beneath, 0.0);
    light.downward = from_sun + light.ground * cloud_mean(MEAN_REFLECTED);
    light.upward = sun.upward * others.direct + light.above * cloud_mean(MEAN_REFLECTED) + light.ground * passed;
    light.skylight = PI * (light.downward + from_sky);
    light.above += sideways * mix(vec3(0.5), vec3(1), cloud_mean(MEAN_GRAZING));
    light.below += sideways * cloud_mean(MEAN_GRAZING);
    return light;
}

// The air's diffuse light at a height in the layer, from that of a clear sky. Half of it is from below.
vec3 diffuse_among_clouds(vec3 clear, Overcast light, float height) {
    vec3 from_air = max(clear - 0.5 * light.clear_ground, 0.0);
    vec3 beneath = mix(0.5 * light.above, from_air, light.sun_share) * cloud_mean(MEAN_PASSED) +
                   0.5 * (light.downward + light.ground);
    // What the air has beyond the mean of the sky comes from the horizon, which even scattered clouds hide.
    // A closed deck darkens toward the horizon, so its mean radiance is Hopf's √3 / 4 of its irradiance over π, and not
    // a half.
    if (HIGH_CLOUDS)
        beneath = mix(vec3(0.433), vec3(0.5), cloud_mean(MEAN_CROSSING)) * light.skylight / PI + 0.5 * light.ground +
                  (from_air - 0.5 * light.clear_sky) * cloud_mean(MEAN_GRAZING) * light.sun_share;
    return mix(beneath, mix(0.5 * light.above, from_air, light.sun_share) + 0.5 * light.upward,
               clamp(height, 0.0, 1.0));
}

// The phase function, for each scattering, of sunlight that has been turned forward n times in all. A lobe of gⁿ, it
// runs from the true one to the isotropic (1 − g) / 4π of the diffusion.
float widened_phase(float n, float nu) {
    float g = pow(max(clouds.asymmetry, 1e-6), n);
    return clouds.forward_gain * henyey_greenstein(g, nu) * (1.0 - clouds.asymmetry) / (1.0 - g);
}

#endif
