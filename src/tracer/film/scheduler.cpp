#include "tracer/film/scheduler.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <limits>

#include <tbb/blocked_range2d.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "image/reliability.hpp"
#include "tracer/film/pixel_sampler.hpp"
#include "tracer/film/run_clock.hpp"
#include "tracer/film/sample_counts.hpp"
#include "tracer/film/variance_map.hpp"

namespace airlight {
namespace {

constexpr int tile_side = 8;
/// More samples than this in one pixel are shared out among the threads.
constexpr std::uint64_t samples_per_task = 1024;
/// Threads take those a few at a time, and this many values wait to be added up.
constexpr std::uint64_t samples_per_turn = 32;
constexpr std::uint64_t most_waiting_values = 1U << 16U;
/// The first round gives every pixel an error bar, before any time goes on pilots.
constexpr std::uint64_t first_round = 2;

constexpr std::uint64_t first_pilot_sample = 1'000'000'000'000'000'000;
/// A colour at the edge of the gamut has a channel near zero, whose relative error no count of samples would settle.
constexpr double spectral_floor = 0.01;

/// 2, 4, 6, 8, 12, 16, 24, ...
std::uint64_t next_round(std::uint64_t round) { return round + std::max<std::uint64_t>(std::bit_floor(round) / 2, 2); }

class Scheduler {
public:
    Scheduler(const World& world, const Sensor& sensor, const Sampling& sampling, Exposure& exposure, double spent)
        : sensor_(sensor),
          sampling_(sampling),
          channels_(world.value_count()),
          floor_(world.bands.spectral() ? spectral_floor : 0),
          most_(sampling.spp ? static_cast<double>(*sampling.spp) : infinity),
          least_(least_samples(world, sensor.size())),
          least_to_judge_(static_cast<double>(least_samples_to_judge(world))),
          patience_(std::max<std::uint64_t>((1U << 26U) / sensor.size(), 1U << 14U)),
          clock_(sampling, spent),
          samplers_(std::cref(world), std::cref(sensor), sampling.seed, [this] { return clock_.keep_going(); }),
          exposure_(exposure),
          film_(exposure.film),
          pilot_(exposure.pilot),
          needed_(exposure.needed),
          round_(exposure.round) {
        if (exposure.error_limit != sampling.error.value_or(0))
            std::fill(needed_.begin(), needed_.end(), std::numeric_limits<float>::infinity());
        if (sampling.error && pilot_.counts.empty()) pilot_ = Pilot(film_);
        if (sampling.error && sensor.is_image()) map_.emplace(sensor.columns(), sensor.rows());
        if (!world.glints.strays.empty()) strays_.resize(sensor.size());
        exposure.error_limit = sampling.error.value_or(0);
        round_ = std::max(round_, first_round);
    }

    Outcome run(const std::function<void()>& save, double interval) {
        constexpr double work_per_save = 20;
        const double earlier_seconds = exposure_.seconds;
        // Work may be begun any number of times, and does only what is left of it.
        const auto with_pauses = [&](const auto& work) {
            for (work(); clock_.pause_due() && !clock_.stopped(); work()) {
                const double paused = clock_.seconds();
                exposure_.seconds = earlier_seconds + paused;
                save();
                clock_.pause_after(std::max(interval, work_per_save * (clock_.seconds() - paused)));
            }
        };
        if (save) clock_.pause_after(interval);
        plan();
        clock_.set_covering(true);
        for (int spacing = sensor_.is_image() ? widest_spacing : 1; spacing > 0 && clock_.keep_going(); spacing /= 2)
            with_pauses([&] { for_each_pixel(spacing, [&](std::size_t pixel) { return cover(pixel); }); });
        clock_.set_covering(false);
        for (std::uint64_t round = round_; clock_.keep_going() && plan() > 0; round = next_round(round)) {
            round_ = round;
            with_pauses([&] {
                if (map_) measure_map();
                for_each_pixel(1, [&](std::size_t pixel) { return bring_up_to_round(pixel); });
            });
        }
        const double seconds = clock_.seconds();
        exposure_.seconds = earlier_seconds + seconds;
        return summarise(seconds);
    }

private:
    bool is_mine(std::size_t pixel) const {
        return pixel % sampling_.shard.count + 1 == static_cast<std::size_t>(sampling_.shard.index);
    }
    double wanted(std::size_t pixel) const { return is_mine(pixel) ? std::min<double>(needed_[pixel], most_) : 0; }
    double shortfall(std::size_t pixel) const {
        return std::max(wanted(pixel) - static_cast<double>(film_.count(pixel)), 0.0);
    }

