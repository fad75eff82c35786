// The solver's cells and directions, which are the texels of `directional_table`. Reads `grid`: the counts of sun
// angles, altitudes, zenith angles and azimuths.
#ifndef AIRLIGHT_DIRECTIONAL_GRID
#define AIRLIGHT_DIRECTIONAL_GRID

#include "directional_light.glsl"

// A cell's number is altitude × grid.x + sun angle.
float altitude_of_row(float row) {
    if (LAYER_COUNT == 0) return atmosphere.height * pow(row / float(grid.y - 1), 2.0);
    int below = min(int(row), grid.y - 2);
    return mix(listed_altitude(below), listed_altitude(below + 1), row - float(below));
}

Viewer viewer_of_cell(int cell) {
    return Viewer(altitude_of_row(float(cell / grid.x)), sun_of_unit(float(cell % grid.x) / float(grid.x - 1), -1.0));
}

// These take a place among the bins, whose edges are whole numbers.
float zenith_cosine_at(float altitude, float place) {
    float unit = 3.0 * place / float(grid.z) - 1.0;
    return cosine_from_horizon(horizon_of(excess_of(atmosphere.radius.x, altitude)), unit < 0.0 ? -unit : 0.5 * unit,
                               unit < 0.0);
}

float azimuth_at(float place) { return azimuth_of_unit(place / float(grid.w)); }

// The share of the sphere that a ring of bins covers.
float share_of_ring(float altitude, int zenith) {
    return 0.5 * (zenith_cosine_at(altitude, float(zenith + 1)) - zenith_cosine_at(altitude, float(zenith)));
}

// `place` is among the zenith angles and the azimuths.
Sight sight_in_cell(Viewer viewer, vec2 place) {
    return sight_from(viewer, zenith_cosine_at(viewer.altitude, place.x), cos(azimuth_at(place.y)),
                      3.0 * place.x < float(grid.z));
}

int direction_index(int cell, int zenith, int azimuth) { return (zenith * grid.w + azimuth) * grid.x * grid.y + cell; }

#endif
