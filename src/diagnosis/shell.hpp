#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "diagnosis/lanes.hpp"
#include "diagnosis/theory.hpp"

namespace airlight {

/// A ray about the planet, in km. Its excess is r² − R², whose root is the distance to the horizon.
struct ShellRay {
    double excess = 0;
    double along = 0;  ///< r μ

    double excess_at(double t) const { return std::max(excess + t * (2 * along + t), 0.0); }
    bool is_grounded() const { return along < 0 && along * along > excess; }
};

/// A place between the entries of a table.
struct Between {
    Between(double unit, std::size_t count) {
        const double at = std::clamp(unit, 0.0, 0.999999) * static_cast<double>(count - 1);
        low = static_cast<std::size_t>(at);
        share = static_cast<float>(at - static_cast<double>(low));
    }

    Packet in(const Packet* row) const { return mix(row[low], row[low + 1], share); }

    std::size_t low;
    float share;
};

/// The atmosphere as small tables: its coefficients by height, and the optical depth to the sun in Bruneton's mapping.
class Shell {
public:
    Shell(const Theory& theory, const Lanes& lanes);

    struct Step {
        double t;
        double length;
        double excess;
        double height;  ///< The distance to the horizon, over that from the top
        Between level;
    };

    /// The part of a ray that lies in the air. It is empty if its end is not beyond its start.
    std::array<double, 2> span(const ShellRay& ray) const;

    /// Steps crowd toward the ray's lowest point, unless they are to be even.
    template <class Visit>
    void for_each_step(const ShellRay& ray, std::array<double, 2> span, int count, bool even, Visit visit) const {
        const double lowest = std::clamp(-ray.along, span[0], span[1]);
        const double first = even ? span[0] : -std::sqrt(lowest - span[0]);
        const double stride = ((even ? span[1] : std::sqrt(span[1] - lowest)) - first) / count;
        const auto place = [&](double i) {
            const double s = first + i * stride;
            return even ? s : lowest + s * std::abs(s);
        };
        for (int i = 0; i < count; ++i) {
            const double t = place(i + 0.5);
            const double excess = ray.excess_at(t);
            const double height = std::sqrt(excess) * per_top_horizon_;
            visit(Step{t, place(i + 1) - place(i), excess, height, Between(height, levels)});
        }
    }

    /// The share of sunlight that reaches a point. `sun_along` is its r μ toward the sun. The planet's shadow is
    /// blurred over `blur` of that, or over the sun's disc.
    Packet sunlight(double excess, double height, double sun_along, double blur = 0) const {
        const double horizon = height * top_horizon;
        const double lit = 0.5 + (sun_along + horizon) / std::max(blur, penumbra_);
        if (lit <= 0) return 0;
        const double shortest = top_radius_ - std::sqrt(radius * radius + excess);
        const double way = std::sqrt(std::max(sun_along * sun_along - excess + top_excess_, 0.0)) - sun_along;
        const Between across((way - shortest) / (horizon + top_horizon - shortest), sun_columns);
        const Between up(height, sun_rows);
        const Packet* row = &sun_depths_[up.low * sun_columns];
        return exp(-mix(across.in(row), across.in(row + sun_columns), up.share)) *
               static_cast<float>(std::min(lit, 1.0));
    }

    static constexpr std::size_t levels = 256;

    double radius;
    double top_horizon;
    Packet albedo;
    std::vector<Packet> extinction;
    std::vector<Packet> scattering;
    /// Of each constituent that scatters, by its place in the scene.
    std::vector<std::pair<std::size_t, std::vector<Packet>>> scatterers;

private:
    static constexpr std::size_t sun_columns = 40;
    static constexpr std::size_t sun_rows = 48;

    void add_constituent(const Constituent& constituent, std::size_t index, const Lanes& lanes);
    void add_sun_depths(const Marching& marching);

    double top_radius_;
    double top_excess_;
    double per_top_horizon_;
    double penumbra_;
    std::vector<Packet> sun_depths_;
};

/// (1 − exp(−τ)) / τ, given τ and exp(−τ).
inline Packet mean_over_step(const Packet& depth, const Packet& through) {
    return where_positive(depth - 0.01F, ratio(1 - through, depth), 1 - 0.5F * depth);
}

}  // namespace airlight
