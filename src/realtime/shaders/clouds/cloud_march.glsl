// A view ray through the clouds, and through the air about them. Reads `cloud_cells` and `cloud_ambient`.
#ifndef AIRLIGHT_CLOUD_MARCH
#define AIRLIGHT_CLOUD_MARCH

#include "cloud_lighting.glsl"
#include "phase_by_channel.glsl"

// Beyond the first optical depth no detail shows, and steps lengthen. The march ends beyond the second, which even the
// sun's disc does not pierce, once forward scattering too has faded by the third.
const float DEEP_IN_CLOUD = 6.0;
const float OPAQUE_CLOUD = 20.0;
const float FADED_IN_CLOUD = 4.0;

struct CloudMarch {
    CloudRay ray;
    vec4 spans;
    float t;
    float steps;   // taken so far
    float amount;  // ∫ density so far
    vec3 radiance;
    vec3 blurred;      // the light that forward scattering lets through from behind
    vec4 seen;         // the air's transmittance to the clouds and their distance, summed by how much each hides
    float air_beyond;  // 0 once `blurred` stands for all that lies farther on
    vec3 sun_phase;    // which is the same all along the ray
};

float least(vec3 v) { return min(v.r, min(v.g, v.b)); }

// Channels that the clouds do not touch have no say in when the march ends.
float least_extinction() { return least(mix(clouds.extinction, vec3(1e30), equal(clouds.extinction, vec3(0)))); }

// The radiance that one step adds. Single scattering is exact. Sunlight that has only been turned forward goes on
// through a thinner cloud, in a wider lobe. The rest is diffuse, and comes from the grid.
vec3 light_of_step(CloudMarch march, Sight sight, vec3 place, float t, float amount, Overcast overcast, float jitter,
                   int max_order, out vec3 diffuse) {
    float excess = excess_along(sight.line, t);
    float sun_along = sight.sun_along + t * sight.nu;
    float mu_sun = sun_along / atmosphere.radius.x;
    choose_slice(mu_sun);
    bool deep = march.amount * least_extinction() > DEEP_IN_CLOUD;
    float path = march.amount + amount_toward_sun(place.xy, excess, sun_along, deep ? 0 : clouds.shadow_steps, jitter);
    vec3 sun = sunlight_in_air(excess, sun_along) * overcast.sun_share * lighting.sun_in_air;
    vec3 depth = clouds.extinction * amount;
    vec3 once = depth * clouds.albedo * mean_transmittance(depth) * exp(-clouds.extinction * path);
    vec3 light = sun * once * march.sun_phase;

    vec2 shares = textureLod(cloud_ambient, place, 0.0).rg;
    diffuse = sun * cloud_sunlight_at(place).rgb * scale_of_grid(mu_sun) + shares.x * overcast.above +
              shares.y * overcast.below;
    if (max_order < 2) return max_order == 1 ? light : vec3(0);

    vec3 transport = clouds.extinction * transport_share();
    vec3 scattered = depth * clouds.albedo * mean_transmittance(transport * amount);
    float turns = 2.0 + clouds.spread * path * dot(clouds.extinction, vec3(1.0 / 3.0));
    return light + sun * max(scattered * exp(-transport * path) - once, 0.0) * widened_phase(turns, sight.nu) +
           scattered * (1.0 - clouds.asymmetry) * exp(-transport * march.amount) * diffuse;
}

// The air's light is smooth, so for `high` it passes through forward scattering.
vec3 hiding_extinction(int max_order) {
    return HIGH_CLOUDS && max_order > 1 ? clouds.extinction * transport_share() : clouds.extinction;
}

