#pragma once

#include <algorithm>
#include <cmath>

#include "tracer/guide/ray_profile.hpp"

namespace airlight {

/// Places on a ray, in the air or on the ground at its end, in proportion to one of its profile's sources, weighted by
/// what each wavelength is worth. Some are drawn by scattering alone and some by step, so that none is impossible
/// where the profile is wrong.
class PlaceChoice {
public:
    struct Place {
        Packet predicted;  ///< The source's value there
        double distance;
        double pdf;  ///< Per metre in the air, and a probability on the ground
        bool on_ground;
    };

    PlaceChoice(const RayProfile& profile, const RayProfile::Source& source, const Packet& worth)
        : profile_(profile), source_(source), worth_(worth) {
        constexpr float by_scattering = 0.04F;
        constexpr float by_step = 0.02F;
        const Packet per_light = ratio(worth, (source.total * worth).sum());
        const Packet per_scattering = ratio(Packet(by_scattering), profile.all_scattering.sum());
        for (int i = 0; i < steps; ++i) {
            const float mass = (source.over_step[i] * per_light + profile.scattering[i] * per_scattering).sum();
            sums_[i + 1] = sums_[i] + (profile.distance[i + 1] > profile.distance[i] ? mass + by_step / steps : 0);
        }
        sums_.back() = sums_[steps] + (profile.grounded ? (source.ground * per_light).sum() + by_step : 0);
    }

    /// The inverse of the cumulative distribution, which keeps stratified numbers stratified.
    Place at(double u) const {
        const double target = u * sums_.back();
        int i = 0;
        for (int j = 1; j <= steps; ++j) i += sums_[j] <= target ? 1 : 0;
        const double mass = sums_[i + 1] - sums_[i];
        if (i == steps) return {source_.ground, profile_.distance.back(), mass / sums_.back(), true};

        // Within the step, the density is exponential, and no steeper than the profile can be trusted for.
        constexpr double steepest = 20;
        const auto node = [&](int j) { return double{(source_.roots[j] * source_.roots[j] * worth_).sum()}; };
        const double growth = node(i) > 0 ? std::clamp(node(i + 1) / node(i), 1 / steepest, steepest) : 2;
        double x = (target - sums_[i]) / mass;
        double density = 1;
        if (std::abs(growth - 1) > 0.2) {
            const double rate = std::log(growth);
            const double grown = 1 + x * (growth - 1);
            x = std::log(grown) / rate;
            density = rate * grown / (growth - 1);
        }
        const double width = profile_.distance[i + 1] - profile_.distance[i];
        return {source_.at(i, static_cast<float>(x)), profile_.distance[i] + x * width,
                mass * density / (sums_.back() * width), false};
    }

private:
    static constexpr int steps = RayProfile::steps;

    const RayProfile& profile_;
    const RayProfile::Source& source_;
    Packet worth_;
    std::array<double, steps + 2> sums_{};
};

}  // namespace airlight
