// Light that has scattered many times in the clouds, by diffusion on a coarse grid. With forward scattering counted as
// none, the mean radiance I obeys −∇·(∇I / 3σt) + σa I = σs E exp(−τ) / 4π, where τ is toward the sun.
//
// Diffusion does not hold in open air. There light is lost over the length `leak`, at the rate that gives a cloud's
// surface Marshak's condition. Three fields are solved at once: for a sun of irradiance 1, and for a radiance of 1
// above the layer and below it. Uses `cells`, and reads `cloud_cells`.
#ifndef AIRLIGHT_CLOUD_DIFFUSION
#define AIRLIGHT_CLOUD_DIFFUSION

#include "cloud_layer.glsl"

const int MOST_CLOUD_LAYERS = 32;

int cell_index(ivec3 cell) { return (cell.y * clouds.cells.x + cell.x) * clouds.cells.z + cell.z; }
vec3 cell_sides() { return vec3(clouds.width, clouds.thickness) / vec3(clouds.cells); }
float mean_density(ivec3 cell) { return texelFetch(cloud_cells, cell, 0).r; }
float openness(float density) { return max(1.0 - density / clouds.open_below, 0.0); }
float leak_rate(float density) { return openness(density) / (2.0 * clouds.leak); }

// The three channels, and a grey one for the light from above and below.
vec4 with_grey(vec3 channels) {
    return vec4(channels, dot(channels, clouds.extinction) / (dot(vec3(1), clouds.extinction) + 1e-30));
}

// The mean density on the way to the sun, and that way's length, from a height in a column of cells.
vec2 cells_to_sun(ivec2 column, float height) {
    float altitude = clouds.bottom + height * clouds.thickness;
    CloudRay ray = ray_to_sun((vec2(column) + 0.5) / vec2(clouds.cells.xy), excess_of(atmosphere.radius.x, altitude),
                              (atmosphere.radius.x + altitude) * clouds.sun_cosine);
    vec4 spans = cloud_spans(ray, 1e30);
    float count = float(clouds.light_steps);
    float sum = 0.0;
    for (float i = 0.5; i < count; ++i) {
        float root = i / count;
        sum += 2.0 * root *
               textureLod(cloud_cells, place_along(ray, distance_after(spans, length_of(spans) * root * root)), 0.0).r;
    }
    return vec2(sum / count, length_of(spans));
}

void begin_cell(ivec3 cell) {
    float density = mean_density(cell);
    vec2 way = cells_to_sun(cell.xy, (float(cell.z) + 0.5) / float(clouds.cells.z));
    vec3 transport = clouds.extinction * transport_share();
    vec3 crossings = cell_sides() / max(abs(vec3(clouds.sun_direction.xy, clouds.sun_cosine)), 1e-6);
    float own = min(0.5 * density * min(crossings.x, min(crossings.y, crossings.z)), way.x * way.y);
    vec3 beam = exp(-transport * (way.x * way.y - own)) * mean_transmittance(2.0 * transport * own);
    vec3 source = density * clouds.extinction * clouds.albedo * (1.0 - clouds.asymmetry) * beam / (4.0 * PI);
    vec4 resistance =
        3.0 * density * with_grey(transport) + 2.0 * openness(density) / clouds.leak + 0.1 / clouds.thickness;
    cells[cell_index(cell)] = Cell(vec4(source, way.x), resistance, vec4(0), vec4(0));
}

// Of the face between a cell and the open sky: the flux through it is this times the difference in I.
vec4 open_conductance(vec4 resistance, float side) { return 1.0 / (2.0 + 0.5 * side * resistance); }