// Goes on through one step of the air, whose optical depths at its two ends are given. Returns the mean share of that
// step which the clouds leave in view.
vec3 march_clouds_to(inout CloudMarch march, Sight sight, vec2 stretch, mat2x3 air_depths, Overcast overcast,
                     float jitter, int max_order) {
    vec3 hiding = hiding_extinction(max_order);
    vec3 in_view = exp(-hiding * march.amount) * march.air_beyond;
    while (march.t < min(stretch.y, march.spans.w)) {
        if (march.t >= march.spans.y && march.t < march.spans.z) {
            march.t = march.spans.z;
            continue;
        }
        float depth = march.amount * least_extinction();
        float left = max(1.0 - march.steps / float(clouds.max_steps), 0.0);
        float stride = clouds.step * (1.0 + length_of(min(march.spans, march.t)) / clouds.step_growth) *
                       (depth > DEEP_IN_CLOUD ? 3.0 : 1.0) / max(min(2.0 * left, 1.0) * min(2.0 * left, 1.0), 1e-20);
        vec3 start = place_along(march.ray, march.t);
        ivec3 cell = ivec3(vec3(clouds.tiled == 1 ? fract(start.xy) : start.xy, start.z) * vec3(clouds.cells));
        float clear = texelFetch(cloud_cells, clamp(cell, ivec3(0), clouds.cells - 1), 0).g;
        float end = min(march.t + max(max(stride, clear), 1e-6 * march.t),
                        march.t < march.spans.y ? march.spans.y : march.spans.w);
        float t = mix(march.t, end, jitter);
        vec3 place = place_along(march.ray, t);
        float amount = clear >= stride ? 0.0 : textureLod(cloud_density, place, 0.0).r * (end - march.t);
        march.t = end;
        march.steps += clear >= stride ? 0.25 : 1.0;
        if (amount <= 0.0) continue;

        float along = clamp((t - stretch.x) / (stretch.y - stretch.x), 0.0, 1.0);
        vec3 air = exp(-air_depths * vec2(1.0 - along, along));
        vec3 diffuse;
        march.radiance +=
            air * light_of_step(march, sight, place, t, amount, overcast, fract(jitter * 7.0), max_order, diffuse);
        vec3 hidden = exp(-clouds.extinction * march.amount) * clouds.extinction * amount *
                      mean_transmittance(clouds.extinction * amount);
        in_view -= exp(-hiding * march.amount) * hiding * amount * mean_transmittance(hiding * amount) * (1.0 - along);
        march.seen += vec4(air * hidden, t * dot(hidden, vec3(1)));
        march.amount += amount;
        march.blurred =
            mix(overcast.below, overcast.above, smoothstep(-0.3, 0.3, (sight.line.along + t) / atmosphere.radius.x));
        if (HIGH_CLOUDS) march.blurred = sight.grounded ? overcast.ground : lighting.environment;
        if (depth > OPAQUE_CLOUD && depth * least(transport_share()) > FADED_IN_CLOUD) {
            march.t = march.spans.w;
            march.blurred = diffuse;
            if (HIGH_CLOUDS) march.air_beyond = 0.0;
            if (HIGH_CLOUDS) in_view -= exp(-hiding * march.amount) * (1.0 - along);
        }
    }
    return max(in_view, 0.0);
}

// The share of sunlight at a distance along a ray. `blur` is how long a stretch that point stands for.
vec3 sun_past_clouds(CloudRay ray, Sight sight, float t, int steps, float blur) {
    float excess = excess_along(sight.line, t);
    float sun_along = sight.sun_along + t * sight.nu;
    choose_slice(sun_along / atmosphere.radius.x);
    float amount = amount_toward_sun(ray.start + t * ray.slope, excess, sun_along, steps, 0.5);
    vec3 mean = mix(cloud_mean(MEAN_DIRECT), vec3(1), smoothstep(0.0, 1.0, place_along(ray, t).z));
    if (HIGH_CLOUDS) {
        vec4 spans = cloud_spans(ray_to_sun(vec2(0.5), excess, sun_along), 1e30);
        mean = mean_crossing(spans.y - spans.x) * mean_crossing(spans.w - spans.z);
        blur += 0.02 * spans.w;
    }
    return mix(exp(-clouds.extinction * amount), mean,
               clouds.tiled == 1 ? smoothstep(0.0, 8.0 * clouds.cell_size, blur) : 0.0);
}

