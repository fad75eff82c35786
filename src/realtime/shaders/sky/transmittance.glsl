// The transmittance to the top of the atmosphere, in Bruneton's mapping: across by the ray's length, between the
// zenith's and the horizon's, and up by the distance to the horizon. Reads `transmittance_table`.
#ifndef AIRLIGHT_TRANSMITTANCE
#define AIRLIGHT_TRANSMITTANCE

#include "medium.glsl"
#include "steps.glsl"
#include "texels.glsl"

// The shortest and the longest way to the top from a height, among rays that clear the ground.
vec2 reach_from(float excess) {
    return vec2(atmosphere.height - altitude_of(atmosphere.radius.x, excess), sqrt(excess) + sqrt(atmosphere.top));
}

// The ray of a place in the table's unit square.
Line transmittance_line(vec2 unit) {
    float excess = unit.y * unit.y * atmosphere.top;
    vec2 reach = reach_from(excess);
    float ray_length = max(mix(reach.x, reach.y, unit.x), 0.0);
    float along = (atmosphere.top - excess - ray_length * ray_length) / max(2.0 * ray_length, 1e-30);
    return Line(excess, along, excess - along * along);
}

// exp(−∫ σt) along it.
vec3 integrate_transmittance(vec2 unit, float count) {
    Line line = transmittance_line(unit);
    float ray_length = distance_out_to(line, atmosphere.top);
    Steps steps = plan_steps(line, ray_length, count);
    vec3 depth = vec3(0);
    float from = 0.0;
    for (float i = 0.0; i < count; ++i) {
        float to = end_of_step(steps, i + 1.0);
        depth += extinction_at(altitude_of(atmosphere.radius.x, excess_along(line, 0.5 * (from + to)))) * (to - from);
        from = to;
    }
    return exp(-depth);
}

// Of a ray with the given r μ. One that would meet the ground is given the horizon's value.
vec3 air_transmittance_to_top(float excess, float along) {
    vec2 reach = reach_from(excess);
    float ray_length = distance_out_to(Line(excess, along, excess - along * along), atmosphere.top);
    vec2 unit = vec2((ray_length - reach.x) / (reach.y - reach.x), sqrt(excess / atmosphere.top));
    return unpack_linear(textureLod(transmittance_table, uv_of_unit(unit, textureSize(transmittance_table, 0)), 0.0));
}

vec3 transmittance_to_top(float excess, float along) {
    vec3 of_air = air_transmittance_to_top(excess, along);
    return LAYER_COUNT == 0 ? of_air : of_air * exp(-depth_of_layers(excess, along));
}

#endif
