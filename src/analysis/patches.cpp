#include "analysis/patches.hpp"

#include <algorithm>
#include <array>

#include <tbb/parallel_for.h>

#include "math/statistics.hpp"

namespace airlight {
namespace {

struct Shape {
    int width;
    int height;
};

Suspect worst_of_shape(const ErrorField& field, const Mask& counted, const std::vector<std::string>& channels,
                       Shape shape, double chance, double samples) {
    const int columns = (field.width + shape.width - 1) / shape.width;
    const int rows = (field.height + shape.height - 1) / shape.height;
    const NoiseLimit limit(chance, 1.0 * columns * rows * static_cast<double>(field.channels), samples);
    Suspect worst;
    std::vector<ErrorSums> band;
    for (int top = 0; top < field.height; top += shape.height) {
        band.assign(columns * field.channels, {});
        const int bottom = std::min(top + shape.height, field.height);
        for (int y = top; y < bottom; ++y) {
            std::size_t pixel = static_cast<std::size_t>(y) * field.width;
            for (int column = 0, x = 0; column < columns; ++column) {
                for (const int end = std::min(x + shape.width, field.width); x < end; ++x, ++pixel) {
                    for (std::size_t c = 0; c < field.channels && counted.inside[pixel] != 0; ++c) {
                        band[column * field.channels + c].add(field, pixel * field.channels + c);
                    }
                }
            }
        }
        for (std::size_t i = 0; i < band.size(); ++i) {
            if (band[i].count == 0 || std::abs(band[i].error) <= worst.excess * band[i].count) continue;
            const double excess = limit.excess(band[i]);
            if (excess <= worst.excess) continue;
            const int left = static_cast<int>(i / field.channels) * shape.width;
            worst = {{left, top, std::min(shape.width, field.width - left), bottom - top, channels[i % field.channels],
                      band[i].mean(), band[i].noise()},
                     excess};
        }
    }
    return worst;
}

}  // namespace

NoiseLimit::NoiseLimit(double chance, double tests, double samples)
    : z_(two_sided_z(chance / tests)), samples_(std::max(samples, 2.0)) {}

/// A mean of few samples is skewed, and its error bar is itself uncertain. The limit widens for both, as the first term
/// of Cornish and Fisher's series does for a skewness like that of path-traced samples.
double NoiseLimit::excess(const ErrorSums& sums) const {
    constexpr double skewness = 2;
    const double z = z_ + skewness * (2 * z_ * z_ + 1) / (6 * std::sqrt(samples_ * sums.count));
    return (std::abs(sums.error) - z * std::sqrt(sums.wary_variance) - sums.rounding) / sums.count;
}

Suspect worst_rectangle(const ErrorField& field, const Mask& counted, const std::vector<std::string>& channels,
                        double chance, double samples) {
    const std::array<Shape, 8> shapes = {
        {{128, 128}, {32, 32}, {8, 8}, {field.width, 1}, {1, field.height}, {32, 1}, {1, 32}, {1, 1}}};
    std::array<Suspect, shapes.size()> worst;
    tbb::parallel_for(std::size_t{0}, shapes.size(), [&](std::size_t i) {
        worst[i] = worst_of_shape(field, counted, channels, shapes[i], chance / shapes.size(), samples);
    });
    return *std::max_element(worst.begin(), worst.end(),
                             [](const Suspect& a, const Suspect& b) { return a.excess < b.excess; });
}

}  // namespace airlight
