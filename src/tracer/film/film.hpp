#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "math/statistics.hpp"

namespace airlight {

/// The running mean and spread of every pixel's samples.
struct Film {
    /// Of a sample's values, the first `judged_count` decide whether a pixel has converged.
    Film(std::size_t pixels, std::size_t value_count, std::size_t judged_count)
        : channels(value_count),
          judged(judged_count),
          counts(pixels),
          moments(pixels * value_count),
          skews(pixels * judged_count) {}

    std::uint64_t count(std::size_t pixel) const { return counts[pixel]; }
    double mean(std::size_t pixel, std::size_t channel) const { return at(pixel, channel).mean; }
    double standard_error(std::size_t pixel, std::size_t channel) const {
        return at(pixel, channel).standard_error(counts[pixel]);
    }

    void add(std::size_t pixel, std::span<const double> sample) {
        ++counts[pixel];
        for (std::size_t c = 0; c < judged; ++c) {
            float& skew = skews[pixel * judged + c];
            skew = static_cast<float>(at(pixel, c).skewness_with(sample[c], counts[pixel], skew));
        }
        for (std::size_t c = 0; c < channels; ++c) moments[pixel * channels + c].add(sample[c], counts[pixel]);
    }

    /// Whether a channel, or any of them, has more noise than rounding makes.
    bool is_noisy(std::size_t pixel, std::size_t channel) const {
        return standard_error(pixel, channel) > 1e-7 * std::abs(mean(pixel, channel));
    }
    bool is_noisy(std::size_t pixel) const {
        for (std::size_t c = 0; c < judged; ++c) {
            if (is_noisy(pixel, c)) return true;
        }
        return false;
    }

    /// The size of the skewness of a pixel's mean, in its worst channel.
    float skewness(std::size_t pixel) const {
        float worst = 0;
        for (std::size_t c = 0; c < judged; ++c) {
            if (is_noisy(pixel, c)) worst = std::max(worst, std::abs(skews[pixel * judged + c]));
        }
        return worst;
    }

    /// The largest magnitude among a pixel's channels.
    double peak(std::size_t pixel) const {
        double most = 0;
        for (std::size_t c = 0; c < judged; ++c) most = std::max(most, std::abs(mean(pixel, c)));
        return most;
    }

    /// The relative standard error in the worst channel. A channel is counted as at least `floor` times the peak.
    double relative_error(std::size_t pixel, double floor) const {
        const double least = floor * peak(pixel);
        double worst = 0;
        for (std::size_t c = 0; c < judged; ++c) {
            const double scale = std::max(std::abs(mean(pixel, c)), least);
            double error = standard_error(pixel, c);
            for (std::size_t part = 0; stokes != 0 && part < 2; ++part)
                error = std::max(error, standard_error(pixel, stokes + part * judged + c));
            if (scale > 0) worst = std::max(worst, error / scale);
        }
        return worst;
    }

    const Moments& at(std::size_t pixel, std::size_t channel) const { return moments[pixel * channels + channel]; }

    std::size_t channels;
    std::size_t judged;
    /// If it is not 0, the errors of Q and U count too, as fractions of I, and this is where their values start.
    std::size_t stokes = 0;
    std::vector<std::uint64_t> counts;
    std::vector<Moments> moments;
    std::vector<float> skews;  ///< Of the mean of each judged channel
};

}  // namespace airlight