// Solves one column exactly, by Thomas's algorithm, with its neighbours as they stand or with none.
void relax_column(ivec2 column, bool alone) {
    vec3 side = cell_sides();
    int first = cell_index(ivec3(column, 0));
    vec4 upper[MOST_CLOUD_LAYERS];
    vec4 light[MOST_CLOUD_LAYERS];
    float ground[MOST_CLOUD_LAYERS];
    // Below the first cell lies the boundary, as if it were a row that is solved already.
    vec4 below = open_conductance(cells[first].resistance, side.z) / side.z;
    vec4 last_upper = vec4(0);
    vec4 last_light = vec4(0);
    float last_ground = 1.0;
    for (int z = 0; z < clouds.cells.z; ++z) {
        Cell cell = cells[first + z];
        float density = mean_density(ivec3(column, z));
        float leak = leak_rate(density);
        vec4 above = z + 1 < clouds.cells.z
                         ? 2.0 / (side.z * side.z * (cell.resistance + cells[first + z + 1].resistance))
                         : open_conductance(cell.resistance, side.z) / side.z;
        vec4 diagonal =
            above + below * (1.0 - last_upper) + leak + density * with_grey(clouds.extinction * (1.0 - clouds.albedo));
        last_light = vec4(cell.source.rgb, 0.5 * leak) + below * last_light;
        last_ground = 0.5 * leak + below.a * last_ground;
        for (int i = 0; i < 4 && !alone; ++i) {
            ivec2 next = column + (i < 2 ? ivec2(2 * i - 1, 0) : ivec2(0, 2 * i - 5));
            float across = i < 2 ? side.x : side.y;
            ivec2 wrapped = (next + clouds.cells.xy) % clouds.cells.xy;
            Cell other = cells[cell_index(ivec3(wrapped, z))];
            vec4 conductance = 2.0 / (across * across * (cell.resistance + other.resistance));
            if (clouds.tiled == 0 && wrapped != next) {
                conductance = open_conductance(cell.resistance, across) / across;
                other.light = vec4(0, 0, 0, 0.5);
                other.ground.a = 0.5;
            }
            diagonal += conductance;
            last_light += conductance * other.light;
            last_ground += conductance.a * other.ground.a;
        }
        upper[z] = last_upper = above / diagonal;
        light[z] = last_light /= diagonal;
        ground[z] = last_ground /= diagonal.a;
        below = above;
    }

    float relaxation = alone ? 1.0 : 1.6;
    last_light = vec4(0, 0, 0, 1);
    last_ground = 0.0;
    for (int z = clouds.cells.z - 1; z >= 0; --z) {
        last_light = light[z] + upper[z] * last_light;
        last_ground = ground[z] + upper[z].a * last_ground;
        cells[first + z].light = max(mix(cells[first + z].light, last_light, relaxation), 0.0);
        cells[first + z].ground.a = max(mix(cells[first + z].ground.a, last_ground, relaxation), 0.0);
    }
}

// One column's part in one of `cloud_means`. For diffuse light each column is taken as a slab, in two streams.
vec3 column_mean(ivec2 column, int which) {
    vec3 transport = clouds.extinction * transport_share();
    if (which <= MEAN_FORWARD) {
        vec2 way = cells_to_sun(column, 1e-4);
        return exp(-(which == MEAN_DIRECT ? clouds.extinction : transport) * way.x * way.y);
    }
    float side = cell_sides().z;
    float amount = 0.0;
    vec3 leaked = vec3(0);
    for (int z = 0; z < clouds.cells.z; ++z) {
        float density = mean_density(ivec3(column, z));
        amount += density * side;
        leaked += leak_rate(density) * side * cells[cell_index(ivec3(column, z))].light.rgb;
    }
    if (which <= MEAN_SUN_UP) {
        Cell end = cells[cell_index(ivec3(column, which == MEAN_SUN_UP ? clouds.cells.z - 1 : 0))];
        return 4.0 * PI * (0.5 * leaked + open_conductance(end.resistance, side).rgb * end.light.rgb);
    }
    vec3 absorption = clouds.extinction * (1.0 - clouds.albedo);
    vec3 passed = 1.0 / (1.0 + 0.75 * transport * amount);
    if (which == MEAN_PASSED) return passed * exp(-2.0 * absorption * amount);
    vec3 similarity = sqrt((1.0 - clouds.albedo) / transport_share());
    return min(1.0 - passed, (1.0 - similarity) / (1.0 + similarity));
}

#endif
