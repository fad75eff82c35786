// The Common tab. Lengths are in km.
const float GROUND = 6360.0;
const float TOP = 6460.0;
const vec3 SCATTERING = vec3(5.8e-3, 13.5e-3, 33.1e-3);

float density(float radius) { return exp(-max(radius - GROUND, 0.0) / 8.0); }

// From a radius and a zenith cosine to a sphere: its far side if `side` is 1, and its near one if that is −1.
float toSphere(float radius, float mu, float sphere, float side) {
    return -radius * mu + side * sqrt(max(radius * radius * mu * mu + (sphere - radius) * (sphere + radius), 0.0));
}