    /// The samples still wanted.
    double plan() {
        double left = 0;
        for (std::size_t pixel = 0; pixel < sensor_.size(); ++pixel) left += shortfall(pixel);
        clock_.expect(left);
        return left;
    }

    /// Calls `sample` for each pixel of a lattice that wants samples. It returns how many it took.
    template <class Sample>
    void for_each_pixel(int spacing, Sample sample) {
        const int rows = (sensor_.rows() + spacing - 1) / spacing;
        const int columns = (sensor_.columns() + spacing - 1) / spacing;
        const tbb::blocked_range2d<int> lattice(0, rows, tile_side, 0, columns, rows * columns < 4096 ? 1 : tile_side);
        tbb::parallel_for(lattice, [&](const tbb::blocked_range2d<int>& tile) {
            std::uint64_t taken = 0;
            for (std::size_t y = tile.rows().begin(); y < static_cast<std::size_t>(tile.rows().end()); ++y) {
                for (int x = tile.cols().begin(); x < tile.cols().end() && !clock_.pause_due() && !clock_.stopped();
                     ++x) {
                    const std::size_t pixel = (y * sensor_.columns() + x) * spacing;
                    if (shortfall(pixel) > 0) taken += sample(pixel);
                    if (taken >= samples_per_task) clock_.count(std::exchange(taken, 0));
                }
            }
            clock_.count(taken);
        });
    }

    std::uint64_t cover(std::size_t pixel) {
        return extend(pixel, film_, pixel, static_cast<std::uint64_t>(std::min<double>(first_round, most_)), 0);
    }

    std::uint64_t bring_up_to_round(std::size_t pixel) {
        if (sampling_.error && !ask_pilot(pixel, *sampling_.error)) return 0;
        if (sampling_.error && !map_) go_on_if_unreliable(pixel);
        const double goal = std::min(wanted(pixel), static_cast<double>(round_));
        const std::uint64_t taken = extend(pixel, film_, pixel, static_cast<std::uint64_t>(goal), 0);
        if (sampling_.error && !map_) go_on_if_unreliable(pixel);
        return taken;
    }

    /// Brings a pixel's pilot up to a size, unless the run stops first.
    std::optional<Film> pilot_of(std::size_t pixel, std::uint64_t size) {
        Film pilot = pilot_.load(pixel, film_);
        if (extend(pixel, pilot, 0, size, first_pilot_sample) == 0 && pilot.count(0) >= size) return pilot;
        if (pilot.count(0) < size) return std::nullopt;
        pilot_.store(pixel, pilot);
        return pilot_.load(pixel, film_);  // as rounded, so that asking twice gives one answer
    }

    VarianceMap::Spread spread_of(const Film& pilot) const {
        const auto count = static_cast<double>(pilot.count(0));
        return {count * square(pilot.relative_error(0, floor_)), count * square(double{pilot.skewness(0)})};
    }

    /// Brings the map up to this round, wherever a pixel may still ask it.
    void measure_map() {
        std::vector<char> asked(map_->size());
        std::vector<char> wanted(map_->size());
        for (std::size_t pixel = 0; pixel < sensor_.size(); ++pixel) {
            if (shortfall(pixel) > 0) asked[map_->point_near(pixel)] = 1;
        }
        for (std::size_t point = 0; point < asked.size(); ++point) {
            if (asked[point] != 0)
                map_->for_each_about(point, [&](std::size_t other, int /*weight*/) { wanted[other] = 1; });
        }
        tbb::parallel_for(std::size_t{0}, wanted.size(), [&](std::size_t point) {
            if (wanted[point] == 0 || clock_.stopped()) return;
            if (const std::optional<Film> pilot = pilot_of(map_->pixel_at(point), map_pilot_size(round_)))
                map_->set(point, spread_of(*pilot));
        });
    }

