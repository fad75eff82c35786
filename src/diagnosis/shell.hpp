#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "diagnosis/lanes.hpp"
#include "diagnosis/stepping.hpp"

namespace airlight {

/// A ray about the planet, in km. Its excess is r² − R², whose root is the distance to the horizon.
struct ShellRay {
    double excess = 0;
    double along = 0;  ///< r μ

    double excess_at(double t) const { return std::max(excess + t * (2 * along + t), 0.0); }
    bool is_grounded() const { return along < 0 && along * along > excess; }
};

/// A packet of places between the entries of a table, each from 0 to 1.
class TablePlaces {
public:
    TablePlaces(const Packet& units, std::size_t count)
        : shares_((min(max(units, 0), 0.99999F) * static_cast<float>(count - 1)).lanes()) {
        for (int i = 0; i < Packet::size; ++i) {
            lows_[i] = static_cast<int>(shares_[i]);
            shares_[i] -= static_cast<float>(lows_[i]);
        }
    }

    std::size_t low(int i) const { return lows_[i]; }
    Packet in(const Packet* row, int i) const { return mix(row[lows_[i]], row[lows_[i] + 1], shares_[i]); }
    /// Among rows of that length, and along them by `across`.
    Packet in(const Packet* rows, std::size_t length, const TablePlaces& across, int i) const {
        const Packet* row = rows + lows_[i] * length;
        return mix(across.in(row, i), across.in(row + length, i), shares_[i]);
    }

private:
    Packet::Lanes shares_;
    std::array<int, Packet::size> lows_{};
};

/// The atmosphere as small tables: its coefficients by height, and the optical depth to the sun in Bruneton's mapping.
class Shell {
public:
    Shell(const Theory& theory, const Lanes& lanes);

    /// A packet of steps along a ray.
    struct Points {
        Packet t;  ///< From the start of the ray's span
        Packet length;
        Packet excess;
        Packet height;  ///< The distance to the horizon, over that from the top
        TablePlaces level;
        int count;
    };

    /// The part of a ray that lies in the air. It is empty if its end is not beyond its start.
    std::array<double, 2> span(const ShellRay& ray) const;

    template <class Visit>
    void for_steps(const ShellRay& ray, std::array<double, 2> span, Steps& steps, Visit visit) const {
        const auto first = static_cast<float>(ray.excess_at(span[0]));
        const auto along = static_cast<float>(ray.along + span[0]);
        steps.for_each(static_cast<float>(span[1] - span[0]), -along,
                       [&](const Packet& t, const Packet& length, int count) {
                           const Packet excess = max(first + t * (2 * along + t), 0);
                           const Packet height = sqrt(excess) * per_top_horizon_;
                           visit(Points{t, length, excess, height, TablePlaces(height, levels), count});
                       });
    }

    /// The rays to the sun from a packet of points.
    struct SunRays {
        TablePlaces across;
        TablePlaces up;
        Packet::Lanes lit;
    };
    /// `along` is r μ toward the sun. The planet's shadow is blurred over `blur` of that, or over the sun's disc.
    SunRays sun_rays(const Packet& excess, const Packet& along, const Packet& blur = 0) const {
        const Packet horizon = sqrt(excess);
        const Packet above = max(static_cast<float>(top_excess_) - excess, 0);
        const Packet shortest = ratio(above, static_cast<float>(top_radius_) + radius_at(excess));
        const Packet half_chord = sqrt(along * along + above);
        const Packet way = where_positive(along, ratio(above, half_chord + along), half_chord - along);
        return {{ratio(way - shortest, horizon + static_cast<float>(top_horizon) - shortest), sun_columns},
                {horizon * per_top_horizon_, sun_rows},
                min(0.5F + ratio(along + horizon, max(blur, penumbra_)), 1).lanes()};
    }
    /// The share of sunlight that reaches one of those points.
    Packet sunlight(const SunRays& rays, int i, float depth_scale = 1) const {
        return rays.lit[i] > 0
                   ? exp(-depth_scale * rays.up.in(sun_depths_.data(), sun_columns, rays.across, i)) * rays.lit[i]
                   : 0;
    }
    Packet radius_at(const Packet& excess) const { return sqrt(static_cast<float>(radius * radius) + excess); }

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

    void add_constituent(const Constituent& constituent, std::size_t index, const Lanes& lanes, double offset_km);
    void add_sun_depths(const Marching& marching);

    double top_radius_;
    double top_excess_;
    float per_top_horizon_;
    float penumbra_;
    std::vector<Packet> sun_depths_;
};

}  // namespace airlight
