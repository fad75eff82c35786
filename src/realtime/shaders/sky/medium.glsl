// The air's coefficients and phase functions. Reads `atmosphere`, `curve_points`, CURVES, CONSTITUENT_COUNT and
// LAYER_COUNT.
#ifndef AIRLIGHT_MEDIUM
#define AIRLIGHT_MEDIUM

#include "parameters.glsl"

const int DENSITY_EXPONENTIAL = 0;  // exp(−altitude / x)
const int DENSITY_TENT = 1;         // 1 at the altitude x, and 0 at y from there
const int DENSITY_CONSTANT = 2;
const int DENSITY_TABLE = 3;
const int DENSITY_LAYER = 4;  // 1 between the altitudes x and y

const int PHASE_RAYLEIGH = 0;  // x is the depolarisation factor
const int PHASE_LOBES = 1;     // Henyey-Greenstein lobes with g = x and g = y, of which the first has the share z
const int PHASE_CORNETTE_SHANKS = 2;
const int PHASE_TABLE = 3;     // by cosine
const int PHASE_LEGENDRE = 4;  // each point's y is a coefficient
const int PHASE_SCHLICK = 5;

// Linear between a shape's points, and 0 beyond them.
float curve_at(Shape shape, float x) {
    int low = shape.first_point;
    int high = low + shape.point_count - 1;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (curve_points[middle].x <= x) {
            low = middle;
        } else {
            high = middle;
        }
    }
    vec2 a = curve_points[low];
    vec2 b = curve_points[high];
    return x < a.x || x > b.x ? 0.0 : mix(a.y, b.y, (x - a.x) / max(b.x - a.x, 1e-30));
}

float density_at(Shape shape, float altitude) {
    if (shape.type == DENSITY_EXPONENTIAL) return exp(-altitude / shape.numbers.x);
    if (shape.type == DENSITY_TENT) return max(1.0 - abs(altitude - shape.numbers.x) / shape.numbers.y, 0.0);
    if (LAYER_COUNT > 0 && shape.type == DENSITY_LAYER)
        return float(altitude >= shape.numbers.x && altitude <= shape.numbers.y);
    if (CURVES && shape.type == DENSITY_TABLE) return curve_at(shape, altitude);
    return 1.0;
}

// (1 − g²) / (4π (1 + g² − 2 g ν)^1.5), with the base written so that it does not cancel at a sharp peak.
float henyey_greenstein(float g, float nu) {
    float base = (g - nu) * (g - nu) + (1.0 - nu) * (1.0 + nu);
    return (1.0 - g) * (1.0 + g) / (4.0 * PI * base * sqrt(base));
}

float legendre_sum(Shape shape, float nu) {
    vec2 polynomials = vec2(0, 1);  // of degrees l − 1 and l
    float sum = 0.0;
    for (int l = 0; l < shape.point_count; ++l) {
        sum += curve_points[shape.first_point + l].y * polynomials.y;
        float next = (float(2 * l + 1) * nu * polynomials.y - float(l) * polynomials.x) / float(l + 1);
        polynomials = vec2(polynomials.y, next);
    }
    return max(sum, 0.0);
}

// Per steradian. ν is the cosine between the view ray and the direction to the light, so 1 is forward scattering.
float phase_at(Shape shape, float nu) {
    vec3 p = shape.numbers;
    if (shape.type == PHASE_RAYLEIGH) return 3.0 * (1.0 + p.x + (1.0 - p.x) * nu * nu) / (8.0 * PI * (2.0 + p.x));
    if (shape.type == PHASE_LOBES) return mix(henyey_greenstein(p.y, nu), henyey_greenstein(p.x, nu), p.z);
    if (shape.type == PHASE_CORNETTE_SHANKS) {
        return henyey_greenstein(p.x, nu) * 1.5 * (1.0 + nu * nu) / (2.0 + p.x * p.x);
    }
    if (shape.type == PHASE_SCHLICK) return (1.0 - p.x * p.x) / (4.0 * PI * (1.0 - p.x * nu) * (1.0 - p.x * nu));
    if (!CURVES) return 0.0;
    return shape.type == PHASE_TABLE ? curve_at(shape, nu) : legendre_sum(shape, nu);
}

// Scattering, and absorption.
mat2x3 coefficients_at(float altitude) {
    mat2x3 sum = mat2x3(0);
    for (int i = 0; i < CONSTITUENT_COUNT; ++i) {
        Constituent one = atmosphere.constituents[i];
        sum += mat2x3(one.scattering, one.absorption) * density_at(one.density, altitude);
    }
    return sum;
}

// Without the layers of cloud.
vec3 extinction_at(float altitude) {
    vec3 sum = vec3(0);
    for (int i = 0; i < CONSTITUENT_COUNT - LAYER_COUNT; ++i) {
        Constituent one = atmosphere.constituents[i];
        sum += (one.scattering + one.absorption) * density_at(one.density, altitude);
    }
    return sum;
}

// (1 − exp(−τ)) / τ: the mean transmittance over a uniform step. The series keeps thin air from cancelling.
vec3 mean_transmittance(vec3 tau) {
    vec3 series = 1.0 - tau * (0.5 - tau * (1.0 / 6.0 - tau / 24.0));
    return mix((1.0 - exp(-tau)) / max(tau, 0.1), series, lessThan(tau, vec3(0.1)));
}

#endif
