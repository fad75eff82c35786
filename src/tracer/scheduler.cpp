#include "tracer/scheduler.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <tbb/blocked_range2d.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_reduce.h>

#include "tracer/pixel_sampler.hpp"
#include "tracer/run_clock.hpp"

namespace airlight {
namespace {

constexpr int tile_side = 8;
/// More samples than this in one pixel are shared out among the threads.
constexpr std::uint64_t samples_per_task = 1024;
/// The first round is always finished, so that every pixel has an error bar.
constexpr std::uint64_t first_round = 2;

constexpr std::uint64_t first_pilot_sample = 1'000'000'000'000'000'000;
constexpr std::uint64_t samples_per_pilot_sample = 8;
/// The pilot's variance is itself uncertain. With this many times the samples that it asks for, few pixels fall short.
constexpr double safety = 1.25;
/// A colour at the edge of the gamut has a channel near zero, whose relative error no count of samples would settle.
constexpr double spectral_floor = 0.01;

/// 2, 4, 6, 8, 12, 16, 24, ...
std::uint64_t next_round(std::uint64_t round) { return round + std::max<std::uint64_t>(std::bit_floor(round) / 2, 2); }

class Scheduler {
public:
    Scheduler(const World& world, const Sensor& sensor, const Sampling& sampling)
        : sensor_(sensor),
          sampling_(sampling),
          channels_(world.value_count()),
          floor_(world.bands.spectral() ? spectral_floor : 0),
          most_(sampling.spp ? static_cast<double>(*sampling.spp) : infinity),
          least_(std::clamp<std::uint64_t>((1U << 18U) / sensor.size(), 64, 4096)),
          patience_(std::max<std::uint64_t>((1U << 26U) / sensor.size(), 1U << 14U)),
          clock_(sampling),
          samplers_(std::cref(world), std::cref(sensor), sampling.seed),
          film_(sensor.size(), channels_, world.bands.channel_count()),
          pilot_(sampling.error ? sensor.size() : 0, channels_, world.bands.channel_count()),
          wanted_(sensor.size(), most_) {}

    Exposure run() {
        for (round_ = first_round; plan() > 0 && (round_ == first_round || clock_.keep_going());
             round_ = next_round(round_)) {
            const tbb::blocked_range2d<int> pixels(0, sensor_.rows(), tile_side, 0, sensor_.columns(),
                                                   sensor_.size() < 4096 ? 1 : tile_side);
            tbb::parallel_for(pixels, [&](const tbb::blocked_range2d<int>& tile) { sample_tile(tile); });
        }
        const Outcome outcome = summarise();
        return {std::move(film_), outcome};
    }

private:
    double shortfall(std::size_t pixel) const {
        return std::max(wanted_[pixel] - static_cast<double>(film_.count(pixel)), 0.0);
    }

    /// The samples still wanted.
    double plan() {
        double left = 0;
        for (std::size_t pixel = 0; pixel < sensor_.size(); ++pixel) left += shortfall(pixel);
        clock_.expect(left);
        return left;
    }

    void sample_tile(const tbb::blocked_range2d<int>& tile) {
        std::uint64_t taken = 0;
        for (int y = tile.rows().begin(); y < tile.rows().end(); ++y) {
            for (int x = tile.cols().begin(); x < tile.cols().end(); ++x) {
                const std::size_t pixel = static_cast<std::size_t>(y) * sensor_.columns() + x;
                if (shortfall(pixel) == 0 || (round_ > first_round && clock_.stopped())) continue;
                if (sampling_.error) wanted_[pixel] = std::min(ask_pilot(pixel, *sampling_.error), most_);
                const double goal = std::min(wanted_[pixel], static_cast<double>(round_));
                taken += extend(film_, pixel, static_cast<std::uint64_t>(goal), 0);
                if (taken >= samples_per_task) clock_.count(std::exchange(taken, 0));
            }
        }
        clock_.count(taken);
    }

