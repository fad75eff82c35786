#version 450
#include "bindings.glsl"
#include "invocation.glsl"
#include "scenery_bindings.glsl"

// What a scene does not have is compiled out.
layout(constant_id = 6) const bool MARCHED = false;  // some rays cannot be looked up in the tables
layout(constant_id = 7) const bool MESHES = false;
layout(constant_id = 8) const bool LOCAL = false;  // height fog, lamps or an image of the environment
layout(constant_id = 9) const int DISTANCE_CUE = 0;
layout(constant_id = 10) const bool CLOUDS = false;
layout(constant_id = 11) const bool HIGH = false;
layout(constant_id = 12) const bool PROBES = false;
layout(constant_id = 13) const bool LAMPS_IN_AIR = false;

#include "aerial_perspective.glsl"
#include "cloud_image.glsl"
#include "edges.glsl"
#include "fog_models.glsl"
#include "lamps_in_air.glsl"
#include "precomputed.glsl"
#include "shafts.glsl"
#include "simple_sky.glsl"
#include "sky_view.glsl"
#include "surface_radiance.glsl"

const int CUE_VOLUME = 0;
const int CUE_MODEL = 1;
const int CUE_NONE = 2;

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants {
    StepRule rule;
    layout(offset = 16) float aerial_range;  // 0 if there is no volume
    float march_share;                       // how far each ray's own march replaces the tables
    int pixel_samples;
    int edge_samples;
    int first_row;  // of the strip of the image that the buffer holds
    int row_count;
    int first_sample;  // of those within a pixel that this dispatch adds
    int sample_count;
    int queue_length;     // after the first dispatch, only the pixels in the queue go on
    float cloud_columns;  // of `cloud_image`, that span the view
    float cloud_rows;
    float first_cloud_row;  // of the strip of those that it holds
    int layer;              // of meshes, counted from the front, that `mesh_layer` holds
};

struct Pixel {
    vec3 radiance;
    float depth;  // negative where there is no surface
    int samples;  // along each side
    int sees_on;  // 1 if any of them passes through this layer
};
layout(binding = 43) uniform sampler2D cloud_image;
layout(binding = FIRST_OUTPUT) buffer Result { Pixel pixels[]; };
layout(binding = SECOND_OUTPUT) readonly buffer Queue { int queue[]; };

// Near things are seen through the volume. For the ground it hands over to the sky view, toward its last slice and as
// the camera climbs. A mesh has no place in the sky view, so beyond the volume its ray is marched.
Airlight airlight_along(Sight sight, vec2 unit, bool cut_short) {
    float reach = aerial_range > 0.0 ? sight.span / aerial_range : 1.0;
    float marched = cut_short ? max(march_share, smoothstep(0.9, 1.0, reach)) : march_share;
    Airlight air = NO_AIRLIGHT;
    if (marched < 1.0) {
        float far = sight.grounded ? smoothstep(0.5, 1.0, max(reach, sight.line.excess / atmosphere.top)) : 1.0;
        if (cut_short) far = 0.0;
        if (far < 1.0) air = look_up_aerial(unit, sight.span, aerial_range);
        if (far > 0.0) air = blend(air, look_up_sky_view(sight), far);
    }
    if (MARCHED && marched > 0.0) air = blend(air, march(sight, rule, lighting.max_order), marched);
    return air;
}

// The precomputed sky has one slice in place of the volume. Seen from space, a mesh has the ground's air before it.
Airlight precomputed_along(Sight sight, float cut_at, vec2 unit, bool cut_short) {
    Airlight air = look_up_sky_view(sight);
    if ((MESHES || LOCAL) && cut_short) {
        vec2 uv = uv_of_unit(unit, textureSize(slice_source, 0));
        air = near_airlight(unpack_root(textureLod(slice_source, uv, 0.0)),
                            unpack_root(textureLod(slice_extinction, uv, 0.0)), cut_at);
    }
    if (!MARCHED || march_share == 0.0) return air;
    Airlight own = look_up_precomputed(sight);
    if (cut_short && (sight.skipped == 0.0 || cut_at == 0.0)) {
        own = near_airlight(baked_source(sight, opacity_weight(exp(-own.depth), false)), mean_extinction(sight, cut_at),
                            cut_at);
    }
    return march_share == 1.0 ? own : blend(air, own, march_share);
}

// What a ray sees that leaves for space, before any air.
vec3 glow_toward(Sight sight, vec3 direction, float blur) {
    vec3 disc = sun_disc(direction, camera.sun_direction, blur) * scenery.aureole.disc_share;
    if (HIGH && scenery.aureole.reach > 0.0) {
        float angle = 2.0 * asin(min(0.5 * distance(direction, camera.sun_direction), 1.0));
        float place = min(sqrt(angle / scenery.aureole.reach), 0.9999) * float(AUREOLE_POINTS - 1);
        disc += lighting.sun * lighting.sun_in_air *
                mix(scenery.aureole.radiance[int(place)], scenery.aureole.radiance[int(place) + 1], fract(place)).rgb;
    }
    if (SKY >= SKY_DOME) {
        return simple_sky(scenery.simple, direction, camera.sun_direction, false) +
               disc * scenery.simple.disc * sunlight_at(sight, 0.0) / max(lighting.sun, 1e-30);
    }
    if (!LOCAL || scenery.simple.map.width == 0) return disc + lighting.environment;
    return disc + scenery.uniform_environment + image_toward(scenery.simple, direction, false);
}

