#include "tracer/film/error_limit.hpp"

#include <algorithm>
#include <atomic>

#include <tbb/parallel_for.h>

#include "image/reliability.hpp"
#include "tracer/film/sample_counts.hpp"

namespace airlight {
namespace {

/// A colour at the edge of the gamut has a channel near zero, whose relative error no count of samples would settle.
constexpr double spectral_floor = 0.01;

}  // namespace

ErrorLimit::ErrorLimit(const World& world, const Sensor& sensor, const Sampling& sampling, Exposure& exposure,
                       Batcher& batcher, ErrorBarJudge& judge)
    : error_(sampling.error.value_or(0)),
      is_only_limit_(!sampling.spp && !sampling.seconds),
      floor_(world.bands.spectral() ? spectral_floor : 0),
      least_(least_samples(world, sensor.size())),
      patience_(static_cast<double>(std::max<std::uint64_t>((1U << 26U) / sensor.size(), 1U << 14U))),
      exposure_(exposure),
      batcher_(batcher),
      judge_(judge) {
    if (exposure.pilot.counts.empty()) exposure.pilot = Pilot(exposure.film);
    if (sensor.is_image()) map_.emplace(sensor.columns(), sensor.rows());
}

/// Brings some pixels' pilots up to a size. One that falls short of it has been cut short, and is not kept.
Film ErrorLimit::pilots_of(std::span<const std::size_t> pixels, std::uint64_t size, std::size_t callers) {
    Pilot& stored = exposure_.pilot;
    Film pilots = stored.blank_film(pixels.size(), exposure_.film);
    std::vector<SampleOrder> orders;
    for (std::size_t i = 0; i < pixels.size(); ++i) {
        stored.load(pixels[i], pilots, i);
        if (pilots.count(i) < size) orders.push_back({pixels[i], i, size});
    }
    batcher_.fill(pilots, orders, Batcher::Purpose::pilot, callers);
    for (const SampleOrder& order : orders) {
        if (pilots.count(order.place) < size) continue;
        stored.store(order.pixel, pilots, order.place);
        stored.load(order.pixel, pilots, order.place);  // as rounded, so that asking twice gives one answer
    }
    return pilots;
}

VarianceMap::Spread ErrorLimit::spread_of(const Film& pilots, std::size_t place) const {
    const auto count = static_cast<double>(pilots.count(place));
    return {count * square(pilots.relative_error(place, floor_)), count * square(double{pilots.skewness(place)})};
}

bool ErrorLimit::measure_map(const std::function<bool(std::size_t)>& is_busy) {
    if (!map_) return true;
    const std::vector<std::size_t> points = map_->points_asked_by(is_busy);
    const std::uint64_t size = map_pilot_size(exposure_.round);
    const std::size_t tiles = (points.size() + Batcher::tile_size - 1) / Batcher::tile_size;
    std::atomic<bool> is_whole = true;
    tbb::parallel_for(std::size_t{0}, tiles, [&](std::size_t tile) {
        const std::size_t first = tile * Batcher::tile_size;
        std::vector<std::size_t> pixels(std::min(Batcher::tile_size, points.size() - first));
        for (std::size_t i = 0; i < pixels.size(); ++i) pixels[i] = map_->pixel_at(points[first + i]);
        const Film pilots = pilots_of(pixels, size, tiles);
        for (std::size_t i = 0; i < pixels.size(); ++i) {
            if (pilots.count(i) < size) is_whole = false;
            map_->set(points[first + i], spread_of(pilots, i));
        }
    });
    return is_whole;
}

double ErrorLimit::samples_needed(std::size_t pixel, const Film& pilots, std::size_t place) {
    // No light yet is no convergence. Only a run that has no other limit gives up.
    if (pilots.peak(place) == 0 && batcher_.sampler().may_hide_light(pixel))
        return is_only_limit_ ? patience_ : infinity;
    const VarianceMap::Spread own = spread_of(pilots, place);
    const VarianceMap::Spread about = map_ ? map_->at(pixel) : own;
    double needed = samples_for_error(error_, own.variance, pilots.count(place),
                                      map_ ? std::optional(about.variance) : std::nullopt);
    // A pilot that is itself unreliable may ask for ever more, so this has a limit of its own.
    needed = std::max(needed, std::min(samples_for_reliability(about.squared_skewness), patience_));
    if (own.variance > 0) needed = std::max(needed, judge_.least_to_judge(pixel));
    if (const double to_meet = judge_.samples_to_meet_strays(pixel, error_, pilots.peak(place)); to_meet <= patience_)
        needed = std::max(needed, to_meet);
    return std::max(needed, static_cast<double>(least_));
}

void ErrorLimit::ask_pilots(std::vector<std::size_t>& pixels, std::size_t callers) {
    const std::uint64_t size = map_ ? pixel_pilot_size(exposure_.round) : probe_pilot_size(exposure_.round, least_);
    const Film pilots = pilots_of(pixels, size, callers);
    std::vector<std::size_t> answered;
    for (std::size_t i = 0; i < pixels.size(); ++i) {
        if (pilots.count(i) < size) continue;
        exposure_.needed[pixels[i]] = static_cast<float>(samples_needed(pixels[i], pilots, i));
        go_on_if_unreliable(pixels[i]);
        answered.push_back(pixels[i]);
    }
    pixels = std::move(answered);
}

void ErrorLimit::go_on_if_unreliable(std::size_t pixel) {
    const Film& film = exposure_.film;
    const auto count = static_cast<double>(film.count(pixel));
    if (map_ || count < exposure_.needed[pixel] || count >= patience_) return;
    if (judge_.skewness_of(film, pixel, judge_.is_unlit(film, pixel)) > most_reliable_skewness)
        exposure_.needed[pixel] = static_cast<float>(next_round(film.count(pixel)));
}

}  // namespace airlight
