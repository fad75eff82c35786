// The fog models that games use. Each applies after lighting, by Euclidean distance in metres.
#ifndef AIRLIGHT_FOG_MODELS
#define AIRLIGHT_FOG_MODELS

#include "scenery_parameters.glsl"

const int FOG_LINEAR = 1;
const int FOG_EXPONENTIAL = 2;
const int FOG_EXPONENTIAL_SQUARED = 3;
const int FOG_ARTISTIC = 4;

// The share of the fog's colour, from 0 to 1. The host has put weather and altitude into the density.
float fog_amount(FogModel model, float d) {
    float x = min(model.density * d, 100.0);
    float amount = 1.0 - exp(-x);
    if (model.type == FOG_LINEAR) amount = 1.0 - (model.end - d) / (model.end - model.start);
    if (model.type == FOG_EXPONENTIAL_SQUARED) amount = 1.0 - exp(-x * x);
    if (model.type == FOG_ARTISTIC) {
        float ramp = d < model.end ? d / model.end : 1.0;
        amount *= ramp * ramp * model.intensity;
    }
    return clamp(amount, 0.0, 1.0);
}

// `sun_cosine` is between the view ray and the sun. The background takes an amount of 1.
vec3 apply_fog_model(FogModel model, vec3 radiance, float amount, float sun_cosine) {
    vec3 colour = model.colour + model.glow * pow(clamp(sun_cosine, 1e-30, 1.0), model.glow_power);
    vec3 blended = mix(radiance, colour, amount);
    return mix(blended, vec3(dot(blended, vec3(0.299, 0.587, 0.114))), model.desaturation * amount);
}

#endif
