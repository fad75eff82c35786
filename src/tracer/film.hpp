#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "math/statistics.hpp"

namespace airlight {

/// The running mean and spread of every pixel's samples.
class Film {
public:
    /// Of a sample's values, the first `judged` decide whether a pixel has converged.
    Film(std::size_t pixels, std::size_t channels, std::size_t judged)
        : channels_(channels), judged_(judged), counts_(pixels), moments_(pixels * channels) {}

    std::uint64_t count(std::size_t pixel) const { return counts_[pixel]; }
    double mean(std::size_t pixel, std::size_t channel) const { return at(pixel, channel).mean; }
    double standard_error(std::size_t pixel, std::size_t channel) const {
        return at(pixel, channel).standard_error(counts_[pixel]);
    }

    void add(std::size_t pixel, std::span<const double> sample) {
        ++counts_[pixel];
        for (std::size_t c = 0; c < channels_; ++c) moments_[pixel * channels_ + c].add(sample[c], counts_[pixel]);
    }

    /// Adds the samples of a film of one pixel.
    void merge(std::size_t pixel, const Film& part) {
        for (std::size_t c = 0; c < channels_; ++c) {
            moments_[pixel * channels_ + c].merge(counts_[pixel], part.at(0, c), part.count(0));
        }
        counts_[pixel] += part.count(0);
    }

    /// The largest magnitude among a pixel's channels.
    double peak(std::size_t pixel) const {
        double most = 0;
        for (std::size_t c = 0; c < judged_; ++c) most = std::max(most, std::abs(mean(pixel, c)));
        return most;
    }

    /// The relative standard error in the worst channel. A channel is counted as at least `floor` times the peak.
    double relative_error(std::size_t pixel, double floor) const {
        const double least = floor * peak(pixel);
        double worst = 0;
        for (std::size_t c = 0; c < judged_; ++c) {
            const double scale = std::max(std::abs(mean(pixel, c)), least);
            if (scale > 0) worst = std::max(worst, standard_error(pixel, c) / scale);
        }
        return worst;
    }

private:
    const Moments& at(std::size_t pixel, std::size_t channel) const { return moments_[pixel * channels_ + channel]; }

    std::size_t channels_;
    std::size_t judged_;
    std::vector<std::uint64_t> counts_;
    std::vector<Moments> moments_;
};

}  // namespace airlight
