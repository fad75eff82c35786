// Scatters a cell's gathered light by its phase functions, through spherical harmonics. What a peak has beyond the last
// degree is taken to go straight on (Wiscombe's delta-M). Uses `gathered`, `harmonics` and `phase_moments`.
#ifndef AIRLIGHT_DIRECTIONAL_HARMONICS
#define AIRLIGHT_DIRECTIONAL_HARMONICS

#include "directional_grid.glsl"

const int DEGREE = 6;
const int MOMENTS = DEGREE + 2;

// The light mirrors about the sun's plane, which leaves the cosines of the azimuth alone.
int harmonic_index(int cell, int l, int m) { return (l * (l + 1) / 2 + m) * grid.x * grid.y + cell; }

// The mean of Pₗ(ν) under a phase function. Samples crowd toward both poles, where its peaks are.
float phase_moment(Shape phase, int degree) {
    const int COUNT = 192;
    vec2 sums = vec2(0);
    for (int i = 0; i < COUNT; ++i) {
        float x = (float(i) + 0.5) / float(COUNT);
        float angle = PI * x * x * (3.0 - 2.0 * x);
        vec2 legendre = vec2(0, 1);
        for (int l = 0; l < degree; ++l)
            legendre =
                vec2(legendre.y, (float(2 * l + 1) * cos(angle) * legendre.y - float(l) * legendre.x) / float(l + 1));
        sums += vec2(legendre.y, 1) * phase_at(phase, cos(angle)) * sin(angle) * x * (1.0 - x);
    }
    return sums.x / max(sums.y, 1e-30);
}

// The same for the air at an altitude.
vec3 moment_at(float altitude, int degree) {
    mat2x3 sums = mat2x3(0);
    for (int k = 0; k < CONSTITUENT_COUNT; ++k) {
        vec3 share =
            atmosphere.constituents[k].scattering * (density_at(atmosphere.constituents[k].density, altitude) + 1e-12);
        sums += mat2x3(share * phase_moments[k * MOMENTS + degree], share);
    }
    return sums[0] / max(sums[1], 1e-30);
}

// √((l − m)! / (l + m)!) Pₗᵐ(μ) for the degrees l − 1 and l, starting from l = m, and then for one degree more.
vec2 first_legendre(int m, float mu) {
    float value = 1.0;
    for (int i = 1; i <= m; ++i) value *= sine_of(mu) * sqrt(1.0 - 0.5 / float(i));
    return vec2(0, value);
}

vec2 next_legendre(vec2 pair, int l, int m, float mu) {
    return vec2(pair.y, (float(2 * l + 1) * mu * pair.y - sqrt(float(l * l - m * m)) * pair.x) *
                            inversesqrt(float((l + 1) * (l + 1) - m * m)));
}

// The mean of L cos mφ round a ring. Each bin's integral is exact, so even light has no harmonics but its mean.
vec3 around_ring(int cell, int zenith, int m) {
    vec3 sum = vec3(0);
    float before = 0.0;
    for (int j = 0; j < grid.w; ++j) {
        float edge = azimuth_at(float(j + 1));
        float integral = m == 0 ? edge : sin(float(m) * edge) / float(m);
        sum += gathered[direction_index(cell, zenith, j)].rgb * (integral - before);
        before = integral;
    }
    return sum / PI;
}

// Stores the harmonics of one order. If that is 0, it returns the mean radiance, and the irradiance on level ground
// over π. The rings sum each function of that order only roughly, and a cloud would multiply the error by its hundreds
// of scatterings. So each is shifted and scaled until the rings give it a mean of 0, and its proper mean square.
mat2x3 project(int cell, int m) {
    float altitude = viewer_of_cell(cell).altitude;
    vec3 sums[DEGREE + 1];
    vec2 own[DEGREE + 1];  // each function's mean and mean square
    for (int l = 0; l <= DEGREE; ++l) {
        sums[l] = vec3(0);
        own[l] = vec2(0);
    }
    vec4 from_above = vec4(0);
    for (int i = 0; i < grid.z; ++i) {
        float mu = zenith_cosine_at(altitude, float(i) + 0.5);
        vec4 ring = vec4(around_ring(cell, i, m), 1) * share_of_ring(altitude, i);
        from_above += ring * max(mu, 0.0);
        vec2 legendre = first_legendre(m, mu);
        for (int l = 0; l <= DEGREE; ++l) {
            if (l < m) continue;
            sums[l] += ring.rgb * legendre.y;
            own[l] += ring.a * legendre.y * vec2(1, legendre.y);
            legendre = next_legendre(legendre, l, m, mu);
        }
    }
    vec3 constant = sums[0];
    for (int l = 1; l <= DEGREE; ++l) {
        if (l < m) continue;
        vec3 harmonic = m == 0 ? (sums[l] - own[l].x * sums[0]) / (own[l].y - own[l].x * own[l].x)
                               : sums[l] * float(2 * (2 * l + 1));
        harmonic *= moment_at(altitude, l) - max(moment_at(altitude, DEGREE + 1), 0.0);
        harmonics[harmonic_index(cell, l, m)] = vec4(harmonic, 0);
        constant -= own[l].x * harmonic;
    }
    if (m == 0) harmonics[harmonic_index(cell, 0, 0)] = vec4(constant, 0);
    return mat2x3(sums[0], from_above.rgb / from_above.a);
}

// What the air scatters toward a viewer who looks along a bin's middle, given the cell's mean radiance.
vec3 scattered_light(int cell, ivec2 bin, vec3 mean) {
    float altitude = viewer_of_cell(cell).altitude;
    float mu = zenith_cosine_at(altitude, float(bin.x) + 0.5);
    float azimuth = azimuth_at(float(bin.y) + 0.5);
    vec3 sum = max(moment_at(altitude, DEGREE + 1), 0.0) * (gathered[direction_index(cell, bin.x, bin.y)].rgb - mean);
    for (int m = 0; m <= DEGREE; ++m) {
        vec2 legendre = first_legendre(m, mu) * cos(float(m) * azimuth);
        for (int l = m; l <= DEGREE; ++l) {
            sum += harmonics[harmonic_index(cell, l, m)].rgb * legendre.y;
            legendre = next_legendre(legendre, l, m, mu);
        }
    }
    return max(sum, 0.02 * mean);  // a cut-off series rings
}

#endif
