#include "tracer/film/error_limit.hpp"

#include <algorithm>
#include <atomic>

#include <tbb/parallel_for.h>

#include "image/reliability.hpp"
#include "tracer/film/smooth_squares.hpp"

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
    if (sensor.is_image()) is_smooth_ = smooth_squares(world, sensor, map_.emplace(sensor.columns(), sensor.rows()));
}

/// Brings some pixels' pilots up to their goals. One that falls short has been cut short, and is not kept.
Film ErrorLimit::pilots_of(std::span<const SampleOrder> orders, std::size_t callers) {
    Pilot& stored = exposure_.pilot;
    Film pilots = stored.blank_film(orders.size(), exposure_.film);
    for (const SampleOrder& order : orders) stored.load(order.pixel, pilots, order.place);
    batcher_.fill(pilots, orders, Batcher::Purpose::pilot, callers);
    for (const auto& [pixel, place, goal] : orders) {
        if (pilots.count(place) < goal || stored.counts[pixel] >= goal) continue;
        stored.store(pixel, pilots, place);
        stored.load(pixel, pilots, place);  // as rounded, so that asking twice gives one answer
    }
    return pilots;
}

Spread ErrorLimit::spread_of(const Film& pilots, std::size_t place) const {
    const auto count = static_cast<double>(pilots.count(place));
    return {count * square(pilots.relative_error(place, floor_)), count * square(double{pilots.skewness(place)})};
}

bool ErrorLimit::measure_map(const std::function<bool(std::size_t)>& is_busy) {
    if (!map_) return true;
    const std::vector<std::size_t> points = map_->points_asked_by(is_busy);
    const std::uint64_t size = map_pilot_size(exposure_.round, square(map_->spacing()));
    const std::size_t tiles = (points.size() + Batcher::tile_size - 1) / Batcher::tile_size;
    std::atomic<bool> is_whole = true;
    tbb::parallel_for(std::size_t{0}, tiles, [&](std::size_t tile) {
        const std::size_t first = tile * Batcher::tile_size;
        std::vector<SampleOrder> orders(std::min(Batcher::tile_size, points.size() - first));
        for (std::size_t i = 0; i < orders.size(); ++i) orders[i] = {map_->pixel_at(points[first + i]), i, size};
        const Film pilots = pilots_of(orders, tiles);
        for (std::size_t i = 0; i < orders.size(); ++i) {
            if (pilots.count(i) < size) is_whole = false;
            map_->set(points[first + i], spread_of(pilots, i));
        }
    });
    return is_whole;
}

std::uint64_t ErrorLimit::pilot_size(std::size_t pixel) const {
    if (!map_) return probe_pilot_size(exposure_.round, least_);
    const std::size_t point = map_->point_near(pixel);
    return pixel_pilot_size(exposure_.round, is_smooth_[point] && map_->is_noisy_all_about(point));
}

double ErrorLimit::samples_needed(std::size_t pixel, const Film& pilots, std::size_t place) {
    const bool has_pilot = pilots.count(place) > 0;
    // No light yet is no convergence. Only a run that has no other limit gives up.
    if (has_pilot && pilots.peak(place) == 0 && batcher_.sampler().may_hide_light(pixel))
        return is_only_limit_ ? patience_ : infinity;
    const Spread own = spread_of(pilots, place);
    Spread spread = map_ ? map_->about(map_->point_near(pixel)) : own;
    if (map_) spread.variance = variance_of_pixel(spread.variance, own.variance, pilots.count(place));
    double needed = map_ ? pixel_samples_for_error(error_, spread) : probe_samples_for_error(error_, spread.variance);
    if (spread.variance > 0) {
        // A pilot that is itself unreliable may ask for ever more, so this has a limit of its own.
        needed = std::max(needed, std::min(samples_for_reliability(spread, judge_.judges_of(pixel)), patience_));
    }
    if (own.variance > 0 || !has_pilot) needed = std::max(needed, judge_.least_to_judge(pixel));
    if (const double to_meet = judge_.samples_to_meet_strays(pixel, error_, pilots.peak(place)); to_meet <= patience_)
        needed = std::max(needed, to_meet);
    return std::max(needed, static_cast<double>(least_));
}

void ErrorLimit::ask_pilots(std::vector<std::size_t>& pixels, std::size_t callers) {
    std::vector<SampleOrder> orders(pixels.size());
    for (std::size_t i = 0; i < pixels.size(); ++i) orders[i] = {pixels[i], i, pilot_size(pixels[i])};
    const Film pilots = pilots_of(orders, callers);
    pixels.clear();
    for (const auto& [pixel, place, goal] : orders) {
        if (pilots.count(place) < goal) continue;
        exposure_.needed[pixel] = static_cast<float>(samples_needed(pixel, pilots, place));
        go_on_if_unreliable(pixel);
        pixels.push_back(pixel);
    }
}

void ErrorLimit::go_on_if_unreliable(std::size_t pixel) {
    const Film& film = exposure_.film;
    const auto count = static_cast<double>(film.count(pixel));
    if (map_ || count < exposure_.needed[pixel] || count >= patience_) return;
    if (judge_.skewness_of(film, pixel, judge_.is_unlit(film, pixel)) > most_reliable_skewness)
        exposure_.needed[pixel] = static_cast<float>(next_round(film.count(pixel)));
}

}  // namespace airlight