    /// The samples that a pixel needs for an error, as far as its pilot can tell in this round.
    double ask_pilot(std::size_t pixel, double error) {
        extend(pilot_, pixel, std::max(std::min(round_, least_), round_ / samples_per_pilot_sample),
               first_pilot_sample);
        const auto count = static_cast<double>(pilot_.count(pixel));
        if (pilot_.peak(pixel) == 0 && samplers_.local().may_hide_light(pixel)) {
            // No light yet is no convergence. Only a run that has no other limit gives up.
            return sampling_.spp || sampling_.seconds ? infinity : static_cast<double>(patience_);
        }
        const double needed = std::ceil(safety * count * square(pilot_.relative_error(pixel, floor_) / error));
        return std::max(needed, static_cast<double>(least_));
    }

    /// Brings a pixel up to `goal` samples, numbered from `first`. Returns how many it took.
    std::uint64_t extend(Film& film, std::size_t pixel, std::uint64_t goal, std::uint64_t first) {
        const std::uint64_t had = film.count(pixel);
        if (goal <= had) return 0;
        const tbb::blocked_range<std::uint64_t> samples(first + had, first + goal, samples_per_task);
        if (!samples.is_divisible()) {
            take(pixel, samples, film, pixel);
            return film.count(pixel) - had;
        }
        const auto take_part = [&](const tbb::blocked_range<std::uint64_t>& range, Film part) {
            take(pixel, range, part, 0);
            return part;
        };
        const auto join = [](Film left, const Film& right) {
            left.merge(0, right);
            return left;
        };
        film.merge(pixel, tbb::parallel_deterministic_reduce(samples, Film(1, channels_, 0), take_part, join));
        return film.count(pixel) - had;
    }

    void take(std::size_t pixel, const tbb::blocked_range<std::uint64_t>& samples, Film& film, std::size_t place) {
        PixelSampler& sampler = samplers_.local();
        for (std::uint64_t index = samples.begin(); index != samples.end(); ++index) {
            if ((index - samples.begin()) % 32 == 0 && !clock_.keep_going() && round_ > first_round) return;
            film.add(place, sampler.sample(pixel, index));
        }
    }

    Outcome summarise() {
        Outcome outcome{.stopped_by = sampling_.error ? Outcome::Stop::error : Outcome::Stop::samples};
        for (std::size_t pixel = 0; pixel < sensor_.size(); ++pixel) {
            const auto count = static_cast<double>(film_.count(pixel));
            outcome.mean_samples += count;
            if (count >= most_) outcome.stopped_by = Outcome::Stop::samples;
            const bool unlit = film_.peak(pixel) == 0 && samplers_.local().may_hide_light(pixel);
            outcome.unlit += unlit ? 1 : 0;
            if (sampling_.error && (unlit || film_.relative_error(pixel, floor_) > *sampling_.error)) {
                ++outcome.short_of_error;
            }
        }
        outcome.mean_samples /= static_cast<double>(sensor_.size());
        if (plan() > 0) outcome.stopped_by = clock_.interrupted() ? Outcome::Stop::interrupt : Outcome::Stop::time;
        outcome.seconds = clock_.seconds();
        return outcome;
    }

    const Sensor& sensor_;
    const Sampling& sampling_;
    std::size_t channels_;
    double floor_;
    double most_;
    std::uint64_t least_;     ///< Samples that a pixel takes, and its pilot too, however settled it looks
    std::uint64_t patience_;  ///< Samples after which a pixel that has seen no light is given up
    RunClock clock_;
    tbb::enumerable_thread_specific<PixelSampler> samplers_;
    Film film_;
    Film pilot_;
    std::vector<double> wanted_;
    std::uint64_t round_ = 0;  ///< The count that this round brings pixels up to
};

}  // namespace

Exposure expose(const World& world, const Sensor& sensor, const Sampling& sampling) {
    return Scheduler(world, sensor, sampling).run();
}

}  // namespace airlight
