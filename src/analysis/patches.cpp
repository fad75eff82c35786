#include "analysis/patches.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <tbb/parallel_for.h>

#include "math/statistics.hpp"

namespace airlight {
namespace {

struct Shape {
    int width;
    int height;
};

/// The search of all rectangles of one shape, which are given to it a band at a time.
class Search {
public:
    Search(const ErrorField& field, const std::vector<std::string>& channels, Shape shape, double chance,
           double samples)
        : field_(field),
          channels_(channels),
          shape_(shape),
          band_(tiles(field.width, shape.width) * field.channels),
          limit_(chance, 1.0 * static_cast<double>(band_.size()) * tiles(field.height, shape.height), samples) {}

    void add_row(const Mask& counted, int y) {
        std::size_t pixel = static_cast<std::size_t>(y) * field_.width;
        for (int column = 0, x = 0; x < field_.width; ++column) {
            for (const int end = std::min(x + shape_.width, field_.width); x < end; ++x, ++pixel) {
                for (std::size_t c = 0; c < field_.channels && counted.inside[pixel] != 0; ++c) {
                    band_[column * field_.channels + c].add(field_, pixel * field_.channels + c);
                }
            }
        }
    }

    /// Its rectangles must tile these, or these span the image.
    void add_band_of(const Search& finer) {
        for (std::size_t i = 0; i < finer.band_.size(); i += field_.channels) {
            const std::size_t column = i / field_.channels * finer.shape_.width / shape_.width;
            for (std::size_t c = 0; c < field_.channels; ++c) band_[column * field_.channels + c] += finer.band_[i + c];
        }
    }

    bool ends_band(int y) const { return (y + 1) % shape_.height == 0 || y + 1 == field_.height; }

    void finish_band(int y) {
        for (std::size_t i = 0; i < band_.size(); ++i) {
            const ErrorSums sums = std::exchange(band_[i], {});
            if (sums.count == 0 || !limit_.may_exceed(sums, worst.excess)) continue;
            const double excess = limit_.excess(sums);
            if (excess <= worst.excess) continue;
            const int left = static_cast<int>(i / field_.channels) * shape_.width;
            const int top = y - y % shape_.height;
            worst = {{left, top, std::min(shape_.width, field_.width - left), y + 1 - top,
                      channels_[i % field_.channels], sums.mean(), sums.noise()},
                     excess};
        }
    }

    Suspect worst;

private:
    static int tiles(int length, int side) { return (length + side - 1) / side; }

    const ErrorField& field_;
    const std::vector<std::string>& channels_;
    Shape shape_;
    std::vector<ErrorSums> band_;
    NoiseLimit limit_;
};

/// Only the first of a family of shapes reads pixels. Each of the rest sums the one before it.
void search_family(std::vector<Search>& family, const Mask& counted) {
    for (int y = 0; y < counted.height; ++y) {
        family.front().add_row(counted, y);
        for (std::size_t i = 0; i < family.size() && family[i].ends_band(y); ++i) {
            if (i + 1 < family.size()) family[i + 1].add_band_of(family[i]);
            family[i].finish_band(y);
        }
    }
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
    constexpr int shape_count = 8;
    const std::array<std::vector<Shape>, 4> shapes = {
        {{{8, 8}, {32, 32}, {128, 128}}, {{32, 1}, {field.width, 1}}, {{1, 32}, {1, field.height}}, {{1, 1}}}};
    std::array<std::vector<Search>, shapes.size()> families;
    tbb::parallel_for(std::size_t{0}, shapes.size(), [&](std::size_t i) {
        for (const Shape shape : shapes[i])
            families[i].emplace_back(field, channels, shape, chance / shape_count, samples);
        search_family(families[i], counted);
    });
    Suspect worst;
    for (const std::vector<Search>& family : families) {
        for (auto search = family.rbegin(); search != family.rend(); ++search) {
            if (search->worst.excess > worst.excess) worst = search->worst;
        }
    }
    return worst;
}

}  // namespace airlight