// The standard sky puts the fog in front of all the air. `high` puts it at its median depth, behind the air before
// that, of whose light the share `kept` is not in shadow.
vec3 seen_through_fog(vec3 radiance, FogPath path, Sight sight, vec2 unit, vec3 from, vec3 direction, float jitter,
                      vec3 kept, CloudPixel cloud) {
    if (path.density == 0.0) return radiance;
    float depth = sight.skipped > 0.0 ? sight.span : 0.0;
    Airlight before = NO_AIRLIGHT;
    if (HIGH) {
        depth = clamp(fog_step(path, 0, 1, 0.5).distance / 1000.0 - sight.skipped, 0.0, sight.span);
        sight.span = depth;
        before = airlight_along(sight, unit, true);
    }
    vec3 sunlight = sunlight_at(sight, depth);
    vec3 ambient = ambient_in_fog();
    if (CLOUDS && lighting.max_order > 1) ambient = cloud.skylight * (1.0 + lighting.ground_albedo) / (2.0 * PI);
    if (CLOUDS) sunlight *= cloud.sunlight;
    vec3 opacity = opacity_of(scenery.fog.extinction * fog_column(path, path.span.y));
    vec3 diffuse = PROBES ? probe_light_caught_by_fog(path, from, direction, MESHES ? jitter : 0.5) : ambient * opacity;
    Airlight fog = fog_along(path, from, direction, sunlight, diffuse, MESHES, jitter);
    fog.radiance = fog.radiance * exp(-before.depth) + before.radiance * kept * opacity;
    return seen_through(fog, radiance);
}

// What becomes of radiance that leaves a point `ray_length` metres away.
vec3 seen_from_afar(vec3 radiance, float ray_length, bool cut_short, Sight sight, vec2 unit, vec3 from, vec3 direction,
                    float jitter, CloudPixel cloud) {
    if (DISTANCE_CUE == CUE_MODEL) {
        if (CLOUDS) radiance = cloud.radiance + cloud.transmittance * radiance;
        return apply_fog_model(scenery.model, radiance, ray_length == FAR ? 1.0 : fog_amount(scenery.model, ray_length),
                               sight.nu);
    }
    if (DISTANCE_CUE == CUE_NONE && ray_length < FAR)
        return CLOUDS ? cloud.radiance + cloud.transmittance * radiance : radiance;
    float cut_at = cut_short ? clamp(ray_length / 1000.0 - sight.skipped, 0.0, sight.span) : sight.span;
    Airlight air = NO_AIRLIGHT;
    if (SKY == SKY_PRECOMPUTED) air = precomputed_along(sight, cut_at, unit, cut_short);
    sight.span = cut_at;
    if (SKY == SKY_LUTS) air = airlight_along(sight, unit, cut_short);
    vec3 kept = vec3(1);
    if (SKY == SKY_LUTS && MESHES && DISTANCE_CUE == CUE_VOLUME) {
        vec3 added;
        vec3 marched = air.radiance;
        kept = unshadowed_share(sight, from, direction, PROBES, jitter, added, marched);
        // The volume blurs the glow about the sun, and a shadow would pass that error on to the faint light that it
        // leaves.
        vec3 clear = HIGH && cut_short ? marched : air.radiance;
        air.radiance = clear * kept + added;
        kept = min(air.radiance / max(clear, 1e-20), 1.0);
    }
    if (CLOUDS) {
        air.radiance = cloud.radiance + cloud.air * air.radiance;
        radiance *= cloud.transmittance;
    }
    radiance = seen_through(air, radiance);
    if (!LOCAL || DISTANCE_CUE == CUE_NONE) return radiance;
    for (int i = 0; LAMPS_IN_AIR && i < scenery.lamp_count; ++i)
        radiance += lamp_caught_by_air(lamps[i], sight, from, direction, PROBES && MESHES);
    return seen_through_fog(radiance, fog_path(from, direction, ray_length), sight, unit, from, direction, jitter,
                            CLOUDS ? kept * cloud.air : kept, cloud);
}

