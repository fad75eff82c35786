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

float sun_cosine() {
    return clouds.slices == 1 ? clouds.sun_cosine
                              : min(SLICE_COSINE * sinh((clouds.first_slice + float(slice)) * SLICE_STEP), 1.0);
}

vec2 sun_across() {
    vec2 across = clouds.sun_direction.xy;
    return clouds.slices == 1 ? across : normalize(across + 1e-9) * sqrt(1.0 - sun_cosine() * sun_cosine());
}

// The mean density on the way to the sun, and that way's length, from a height in a column of cells.
vec2 cells_to_sun(ivec2 column, float height) {
    float altitude = clouds.bottom + height * clouds.thickness;
    CloudRay ray = ray_to_sun((vec2(column) + 0.5) / vec2(clouds.cells.xy), excess_of(atmosphere.radius.x, altitude),
                              (atmosphere.radius.x + altitude) * sun_cosine());
    ray.slope = sun_across() / clouds.width;
    vec4 spans = near_spans(cloud_spans(ray, 1e30));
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
    vec3 crossings = cell_sides() / max(abs(vec3(sun_across(), sun_cosine())), 1e-6);
    float own = min(0.5 * density * min(crossings.x, min(crossings.y, crossings.z)), way.x * way.y);
    vec3 beam = exp(-transport * (way.x * way.y - own)) * mean_transmittance(2.0 * transport * own);
    vec3 source = density * clouds.extinction * clouds.albedo * (1.0 - clouds.asymmetry) * beam / (4.0 * PI);
    vec4 resistance =
        3.0 * density * with_grey(transport) + 2.0 * openness(density) / clouds.leak + 0.1 / clouds.thickness;
    cells[cell_index(cell)] = Cell(vec4(source, way.x), resistance, vec4(0), vec4(0.5, 0, 0, 0), vec4(0, 0, 0, 0.5));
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
        last_light = vec4(cell.source.rgb, 0) + leak * cell.around + below * last_light;
        last_ground = leak * cell.ground.r + below.a * last_ground;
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

// What comes along a ray through the grid: the sun's diffuse light, that from above, and that from below. The first
// stretch only dims it, by `open`.
struct Incoming {
    vec4 light;
    float ground;
    float open;
};

Incoming light_along(vec3 place, vec3 direction, float skipped, float jitter) {
    const int STEPS = 12;
    vec3 slope = direction / vec3(clouds.width, clouds.thickness);
    float reach = ((direction.z > 0.0 ? 1.0 : 0.0) - place.z) / slope.z;
    float transport = with_grey(clouds.extinction * transport_share()).a;
    Incoming sum = Incoming(vec4(0), 0.0, 1.0);
    float through = 1.0;
    for (int i = 0; i < STEPS; ++i) {
        vec2 ends = reach * pow((vec2(i, i + 1) + 1e-6) / float(STEPS), vec2(1.5));
        float t = mix(ends.x, ends.y, jitter);
        vec3 p = place + t * slope;
        if (clouds.tiled == 0 && p.xy != fract(p.xy)) break;
        ivec3 cell = clamp(ivec3(vec3(fract(p.xy), p.z) * vec3(clouds.cells)), ivec3(0), clouds.cells - 1);
        float density = mean_density(cell);
        float opacity = 1.0 - exp(-transport * density * (ends.y - ends.x));
        if (opacity == 0.0) continue;
        if (t < skipped) {
            sum.open *= exp(-with_grey(clouds.extinction).a * density * (ends.y - ends.x));
            continue;
        }
        vec3 scattered_once = cells[cell_index(cell)].source.rgb / max(density * transport, 1e-20);
        sum.light += through * opacity * (cells[cell_index(cell)].light + vec4(scattered_once, 0));
        sum.ground += through * opacity * cells[cell_index(cell)].ground.a;
        through *= 1.0 - opacity;
    }
    sum.light.a += direction.z > 0.0 ? through : 0.0;
    sum.ground += direction.z > 0.0 ? 0.0 : through;
    return sum;
}

// The mean over the directions about a cell that are open for the length `skipped`.
Incoming mean_light_about(ivec3 cell, int directions, float skipped) {
    vec3 place = (vec3(cell) + 0.5) / vec3(clouds.cells);
    float turn = fract(float(cell_index(cell)) * 0.618034);
    Incoming sum = Incoming(vec4(0, 0, 0, 0.5e-6), 0.5e-6, 1e-6);
    for (int i = 0; i < directions; ++i) {
        float z = 2.0 * (float(i) + 0.5) / float(directions) - 1.0;
        float azimuth = 2.0 * PI * (float(i) * 0.381966011 + turn);
        Incoming one = light_along(place, vec3(sqrt(1.0 - z * z) * vec2(cos(azimuth), sin(azimuth)), z), skipped,
                                   fract(turn + float(i) * 0.754878));
        sum = Incoming(sum.light + one.open * one.light, sum.ground + one.open * one.ground, sum.open + one.open);
    }
    return Incoming(sum.light / sum.open, sum.ground / sum.open, 1.0);
}

bool is_near_cloud(ivec3 cell) { return texelFetch(cloud_cells, cell, 0).g <= 0.5 * clouds.cell_size; }

// For `high`, clouds light and shade each other. What leaks into a cell from the open air is the radiance from those
// directions that its own cloud does not hide.
void look_around(ivec3 cell) {
    if (openness(mean_density(cell)) == 0.0 || !is_near_cloud(cell)) return;
    Incoming mean = mean_light_about(cell, 12, 2.0 * clouds.leak);
    cells[cell_index(cell)].around = mean.light;
    cells[cell_index(cell)].ground.r = mean.ground;
}

// Diffusion is 15% too bright at a cloud's surface, so `high` ends with one step of true transport.
Incoming final_light(ivec3 cell) {
    if (HIGH_CLOUDS && is_near_cloud(cell)) return mean_light_about(cell, 20, 0.0);
    return Incoming(cells[cell_index(cell)].light, cells[cell_index(cell)].ground.a, 1.0);
}

// The share of a straight beam that crosses the layer from a column's foot, on a path of some thicknesses.
vec3 crossing_from(ivec2 column, float thicknesses) {
    const int STEPS = 48;
    vec3 foot = vec3((vec2(column) + 0.5) / vec2(clouds.cells.xy), 0);
    float turn = 2.0 * PI * fract(float(cell_index(ivec3(column, 0))) * 0.618034);
    vec3 way =
        vec3(vec2(cos(turn), sin(turn)) * sqrt(thicknesses * thicknesses - 1.0) * clouds.thickness / clouds.width, 1);
    float sum = 0.0;
    for (int i = 0; i < STEPS; ++i)
        sum += textureLod(cloud_density, foot + way * (float(i) + 0.5) / float(STEPS), 0.0).r;
    return exp(-clouds.extinction * (sum / float(STEPS) * thicknesses * clouds.thickness));
}

// For `high`, what leaves the layer is gathered from the grid, along a ray that is weighted by its cosine.
vec3 gathered_mean(ivec2 column, int which) {
    vec2 random = fract(float(column.y * clouds.cells.x + column.x) * vec2(0.754878, 0.569840) + 0.5);
    bool from_below = which != MEAN_SUN_UP;
    vec3 sum = vec3(0);
    for (int i = 0; i < 4; ++i) {
        float z = sqrt((float(i) + 0.01 + 0.98 * random.x) / 4.0);
        float azimuth = 2.0 * PI * (random.y + float(i) * 0.381966011);
        Incoming seen = light_along(vec3((vec2(column) + 0.5) / vec2(clouds.cells.xy), from_below ? 0 : 1),
                                    vec3(sqrt(1.0 - z * z) * vec2(cos(azimuth), sin(azimuth)), from_below ? z : -z),
                                    0.0, fract(random.x + random.y + float(i) * 0.618034));
        sum += which <= MEAN_SUN_UP ? PI * seen.light.rgb : vec3(which == MEAN_PASSED ? seen.light.a : seen.ground);
    }
    return sum / 4.0;
}

// One column's part in one of `cloud_means`. For diffuse light each column is taken as a slab, in two streams.
vec3 column_mean(ivec2 column, int which) {
    vec3 transport = clouds.extinction * transport_share();
    if (which >= MEAN_CROSSING)
        return HIGH_CLOUDS ? crossing_from(column, float(1 << (which - MEAN_CROSSING))) : vec3(1);
    if (HIGH_CLOUDS && which > MEAN_FORWARD) return gathered_mean(column, which);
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
