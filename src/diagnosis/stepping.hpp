#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "causes/theory.hpp"
#include "math/packet.hpp"

namespace airlight {

/// Cuts rays into steps, as a Stepping says.
class Steps {
public:
    /// `exact_count` serves if the stepping is exact. Those steps crowd toward the ray's lowest point.
    Steps(const Stepping& stepping, int exact_count) : stepping_(stepping), exact_count_(exact_count) {
        if (!is_exact()) cut(stepping.count);
    }

    bool is_exact() const { return stepping_.count == 0; }
    bool is_trapezoid() const { return stepping_.is_trapezoid; }

    /// Calls visit(t, width, count) for each packet of steps, where t is the distance at which the air is read.
    template <class Visit>
    void for_each(float length, float lowest, Visit visit) {
        if (is_exact()) {
            lowest = std::clamp(lowest, 0.0F, length);
            const float first = -std::sqrt(lowest);
            const float stride = (std::sqrt(length - lowest) - first) / static_cast<float>(exact_count_);
            const auto place = [&](const Packet& i) {
                const Packet root = first + i * stride;
                return lowest + root * max(root, -root);
            };
            for (int done = 0; done < exact_count_; done += Packet::size) {
                const Packet i = Packet({0, 1, 2, 3, 4, 5, 6, 7}) + static_cast<float>(done);
                visit(place(i + 0.5F), place(i + 1) - place(i), std::min(exact_count_ - done, Packet::size));
            }
            return;
        }
        if (stepping_.reach_km > 0)
            cut(std::lerp(stepping_.least_count, stepping_.count, std::min(length / stepping_.reach_km, 1.0)));
        const auto count = static_cast<int>(std::ceil(cut_count_)) + static_cast<int>(stepping_.is_trapezoid);
        for (int done = 0; done < count; done += Packet::size)
            visit(Packet::load(&places_[done]) * length, Packet::load(&widths_[done]) * length,
                  std::min(count - done, Packet::size));
    }

    /// The share of a step's light that leaves it, given its optical depth τ and exp(−τ).
    Packet escaping(const Packet& depth, const Packet& through) const {
        if (stepping_.dimming) return exp(depth * static_cast<float>(-*stepping_.dimming));
        return where_positive(depth - 0.01F, ratio(1 - through, depth), 1 - 0.5F * depth);
    }

private:
    void cut(double count) {
        if (count == cut_count_) return;
        cut_count_ = count;
        places_.assign(static_cast<std::size_t>(count) + Packet::size + 1, 0);
        widths_ = places_;
        const double lag = std::max(stepping_.place - 1, 0.0);
        double from = 0;
        for (int i = 0; i < count; ++i) {
            const double even = std::max(std::min(i + 1.0, count) - lag, 0.0) / count;
            const double to = stepping_.power == 1   ? even
                              : stepping_.power == 2 ? even * even
                                                     : std::pow(even, stepping_.power);
            const auto width = static_cast<float>(stepping_.width * (to - from));
            if (stepping_.is_trapezoid) {
                places_[i + 1] = static_cast<float>(to);
                widths_[i] += width / 2;
                widths_[i + 1] = width / 2;
            } else {
                places_[i] = static_cast<float>(std::lerp(from, to, stepping_.place - lag));
                widths_[i] = width;
            }
            from = to;
        }
    }

    Stepping stepping_;
    int exact_count_;
    double cut_count_ = 0;
    std::vector<float> places_;  ///< As shares of the ray
    std::vector<float> widths_;
};

}  // namespace airlight
