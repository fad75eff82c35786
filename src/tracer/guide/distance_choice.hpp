#pragma once

#include <cmath>

#include "math/random.hpp"
#include "tracer/guide/coarse_sky.hpp"

namespace airlight {

/// Distances along a ray in proportion to one of its profile's sources, weighted by what each wavelength is worth.
/// Some are drawn by scattering alone and some by step, so that none is impossible where the profile is wrong.
class DistanceChoice {
public:
    struct Sample {
        double distance;
        double pdf;
    };

    DistanceChoice(const RayProfile& profile, const RayProfile::Nodes<Packet>& source, const Packet& worth)
        : profile_(profile) {
        for (int i = 0; i <= steps; ++i) nodes_[i] = (source[i] * worth).sum();
        for (int i = 0; i < steps; ++i) total_ += masses_[i] = profile.over_step(nodes_, i);
    }

    /// The source's weighted integral.
    double total() const { return total_; }

    Sample sample(const DistanceChoice& unlit, Random& random) const {
        const double by_source = total_ > 0 ? 0.9 / total_ : 0;
        const double by_scattering = unlit.total_ > 0 ? 0.07 / unlit.total_ : 0;
        const double by_step = (1 - by_source * total_ - by_scattering * unlit.total_) / steps;
        const auto probability = [&](int i) {
            return by_source * masses_[i] + by_scattering * unlit.masses_[i] + by_step;
        };
        int i = 0;
        for (double rest = random.uniform() - probability(0); rest > 0 && i + 1 < steps;) rest -= probability(++i);

        // Within the step, the density is exponential, and no steeper than the profile can be trusted for.
        constexpr double steepest = 30;
        const double growth = nodes_[i] > 0 ? std::clamp(double{nodes_[i + 1]} / nodes_[i], 1 / steepest, steepest) : 2;
        const double width = profile_.distance[i + 1] - profile_.distance[i];
        const double u = random.uniform();
        if (std::abs(growth - 1) < 1e-3) return {profile_.distance[i] + u * width, probability(i) / width};
        const double rate = std::log(growth);
        const double grown = 1 + u * (growth - 1);
        return {profile_.distance[i] + width * std::log(grown) / rate,
                probability(i) * rate * grown / ((growth - 1) * width)};
    }

private:
    static constexpr int steps = RayProfile::steps;

    const RayProfile& profile_;
    RayProfile::Nodes<float> nodes_{};
    std::array<double, steps> masses_{};
    double total_ = 0;
};

}  // namespace airlight