// `origin` is the ray's x and y from the field's corner. The tables know nothing of clouds, so the air is marched with
// them and without, and the ratio multiplies what the tables hold. `jitter`, from 0 to 1, places each step's sample.
CloudPixel clouds_along(Sight sight, vec2 origin, vec3 direction, bool ends, float jitter, int max_order) {
    CloudRay ray =
        CloudRay(sight.line, (origin + sight.skipped * direction.xy) / clouds.width, direction.xy / clouds.width);
    vec4 spans = cloud_spans(ray, sight.span);
    CloudMarch march = CloudMarch(ray, spans, spans.x, 0.0, 0.0, vec3(0), vec3(0), vec4(0), 1.0,
                                  phase_by_channel(clouds.phase, sight.nu));
    aim_at_sun(sight.nu);
    Steps steps = plan_steps(sight.line, sight.span, float(clouds.air_steps));
    vec3 air_depth = vec3(0);
    vec3 clear = vec3(0);
    vec3 kept = vec3(0);
    for (Step step = BEFORE_FIRST_STEP; sight.span > 0.0 && advance(step, steps, sight.line);) {
        float from = step.from;
        float to = step.planned == steps.count ? sight.span : step.to;
        AirSample air = sample_step(sight, from, to);
        vec3 depth = (air.scattering + air.absorption) * (to - from);
        Overcast overcast = overcast_at(clamp(air.mu_sun, -1.0, 1.0));
        vec3 before = exp(-hiding_extinction(max_order) * march.amount);
        vec3 in_view = march_clouds_to(march, sight, vec2(from, to), mat2x3(air_depth, air_depth + depth), overcast,
                                       jitter, max_order);

        float open = (to - from) * in_view.g / max(before.g, 1e-30);
        vec3 direct = air.phased * air.sunlight;
        vec3 diffuse = SKY != SKY_LUTS        ? 0.5 * (overcast.clear_ground + overcast.above)
                       : DIRECTIONAL_SUNS > 0 ? directional_light_along(sight, centroid_of(from, to, depth))
                                              : diffuse_light(air.altitude, air.mu_sun);
        vec3 weight = exp(-air_depth) * (to - from) * mean_transmittance(depth);
        vec3 scattering = max_order > 1 ? air.scattering : vec3(0);
        clear += weight * (direct + scattering * diffuse);
        bool is_own = air.altitude > clouds.zone.x && air.altitude <= clouds.zone.y;
        kept +=
            weight * in_view *
            (is_own ? direct * overcast.sun_share * sun_past_clouds(ray, sight, from + jitter * open, 0, open) +
                          scattering * diffuse_among_clouds(diffuse, overcast, place_along(ray, from + 0.5 * open).z)
                    : direct + scattering * diffuse);
        air_depth += depth;
    }

    vec3 depth = clouds.extinction * march.amount;
    vec3 hidden = depth * mean_transmittance(depth);
    vec3 blurred =
        (exp(-depth * transport_share()) - exp(-depth)) * march.blurred * march.seen.rgb / max(hidden, 1e-30);
    float end = ends ? 1000.0 * (sight.skipped + sight.span) : 1e18;
    float there = ends ? sight.span : 0.0;
    float mu_sun = (sight.sun_along + there * sight.nu) *
                   inversesqrt(atmosphere.radius.x * atmosphere.radius.x + excess_along(sight.line, there));
    return CloudPixel(march.radiance + (max_order > 1 ? max(blurred, 0.0) : vec3(0)),
                      least(-hidden) < -1e-3 ? 1000.0 * (sight.skipped + march.seen.a / dot(hidden, vec3(1))) : end,
                      exp(-depth) * vec3(lessThan(depth, vec3(OPAQUE_CLOUD))), end,
                      mix(exp(-depth), kept / max(clear, 1e-30), greaterThan(clear, vec3(1e-30))), 1.0,
                      sun_past_clouds(ray, sight, there, 2 * clouds.shadow_steps, 0.0),
                      max_order > 1 ? overcast_at(clamp(mu_sun, -1.0, 1.0)).skylight : skylight_on_ground(mu_sun));
}

#endif
