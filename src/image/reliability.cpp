#include "image/reliability.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

namespace airlight {
namespace {

/// Beyond this, a single sample holds most of a pixel's variance.
constexpr float most_own_skewness = 0.8F;

}  // namespace

/// A pixel that has missed its rare paths looks calm, but some of its neighbours will have met theirs. So the verdict
/// goes by the root mean square over them all. Exact pixels, whose skewness is 0, say nothing of the others.
void judge_reliability(Image& image) {
    image.reliable.assign(image.skewness.size(), 0);
    tbb::parallel_for(std::size_t{0}, image.skewness.size(), [&](std::size_t pixel) {
        if (image.skewness[pixel] > most_own_skewness) return;
        const auto x = static_cast<int>(pixel % image.width);
        const auto y = static_cast<int>(pixel / image.width);
        float excess = 0;
        for (int j = std::max(y - neighbourhood_reach, 0); j <= std::min(y + neighbourhood_reach, image.height - 1);
             ++j) {
            for (int i = std::max(x - neighbourhood_reach, 0); i <= std::min(x + neighbourhood_reach, image.width - 1);
                 ++i) {
                const float skewness = image.skewness[static_cast<std::size_t>(j) * image.width + i];
                if (skewness > 0) excess += (skewness - most_reliable_skewness) * (skewness + most_reliable_skewness);
            }
        }
        image.reliable[pixel] = excess <= 0 ? 1 : 0;
    });
}

std::string unreliable_warning(std::size_t count, std::string_view things) {
    return fmt::format(
        "{} {} have error bars that cannot be trusted yet, since too few samples carry their light. Take more samples, "
        "by a higher --spp, or a lower --error with no other limit",
        count, things);
}

}  // namespace airlight
