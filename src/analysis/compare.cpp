#include "airlight/compare.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "airlight/error.hpp"
#include "analysis/relative_error.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

constexpr int block_side = 8;
/// The chance that noise alone fails a pair of images, over all the patches that are tested.
constexpr double false_alarm_rate = 1e-3;
/// Single floats differ by this much when their values are the same.
constexpr double rounding = 1e-6;

class RelativeErrors {
public:
    RelativeErrors(const Image& reference, const Image& test)
        : reference_(reference), test_(test), scales_(error_scales(reference, test)) {}

    double error(std::size_t i) const { return (double{test_.radiance[i]} - reference_.radiance[i]) / scales_[i]; }
    double variance(std::size_t i) const {
        return (square(double{reference_.error[i]}) + square(double{test_.error[i]})) / square(double{scales_[i]});
    }

    Patch patch(int x, int y, int width, int height, std::size_t channel) const {
        Patch patch{x, y, std::min(width, reference_.width - x), std::min(height, reference_.height - y),
                    reference_.channels[channel]};
        for (int j = y; j < y + patch.height; ++j) {
            for (int i = x; i < x + patch.width; ++i) {
                patch.error += error(reference_.index(i, j, channel));
                patch.noise += variance(reference_.index(i, j, channel));
            }
        }
        patch.error /= patch.width * patch.height;
        patch.noise = std::sqrt(patch.noise) / (patch.width * patch.height);
        return patch;
    }

private:
    const Image& reference_;
    const Image& test_;
    std::vector<float> scales_;
};

void add_pixel_figures(Comparison& result, const RelativeErrors& errors, std::size_t count) {
    std::vector<float> sizes(count);
    for (std::size_t i = 0; i < count; ++i) {
        const double size = std::abs(errors.error(i));
        sizes[i] = static_cast<float>(std::min(size, 1e30));
        result.mean_error += size / static_cast<double>(count);
        result.max_error = std::max(result.max_error, size);
        result.noise += std::sqrt(errors.variance(i)) / static_cast<double>(count);
    }
    result.p99_error = quantile(sizes, 0.99);
}

}  // namespace

const char* to_string(Verdict verdict) {
    return std::array{"pass", "fail", "inconclusive"}.at(static_cast<std::size_t>(verdict));
}

Comparison compare(const Image& reference, const Image& test, double tolerance) {
    if (!(tolerance >= 0 && std::isfinite(tolerance))) throw Error("the tolerance must be 0 or more");
    check_comparable(reference, test);
    const RelativeErrors errors(reference, test);
    Comparison result{.tolerance = tolerance, .channels = reference.channels};
    add_pixel_figures(result, errors, reference.radiance.size());

    std::vector<Patch> patches;
    double whole_noise = 0;
    for (std::size_t c = 0; c < reference.channels.size(); ++c) {
        patches.push_back(errors.patch(0, 0, reference.width, reference.height, c));
        result.bias.push_back(patches.back().error);
        whole_noise = std::max(whole_noise, patches.back().noise);
        for (int y = 0; y < reference.height; y += block_side) {
            for (int x = 0; x < reference.width; x += block_side) {
                patches.push_back(errors.patch(x, y, block_side, block_side, c));
            }
        }
    }

    // Bonferroni's correction shares the false alarms out among the patches.
    const double z = two_sided_z(false_alarm_rate / static_cast<double>(patches.size()));
    const auto beyond_noise = [z](const Patch& patch) { return std::abs(patch.error) - z * patch.noise; };
    result.worst = *std::max_element(patches.begin(), patches.end(),
                                     [&](const Patch& a, const Patch& b) { return beyond_noise(a) < beyond_noise(b); });
    if (beyond_noise(result.worst) > tolerance + rounding) {
        result.verdict = Verdict::fail;
    } else {
        result.verdict = 2 * whole_noise > tolerance + rounding ? Verdict::inconclusive : Verdict::pass;
    }
    return result;
}

}  // namespace airlight
