#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "tracer/film/sample_counts.hpp"

namespace airlight {

/// A smooth map of the spread of one sample, over an image. It is measured at a sparse lattice of pixels,
/// which depends on nothing but the image's size, so every shard has the same map.
class VarianceMap {
public:
    VarianceMap(int columns, int rows)
        : columns_(columns),
          rows_(rows),
          spacing_(std::max(least_spacing, static_cast<int>(std::sqrt(1.0 * columns * rows / most_points)))),
          across_((columns + spacing_ - 1) / spacing_),
          down_((rows + spacing_ - 1) / spacing_),
          measured_(static_cast<std::size_t>(across_) * down_) {}

    std::size_t size() const { return measured_.size(); }
    int spacing() const { return spacing_; }

    /// Whether the lattice ends at a point, so that some of its pixels lie beyond all the points about it.
    bool is_on_rim(std::size_t point) const {
        const auto i = static_cast<int>(point % across_);
        const auto j = static_cast<int>(point / across_);
        return i == 0 || j == 0 || i + 1 == across_ || j + 1 == down_;
    }

    /// The pixel at a point of the lattice. Alternate columns are staggered, so that no row stands for a whole strip.
    std::size_t pixel_at(std::size_t point) const {
        const auto i = static_cast<int>(point % across_);
        const auto j = static_cast<int>(point / across_);
        const int x = std::min(i * spacing_ + spacing_ / 2, columns_ - 1);
        const int y = std::min(j * spacing_ + (1 + 2 * (i % 2)) * spacing_ / 4, rows_ - 1);
        return static_cast<std::size_t>(y) * columns_ + x;
    }

    /// The point in whose square a pixel lies.
    std::size_t point_near(std::size_t pixel) const {
        return pixel / columns_ / spacing_ * across_ + pixel % columns_ / spacing_;
    }

    /// Calls visit(point, weight) for a point and those about it.
    template <class Visit>
    void for_each_about(std::size_t point, Visit visit) const {
        const auto i = static_cast<int>(point % across_);
        const auto j = static_cast<int>(point / across_);
        for (int y = std::max(j - 1, 0); y <= std::min(j + 1, down_ - 1); ++y) {
            for (int x = std::max(i - 1, 0); x <= std::min(i + 1, across_ - 1); ++x)
                visit(static_cast<std::size_t>(y) * across_ + x, (x == i ? 2 : 1) * (y == j ? 2 : 1));
        }
    }

    /// The points that are read for any of the pixels that `asks`.
    template <class Asks>
    std::vector<std::size_t> points_asked_by(const Asks& asks) const {
        std::vector<char> nearest(measured_.size());
        for (std::size_t pixel = 0; pixel < static_cast<std::size_t>(columns_) * rows_; ++pixel) {
            if (asks(pixel)) nearest[point_near(pixel)] = 1;
        }
        std::vector<std::size_t> points;
        for (std::size_t point = 0; point < nearest.size(); ++point) {
            bool is_read = false;
            for_each_about(point, [&](std::size_t other, int /*weight*/) { is_read |= nearest[other] != 0; });
            if (is_read) points.push_back(point);
        }
        return points;
    }

    void set(std::size_t point, const Spread& spread) { measured_[point] = spread; }

    /// For the pixels in a point's square.
    Spread about(std::size_t point) const {
        Spread sum;
        double weights = 0;
        for_each_about(point, [&](std::size_t other, int weight) {
            sum.variance += weight * measured_[other].variance;
            sum.squared_skewness += weight * measured_[other].squared_skewness;
            weights += weight;
        });
        return {sum.variance / weights, sum.squared_skewness / weights};
    }

    bool is_noisy_all_about(std::size_t point) const {
        bool is_noisy = true;
        for_each_about(point, [&](std::size_t other, int /*weight*/) { is_noisy &= measured_[other].variance > 0; });
        return is_noisy;
    }

private:
    static constexpr int least_spacing = 4;
    static constexpr double most_points = 4096;

    int columns_;
    int rows_;
    int spacing_;
    int across_;
    int down_;
    std::vector<Spread> measured_;
};

}  // namespace airlight