    /// Finds the samples that a pixel needs for an error, as far as the pilots can tell in this round. False if the run
    /// stops first.
    bool ask_pilot(std::size_t pixel, double error) {
        const std::optional<Film> pilot =
            pilot_of(pixel, map_ ? pixel_pilot_size(round_) : probe_pilot_size(round_, least_));
        if (!pilot) return false;
        const VarianceMap::Spread own = spread_of(*pilot);
        const VarianceMap::Spread about = map_ ? map_->at(pixel) : own;
        double needed = samples_for_error(error, own.variance, pilot->count(0),
                                          map_ ? std::optional(about.variance) : std::nullopt);
        // A pilot that is itself unreliable may ask for ever more, so this has a limit of its own.
        needed =
            std::max(needed, std::min(samples_for_reliability(about.squared_skewness), static_cast<double>(patience_)));
        if (own.variance > 0) needed = std::max(needed, least_to_judge(pixel));
        if (const double to_meet = samples_to_meet_strays(pixel, error, pilot->peak(0));
            to_meet <= static_cast<double>(patience_))
            needed = std::max(needed, to_meet);
        if (pilot->peak(0) == 0 && samplers_.local().may_hide_light(pixel)) {
            // No light yet is no convergence. Only a run that has no other limit gives up.
            needed = sampling_.spp || sampling_.seconds ? infinity : static_cast<double>(patience_);
        }
        needed_[pixel] = static_cast<float>(std::max(needed, static_cast<double>(least_)));
        return true;
    }

    /// A probe whose own samples belie its pilot goes on for another round.
    void go_on_if_unreliable(std::size_t probe) {
        const std::uint64_t count = film_.count(probe);
        if (shortfall(probe) == 0 && count < patience_ && skewness_of(probe, is_unlit(probe)) > most_reliable_skewness)
            needed_[probe] = static_cast<float>(next_round(count));
    }

    /// The pixels whose samples a pixel is judged from.
    int judges_of(std::size_t pixel) const {
        const auto within = [](std::size_t place, int size) {
            const auto at = static_cast<int>(place);
            return std::min(at + neighbourhood_reach, size - 1) - std::max(at - neighbourhood_reach, 0) + 1;
        };
        return sensor_.is_image() ? within(pixel % sensor_.columns(), sensor_.columns()) *
                                        within(pixel / sensor_.columns(), sensor_.rows())
                                  : 1;
    }

    /// A pixel's part of the samples that it is judged from.
    double least_to_judge(std::size_t pixel) const {
        return std::max(std::ceil(least_to_judge_ / judges_of(pixel)), double{least_samples_for_error_bar});
    }

    /// Its part of those that must be taken to meet its stray light. That is none if a value with this relative error
    /// would not miss it.
    double samples_to_meet_strays(std::size_t pixel, double error, double value) {
        if (strays_.empty()) return 0;
        std::optional<StrayLight>& known = strays_[pixel];
        if (!known) known = samplers_.local().stray_light(pixel);
        return std::ceil(samples_to_meet(*known, error, value) / judges_of(pixel));
    }

    /// Light that the samples have yet to meet counts as a skewness too.
    float skewness_of_strays(std::size_t pixel) {
        if (film_.count(pixel) == 0) return 0;
        const double to_meet = samples_to_meet_strays(pixel, film_.relative_error(pixel, 1), film_.peak(pixel));
        const auto count = static_cast<double>(film_.count(pixel));
        return count < to_meet ? most_reliable_skewness * static_cast<float>(std::sqrt(to_meet / count)) : 0;
    }

    bool is_unlit(std::size_t pixel) {
        return film_.count(pixel) > 0 && film_.peak(pixel) == 0 && samplers_.local().may_hide_light(pixel);
    }

    /// Of a pixel's mean. Too few samples to judge by count as a skewness too, which falls at the same rate.
    float skewness_of(std::size_t pixel, bool unlit) {
        if (unlit || film_.count(pixel) == 0) return 1;
        if (!film_.is_noisy(pixel)) return 0;
        const auto count = static_cast<double>(film_.count(pixel));
        return std::max(film_.skewness(pixel),
                        most_reliable_skewness * static_cast<float>(std::sqrt(least_to_judge(pixel) / count)));
    }

    /// A pilot does not pause, since one that is cut short is lost.
    bool may_go_on(std::uint64_t sample) {
        return clock_.keep_going() && (!clock_.pause_due() || sample >= first_pilot_sample);
    }

    /// Brings a place in a film up to `goal` samples of a pixel, numbered from `first`. Returns how many it took.
    std::uint64_t extend(std::size_t pixel, Film& film, std::size_t place, std::uint64_t goal, std::uint64_t first) {
        const std::uint64_t had = film.count(place);
        PixelSampler& sampler = samplers_.local();
        while (film.count(place) < goal && may_go_on(first)) {
            const std::uint64_t begin = first + film.count(place);
            const std::uint64_t left = goal - film.count(place);
            if (left > samples_per_task) {
                const std::vector<double> values =
                    sample_together(pixel, begin, std::min(left, most_waiting_values / channels_ + samples_per_task));
                for (std::size_t i = 0; i < values.size(); i += channels_) film.add(place, {&values[i], channels_});
            } else if (const std::span<const double> values = sampler.sample(pixel, begin); !values.empty()) {
                film.add(place, values);
            }
        }
        return film.count(place) - had;
    }

