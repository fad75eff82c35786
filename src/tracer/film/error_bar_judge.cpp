#include "tracer/film/error_bar_judge.hpp"

#include <algorithm>
#include <cmath>

#include "image/reliability.hpp"
#include "tracer/film/sample_counts.hpp"

namespace airlight {
namespace {

/// This falls as a true skewness does, so runs that are merged pass it once they have enough samples between them.
float skewness_if_short(double count, double wanted) {
    return count < wanted ? skewness_of_missed_light * static_cast<float>(std::sqrt(wanted / count)) : 0;
}

}  // namespace

ErrorBarJudge::ErrorBarJudge(const World& world, const Sensor& sensor, Batcher& batcher)
    : sensor_(sensor),
      batcher_(batcher),
      least_to_judge_(static_cast<double>(least_samples_to_judge(world))),
      strays_(world.glints.strays.empty() ? 0 : sensor.size()) {}

int ErrorBarJudge::judges_of(std::size_t pixel) const {
    const auto within = [](std::size_t place, int size) {
        const auto at = static_cast<int>(place);
        return std::min(at + neighbourhood_reach, size - 1) - std::max(at - neighbourhood_reach, 0) + 1;
    };
    if (!sensor_.is_image()) return 1;
    return within(pixel % sensor_.columns(), sensor_.columns()) * within(pixel / sensor_.columns(), sensor_.rows());
}

double ErrorBarJudge::least_to_judge(std::size_t pixel) const {
    return std::max(std::ceil(least_to_judge_ / judges_of(pixel)), double{least_own_samples});
}

double ErrorBarJudge::samples_to_meet_strays(std::size_t pixel, double error, double value) {
    if (strays_.empty()) return 0;
    std::optional<StrayLight>& known = strays_[pixel];
    if (!known) known = batcher_.sampler().stray_light(pixel);
    return std::ceil(samples_to_meet(*known, error, value) / judges_of(pixel));
}

bool ErrorBarJudge::is_unlit(const Film& film, std::size_t pixel) {
    return film.count(pixel) > 0 && film.peak(pixel) == 0 && batcher_.sampler().may_hide_light(pixel);
}

float ErrorBarJudge::skewness_of(const Film& film, std::size_t pixel, bool unlit) const {
    if (unlit || film.count(pixel) == 0) return skewness_of_missed_light;
    if (!film.is_noisy(pixel)) return 0;
    const auto count = static_cast<double>(film.count(pixel));
    const auto of_few = static_cast<float>(most_reliable_skewness * std::sqrt(least_samples_for_error_bar / count));
    return std::max({film.skewness(pixel), of_few, skewness_if_short(count, least_to_judge(pixel))});
}

float ErrorBarJudge::skewness_of_strays(const Film& film, std::size_t pixel) {
    if (film.count(pixel) == 0) return 0;
    const double to_meet = samples_to_meet_strays(pixel, film.relative_error(pixel, 1), film.peak(pixel));
    return skewness_if_short(static_cast<double>(film.count(pixel)), to_meet);
}

}  // namespace airlight
