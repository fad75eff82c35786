#pragma once

#include <algorithm>
#include <cmath>

#include "tracer/guide/ray_profile.hpp"

namespace airlight {

/// Draws distances along a ray in proportion to the likely residual of one of its profile's sources, weighted by each
/// wavelength's importance. A few are drawn by step, so that none is impossible where the profile is wrong.
class DistanceSampler {
public:
    struct Sample {
        Packet predicted;  ///< The source's value there
        double distance;
        double pdf;  ///< Per metre
    };

    /// The profile must have some length.
    DistanceSampler(const RayProfile& profile, const RayProfile::Source& source, const Packet& importance)
        : profile_(profile), source_(source), importance_(importance) {
        constexpr double by_step = 0.02;
        double light = 0;
        for (int i = 0; i < profile.steps; ++i)
            light += sums_[i + 1] = (source.over_step[i] * importance).sum() * source.uncertainty[i];
        const double per_step = light > 0 ? light * by_step / profile.steps : 1;
        sums_[0] = 0;
        for (int i = 0; i < profile.steps; ++i)
            sums_[i + 1] = sums_[i] + (profile.width(i) > 0 ? sums_[i + 1] + per_step : 0);
    }

    /// The inverse of the cumulative distribution, which keeps stratified numbers stratified.
    Sample at(double u) const {
        const double total = sums_[profile_.steps];
        const double target = u * total;
        int i = 0;
        for (int j = 1; j < profile_.steps; ++j) i += sums_[j] <= target ? 1 : 0;
        const double mass = sums_[i + 1] - sums_[i];

        // Within the step, the density is exponential, and no steeper than the profile can be trusted for.
        constexpr double steepest = 6;
        const auto node = [&](int j) { return double{(source_.roots[j] * source_.roots[j] * importance_).sum()}; };
        const double growth = node(i) > 0 ? std::clamp(node(i + 1) / node(i), 1 / steepest, steepest) : 2;
        double x = (target - sums_[i]) / mass;
        double density = 1;
        if (std::abs(growth - 1) > 0.2) {
            const double rate = std::log(growth);
            const double grown = 1 + x * (growth - 1);
            x = std::log(grown) / rate;
            density = rate * grown / (growth - 1);
        }
        const double width = profile_.width(i);
        return {source_.at(i, static_cast<float>(x)), profile_.distance[i] + x * width,
                mass * density / (total * width)};
    }

private:
    const RayProfile& profile_;
    const RayProfile::Source& source_;
    Packet importance_;
    RayProfile::Nodes<double> sums_;
};

}  // namespace airlight