// The radiance through a place in the image, as if what is seen there were opaque.
vec3 shade(vec2 unit, ViewRay ray, Fragment seen, float jitter) {
    Sight sight = sight_through(ray.origin, ray.direction, camera.sun_direction);
    vec3 from = metres_from_camera(ray);
    vec3 direction = normalize(ray.direction.high);
    float blur = camera.pixel_angle / float(max(pixel_samples, edge_samples));

    if (SKY == SKY_PRECOMPUTED && !MARCHED && !MESHES && !LOCAL && !CLOUDS && DISTANCE_CUE == CUE_VOLUME) {
        vec2 place = sky_view_unit(sight);
        if (sight.grounded)
            return unpack_root(textureLod(ground_view, uv_of_unit(place, textureSize(ground_view, 0)), 0.0));
        return seen_through(sky_view_at(place, false), glow_toward(sight, direction, blur));
    }

    // What stops the ray if no mesh does. A simple sky has no planet under it.
    if (SKY >= SKY_DOME) sight.grounded = false;
    float end = sight.grounded ? 1000.0 * (sight.skipped + sight.span) : FAR;
    vec3 glow = sight.grounded ? vec3(0) : glow_toward(sight, direction, blur);
    bool sphere = LOCAL && meet_sphere(from, direction, blur, end, glow);
    Surface backstop = Surface(end, from + end * direction, vec3(0), vec3(0), lighting.ground_albedo, glow, 0.0, 0.0);
    Surface surface = backstop;
    if (MESHES && seen.instance >= 0) surface = surface_on(seen, from, direction);
    bool mesh = MESHES && surface.distance < end;
    if (!mesh) surface = backstop;

    CloudPixel cloud;
    if (CLOUDS)
        cloud = look_up_clouds(cloud_image, unit * vec2(cloud_columns, cloud_rows) - vec2(0.5, 0.5 + first_cloud_row),
                               surface.distance);
    vec3 radiance = glow;
    if (mesh || (sight.grounded && !sphere))
        radiance = radiance_of(surface, !mesh, sight, ray.origin.high, direction, march_share == 0.0 && !CLOUDS, cloud);
    return seen_from_afar(radiance, surface.distance, mesh || sphere, sight, unit, from, direction, jitter, cloud);
}

// A layer counts for the share of the light that it stops. Where it is empty, the sky or the ground stops all the rest.
void add_sample(inout Pixel pixel, vec2 unit, float jitter) {
    if (!in_view(unit)) return;
    ViewRay ray = view_ray(unit);
    ivec2 texel = MESHES ? raster_texel(unit, normalize(ray.direction.high)) : ivec2(0);
    Fragment seen = MESHES ? fragment_at(mesh_layer, texel) : NO_FRAGMENT;
    float share = (MESHES && layer > 0 ? fragment_at(layer_in_front, texel).through : 1.0) - seen.through;
    if (seen.through > 0.0) pixel.sees_on = 1;
    if (share > 0.0) pixel.radiance += share / float(pixel.samples * pixel.samples) * shade(unit, ray, seen, jitter);
}

float jitter_at(vec2 place) { return camera.half_width == 0.0 ? 0.5 : gradient_noise(place); }

Pixel begin_pixel(vec2 corner, vec2 size) {
    vec2 centre = (corner + 0.5) / size;
    ViewRay ray = view_ray(centre);
    vec3 from = metres_from_camera(ray);
    vec3 direction = normalize(ray.direction.high);
    Line line = line_through(atmosphere.radius, ray.origin, ray.direction);
    float depth = SKY < SKY_DOME && hits_ground(line) ? 1000.0 * distance_to_ground(line) : FAR;
    float edge = edge_strength(corner, direction, line);
    if (MESHES) {
        Fragment seen = fragment_at(mesh_layer, raster_texel(centre, direction));
        float to_mesh = seen.instance >= 0 ? surface_on(seen, from, direction).distance : FAR;
        if (seen.through == 0.0 && to_mesh < depth) edge = 0.0;  // it hides the horizon and the sun
        depth = min(depth, to_mesh);
    }
    if (LOCAL) {
        vec3 unused = vec3(0);
        meet_sphere(from, direction, 0.0, depth, unused);
        float spread = camera.projection == ORTHOGRAPHIC ? 2000.0 * camera.half_width / size.x : 0.0;
        if (near_sphere_rim(from, direction, camera.pixel_angle, spread)) edge = 1.0;
    }
    return Pixel(vec3(0), depth < FAR && in_view(centre) ? depth : -1.0,
                 max(pixel_samples, int(ceil(edge * float(edge_samples)))), 0);
}

void main() {
    int width = int(camera.width);
    ivec2 place = ivec2(gl_GlobalInvocationID.xy);
    if (first_sample > 0) {
        int entry = invocation_index();
        if (entry >= queue_length) return;
        place = ivec2(queue[entry] % width, queue[entry] / width);
    }
    if (place.x >= width || place.y >= row_count) return;
    vec2 corner = vec2(place.x, place.y + first_row);
    vec2 size = vec2(camera.width, camera.height);

    Pixel pixel = pixels[place.y * width + place.x];
    if (first_sample == 0) pixel = begin_pixel(corner, size);
    int n = pixel.samples;
    for (int i = first_sample; i < min(first_sample + sample_count, n * n); ++i) {
        vec2 within = (vec2(i % n, i / n) + 0.5) / float(n);
        float jitter = (jitter_at(corner) + float(i)) / float(n * n);
        add_sample(pixel, (corner + within) / size, jitter);
    }
    pixels[place.y * width + place.x] = pixel;
    check_loops();
}