    /// The values of a run of samples, on all threads. If the run stops, they are those of the first few.
    std::vector<double> sample_together(std::size_t pixel, std::uint64_t begin, std::uint64_t count) {
        std::vector<double> values(count * channels_);
        std::vector<char> done(count + 1);
        std::atomic<std::uint64_t> next = 0;
        tbb::parallel_for(0, tbb::this_task_arena::max_concurrency(), [&](int /*thread*/) {
            PixelSampler& sampler = samplers_.local();
            for (std::uint64_t from = 0; may_go_on(begin) && (from = next.fetch_add(samples_per_turn)) < count;) {
                for (std::uint64_t i = from; i < std::min(from + samples_per_turn, count) && clock_.keep_going(); ++i) {
                    const std::span<const double> one = sampler.sample(pixel, begin + i);
                    std::ranges::copy(one, &values[i * channels_]);
                    done[i] = one.empty() ? 0 : 1;
                }
            }
        });
        values.resize((std::ranges::find(done, 0) - done.begin()) * channels_);
        return values;
    }

    Outcome summarise(double seconds) {
        exposure_.skewness.resize(sensor_.size());
        tbb::enumerable_thread_specific<Outcome> tallies;
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, sensor_.size()), [&](const auto& pixels) {
            Outcome& tally = tallies.local();
            for (std::size_t pixel = pixels.begin(); pixel < pixels.end(); ++pixel) {
                if (!is_mine(pixel)) continue;
                const bool unlit = is_unlit(pixel);
                const bool unsampled = film_.count(pixel) == 0;
                exposure_.skewness[pixel] = std::max(skewness_of(pixel, unlit), skewness_of_strays(pixel));
                tally.unlit += unlit ? 1 : 0;
                tally.unsampled += unsampled ? 1 : 0;
                if (sampling_.error && (unlit || unsampled || film_.relative_error(pixel, floor_) > *sampling_.error))
                    ++tally.short_of_error;
            }
        });
        Outcome outcome{.seconds = seconds, .mean_samples = mean_samples(film_.counts, sampling_.shard)};
        for (const Outcome& tally : tallies) {
            outcome.unlit += tally.unlit;
            outcome.unsampled += tally.unsampled;
            outcome.short_of_error += tally.short_of_error;
        }
        const bool at_most = !sampling_.error || static_cast<double>(std::ranges::max(film_.counts)) >= most_;
        outcome.stopped_by = at_most ? Outcome::Stop::samples : Outcome::Stop::error;
        if (plan() > 0) outcome.stopped_by = clock_.interrupted() ? Outcome::Stop::interrupt : Outcome::Stop::time;
        return outcome;
    }

    const Sensor& sensor_;
    const Sampling& sampling_;
    std::size_t channels_;
    double floor_;
    double most_;
    std::uint64_t least_;
    double least_to_judge_;
    std::uint64_t patience_;                         ///< Samples after which a pixel that has seen no light is given up
    std::optional<VarianceMap> map_;                 ///< For an image under an error limit
    std::vector<std::optional<StrayLight>> strays_;  ///< Found at first need, if the scene has any
    RunClock clock_;
    tbb::enumerable_thread_specific<PixelSampler> samplers_;
    Exposure& exposure_;
    Film& film_;  ///< These four are parts of it
    Pilot& pilot_;
    std::vector<float>& needed_;
    std::uint64_t& round_;
};

}  // namespace

/// Q and U are several times as noisy as I. A probe can afford to settle them too, but in an image that would slow
/// everyone who turns polarisation on only for the sake of the radiance.
Exposure blank_exposure(const World& world, const Sensor& sensor) {
    Film film(sensor.size(), world.value_count(), world.bands.channel_count());
    if (!sensor.is_image()) film.stokes = world.layers.stokes_place() * film.judged;
    return {.film = std::move(film), .needed = std::vector(sensor.size(), std::numeric_limits<float>::infinity())};
}

Outcome expose(const World& world, const Sensor& sensor, const Sampling& sampling, Exposure& exposure, double spent,
               const std::function<void()>& save, double interval_seconds) {
    return Scheduler(world, sensor, sampling, exposure, spent).run(save, interval_seconds);
}

}  // namespace airlight
