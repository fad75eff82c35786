// A sky in HLSL, as many engines have it: light scatters once, and neither the ground nor the sun's disc is drawn.
//
//     airlight diagnose examples/shaders/evening.toml examples/shaders/single_scattering.hlsl

static const float Pi = 3.14159265;
static const float TopRadius = scene_planet_radius + scene_atmosphere_height;

// Of the air, the aerosol and the ozone, at a position from the planet's centre.
float3 Densities(float3 position) {
    float altitude = max(length(position) - scene_planet_radius, 0);
    return float3(exp(-altitude / float2(scene_air_scale_height, scene_aerosol_scale_height)),
                  saturate(1 - abs(altitude - scene_ozone_center) / scene_ozone_half_width));
}

float3 Transmittance(float3 columns) {
    return exp(-columns.x * scene_air_scattering - columns.y * (scene_aerosol_scattering + scene_aerosol_absorption) -
               columns.z * scene_ozone_absorption);
}

// How far a ray goes in the air.
float Reach(float3 position, float3 direction, out bool grounded) {
    float along = dot(position, direction);
    float nearest = length(position - along * direction);
    grounded = along < 0 && nearest < scene_planet_radius;
    float radius = grounded ? scene_planet_radius : TopRadius;
    return -along + (grounded ? -1 : 1) * sqrt(max((radius - nearest) * (radius + nearest), 0));
}

float3 Sunlight(float3 position, float3 sun) {
    bool shadowed;
    float reach = Reach(position, sun, shadowed);
    float3 columns = 0;
    for (float u = 0.5 / 24; u < 1; u += 1.0 / 24) columns += Densities(position + reach * u * u * sun) * reach * 2 * u / 24;
    return shadowed ? 0 : Transmittance(columns);
}

float3 sky(float3 origin, float3 direction, float3 sun) {
    float cosine = dot(direction, sun);
    float g = scene_aerosol_g;
    float rayleigh = 3 / (16 * Pi) * (1 + cosine * cosine);
    float mie = (1 - g * g) / (4 * Pi * pow(1 + g * g - 2 * g * cosine, 1.5));

    bool grounded;
    float3 start = origin - scene_planet_center;
    float reach = Reach(start, direction, grounded);
    float3 columns = 0;
    float3 radiance = 0;
    for (float u = 0.5 / 64; u < 1; u += 1.0 / 64) {
        float3 position = start + reach * u * u * direction;
        float3 added = Densities(position) * reach * 2 * u / 64;
        float3 scattered = added.x * scene_air_scattering * rayleigh + added.y * scene_aerosol_scattering * mie;
        radiance += scattered * Transmittance(columns + added / 2) * Sunlight(position, sun);
        columns += added;
    }
    return radiance * scene_sun_irradiance;
}
