#pragma once

#include <algorithm>
#include <cmath>

#include "airlight/scene.hpp"
#include "math/constants.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// The fog models on the CPU, so that a fit can try thousands of parameters without drawing a frame for each.
/// shaders/fog_models.glsl is what draws them.
struct FogFormula {
    RealtimeSettings::Aerial model;
    FogModel fog;
    double altitude_km;

    Vec3 operator()(const Vec3& radiance, double distance_m, double sun_cosine) const {
        using Aerial = RealtimeSettings::Aerial;
        Vec3 colour = to_vec3(fog.colour);
        double amount = (distance_m - fog.start_m) / (fog.end_m - fog.start_m);
        double desaturation = 0;
        if (model == Aerial::exponential) amount = -std::expm1(-fog.density_per_m * distance_m);
        if (model == Aerial::exponential_squared) amount = -std::expm1(-square(fog.density_per_m * distance_m));
        if (model == Aerial::artistic) {
            const double km = distance_m / metres_per_km;
            const double high = std::min(altitude_km / fog.high_altitude_km, 1.0);
            colour = (1 - high) * colour + high * to_vec3(fog.high_colour);
            amount = -std::expm1(-fog.density_per_km * thickening() * km) * fog.intensity;
            if (fog.variant == FogModel::Variant::full) {
                amount *= square(std::min(km / fog.ramp_km, 1.0));
                colour = colour + (fog.glow_strength * std::pow(std::max(sun_cosine, 0.0), fog.glow_power)) *
                                      to_vec3(fog.glow_colour);
                desaturation = fog.desaturation;
            }
        }
        amount = std::clamp(amount, 0.0, 1.0);
        const Vec3 blended = (1 - amount) * radiance + (amount * fog.brightness) * colour;
        const double luma = dot(blended, {0.299, 0.587, 0.114});
        return blended + (desaturation * amount) * (Vec3{luma, luma, luma} - blended);
    }

    /// What weather and altitude do to the artistic model's density.
    double thickening() const {
        return std::array{1, 2, 5}.at(static_cast<std::size_t>(fog.weather)) *
               std::exp(-fog.falloff_per_km * altitude_km);
    }
};

}  // namespace airlight
