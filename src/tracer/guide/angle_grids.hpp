#pragma once

#include <algorithm>
#include <cmath>

#include "math/box.hpp"
#include "math/packet.hpp"

/// The angular axes of the guide's tables. Directions are in a frame whose z is up and whose x is sunward, about which
/// the light mirrors. Each `place` runs from 0 to one less than the count, and takes eight values at once.
namespace airlight {

/// √2 sin(e / 2) for an elevation e whose sine is given. It is nearly the angle itself, and costs two roots.
inline Packet half_angle_measure(const Packet& sine) {
    return sqrt(max(0.5F + 0.5F * sine, 0)) - sqrt(max(0.5F - 0.5F * sine, 0));
}
inline double sine_of_half_angle_measure(double measure) { return measure * std::sqrt(2 - measure * measure); }

/// From the sun's azimuth to the opposite one, evenly in the sine of half the angle.
struct AzimuthGrid {
    static constexpr int count = 11;

    static Packet place(const Packet& cosine) { return sqrt(min(max(0.5F - 0.5F * cosine, 0), 1)) * (count - 1); }
    static double angle(double place) { return 2 * std::asin(place / (count - 1)); }
};

/// From the nadir to the zenith, for light that has just been scattered, which is smooth.
struct SourceZenithGrid {
    static constexpr int count = 17;

    static Packet place(const Packet& mu) { return max(half_angle_measure(mu) + 1, 0) * ((count - 1) / 2.0F); }
    static double cosine(double place) { return sine_of_half_angle_measure(2 * place / (count - 1) - 1); }
};

/// From the nadir to the zenith, for radiance. Nodes crowd toward the horizon and move with it, so that they serve
/// nearby altitudes too. There is one on each side of it, since radiance jumps there. `horizon` is its zenith cosine.
struct RadianceZenithGrid {
    static constexpr int below = 8;
    static constexpr int above = 24;
    static constexpr int count = below + above;

    static Packet place(const Packet& mu, float horizon) {
        const Packet rise = sqrt(min(max(mu - horizon, 0) * (1 / (1 - horizon)), 1));
        const Packet fall = sqrt(min(max(horizon - mu, 0) * (1 / (1 + horizon)), 1));
        return where_positive(mu - horizon, below + rise * (above - 1), (0.999999F - 0.999999F * fall) * (below - 1));
    }

    /// From −1 at the nadir through 0 at the horizon to 1.
    static constexpr double height(double place) {
        const double root = place < below ? std::max(1 - place / (below - 1), 0.0) : (place - below) / (above - 1);
        return place < below ? -root * root : root * root;
    }
    static double cosine(double height, double horizon) {
        return horizon + height * (1 + (height < 0 ? horizon : -horizon));
    }
};

/// The sun's local elevation, from day to night, finest at dusk. Its columns are a run of those that step down from the
/// zenith, so that nearby cameras and suns need the same grid and can share one solution.
class SunGrid {
public:
    /// It covers the `elevations`, in radians. `twilight_angle` is the altitude grid's.
    SunGrid(Interval elevations, double twilight_angle)
        : dusk_(static_cast<float>(-0.4 * std::min(twilight_angle, 0.4))),
          per_squeezed_(static_cast<float>(1 / (0.03 * std::clamp(twilight_angle / radians(10), 0.5, 2.0)))) {
        const float zenith = squeezed(1)[0];
        const auto steps_to = [&](double elevation) {
            const auto sine = static_cast<float>(std::sin(std::clamp(elevation, -pi / 2, pi / 2)));
            return (zenith - squeezed(sine)[0]) * per_squeezed_;
        };
        skipped_ = static_cast<int>(steps_to(elevations.end));
        first_ = zenith - static_cast<float>(skipped_) / per_squeezed_;
        count_ = std::max(static_cast<int>(steps_to(elevations.begin)) - skipped_ + 2, 3);
    }

    /// The columns that lie between the zenith and the first, and then those of the grid.
    int skipped() const { return skipped_; }
    int count() const { return count_; }

    Packet place(const Packet& mu_sun) const {
        return min(max((first_ - squeezed(mu_sun)) * per_squeezed_, 0), static_cast<float>(count_ - 1));
    }

    double cosine(int column) const {
        const double squeeze = first_ - static_cast<double>(column) / per_squeezed_;
        return sine_of_half_angle_measure(std::clamp(dusk_ + width * squeeze / (1 - std::abs(squeeze)), -1.0, 1.0));
    }

private:
    static constexpr float width = 0.3F;  ///< Over which the columns stay fine

    Packet squeezed(const Packet& mu_sun) const {
        const Packet x = half_angle_measure(mu_sun) - dusk_;
        return ratio(x, max(x, -x) + width);
    }

    float dusk_;
    float per_squeezed_;
    float first_ = 0;
    int skipped_ = 0;
    int count_ = 0;
};

}  // namespace airlight
