#include "tracer/film/scheduler.hpp"

#include <algorithm>
#include <limits>

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "tracer/film/error_limit.hpp"
#include "tracer/film/sample_counts.hpp"

namespace airlight {
namespace {

constexpr std::size_t tile_side = 8;
/// The first round gives every pixel an error bar, before any time goes on pilots.
constexpr std::uint64_t first_round = 2;

class Scheduler {
public:
    Scheduler(const World& world, const Sensor& sensor, const Sampling& sampling, Exposure& exposure, double spent)
        : sensor_(sensor),
          sampling_(sampling),
          most_(sampling.spp ? static_cast<double>(*sampling.spp) : infinity),
          clock_(sampling, spent),
          batcher_(world, sensor, sampling.seed, clock_),
          judge_(world, sensor, batcher_),
          exposure_(exposure),
          film_(exposure.film) {
        if (exposure.error_limit != sampling.error.value_or(0))
            std::ranges::fill(exposure.needed, std::numeric_limits<float>::infinity());
        if (sampling.error) limit_.emplace(world, sensor, sampling, exposure, batcher_, judge_);
        exposure.error_limit = sampling.error.value_or(0);
        exposure.round = std::max(exposure.round, first_round);
    }

    Outcome run(const SaveExposure& save, double interval) {
        constexpr double work_per_save = 20;
        const double earlier_seconds = exposure_.seconds;
        // Work may be begun any number of times, and does only what is left of it.
        const auto with_pauses = [&](const auto& work) {
            for (work(); clock_.pause_due() && !clock_.stopped(); work()) {
                const double paused = clock_.seconds();
                exposure_.seconds = earlier_seconds + paused;
                save(false);
                clock_.pause_after(std::max(interval, work_per_save * (clock_.seconds() - paused)));
            }
        };
        if (save) clock_.pause_after(interval);
        plan();
        clock_.set_covering(true);
        for (int spacing = sensor_.is_image() ? widest_spacing : 1; spacing > 0 && clock_.keep_going(); spacing /= 2)
            with_pauses([&] { cover(spacing); });
        clock_.set_covering(false);
        for (std::uint64_t round = exposure_.round; clock_.keep_going() && plan() > 0; round = next_round(round)) {
            exposure_.round = round;
            with_pauses([&] { finish_round(); });
        }
        const double seconds = clock_.seconds();
        exposure_.seconds = earlier_seconds + seconds;
        if (clock_.has_counted()) exposure_.verdicts.clear();
        const Outcome::Stop stop = reason_to_stop();
        if (save) save(stop != Outcome::Stop::interrupt);
        exposure_.pilot = {};  // which keeps the peak of memory down
        exposure_.needed = std::vector<float>();
        return summarise(stop, seconds);
    }

private:
    bool is_mine(std::size_t pixel) const {
        return sampling_.shard.count == 1 ||
               pixel % sampling_.shard.count + 1 == static_cast<std::size_t>(sampling_.shard.index);
    }
    double wanted(std::size_t pixel) const {
        return is_mine(pixel) ? std::min<double>(exposure_.needed[pixel], most_) : 0;
    }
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

    /// Calls work(pixels, number of tiles) for each tile of a lattice, with those of its pixels that want samples. A
    /// shard's tiles are wider, so that they hold as many of its own.
    template <class Work>
    void for_each_tile(std::size_t spacing, Work work) {
        const std::size_t rows = sensor_.rows();
        const std::size_t columns = sensor_.columns();
        const std::size_t height = spacing * tile_side;
        const std::size_t width = spacing * sampling_.shard.count *
                                  (sensor_.is_image() ? Batcher::tile_size / tile_side : Batcher::tile_size);
        const std::size_t across = (columns + width - 1) / width;
        const std::size_t tiles = across * ((rows + height - 1) / height);
        tbb::parallel_for(std::size_t{0}, tiles, [&](std::size_t tile) {
            if (clock_.pause_due() || clock_.stopped()) return;
            const std::size_t left = tile % across * width;
            const std::size_t top = tile / across * height;
            std::vector<std::size_t> pixels;
            for (std::size_t y = top; y < std::min(top + height, rows); y += spacing) {
                for (std::size_t x = left; x < std::min(left + width, columns); x += spacing) {
                    if (shortfall(y * columns + x) > 0) pixels.push_back(y * columns + x);
                }
            }
            if (!pixels.empty()) work(pixels, tiles);
        });
    }

    void bring_up_to(std::uint64_t count, std::span<const std::size_t> pixels, std::size_t tiles) {
        std::vector<SampleOrder> orders;
        for (const std::size_t pixel : pixels)
            orders.push_back({pixel, pixel, static_cast<std::uint64_t>(std::min(wanted(pixel), 1.0 * count))});
        batcher_.fill(film_, orders, Batcher::Purpose::run, tiles);
    }

    void cover(std::size_t spacing) {
        for_each_tile(spacing, [&](const auto& pixels, std::size_t tiles) { bring_up_to(first_round, pixels, tiles); });
    }

    void finish_round() {
        if (limit_ && !limit_->measure_map([&](std::size_t pixel) { return shortfall(pixel) > 0; })) return;
        for_each_tile(1, [&](std::vector<std::size_t>& pixels, std::size_t tiles) {
            if (limit_) limit_->ask_pilots(pixels, tiles);
            bring_up_to(exposure_.round, pixels, tiles);
            if (!limit_) return;
            for (const std::size_t pixel : pixels) limit_->go_on_if_unreliable(pixel);
        });
    }

    Outcome::Stop reason_to_stop() {
        if (plan() > 0) return clock_.interrupted() ? Outcome::Stop::interrupt : Outcome::Stop::time;
        const bool at_most = !limit_ || static_cast<double>(std::ranges::max(film_.counts)) >= most_;
        return at_most ? Outcome::Stop::samples : Outcome::Stop::error;
    }

    Outcome summarise(Outcome::Stop stop, double seconds) {
        exposure_.skewness.resize(sensor_.size());
        tbb::enumerable_thread_specific<Outcome> tallies;
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, sensor_.size()), [&](const auto& pixels) {
            Outcome& tally = tallies.local();
            for (std::size_t pixel = pixels.begin(); pixel < pixels.end(); ++pixel) {
                if (!is_mine(pixel)) continue;
                const bool unlit = judge_.is_unlit(film_, pixel);
                const bool unsampled = film_.count(pixel) == 0;
                exposure_.skewness[pixel] =
                    std::max(judge_.skewness_of(film_, pixel, unlit), judge_.skewness_of_strays(film_, pixel));
                tally.unlit += unlit ? 1 : 0;
                tally.unsampled += unsampled ? 1 : 0;
                if (limit_ && (unlit || unsampled || !limit_->is_met(pixel))) ++tally.short_of_error;
            }
        });
        Outcome outcome{
            .stopped_by = stop, .seconds = seconds, .mean_samples = mean_samples(film_.counts, sampling_.shard)};
        outcome.counters = batcher_.counters();
        for (const Outcome& tally : tallies) {
            outcome.unlit += tally.unlit;
            outcome.unsampled += tally.unsampled;
            outcome.short_of_error += tally.short_of_error;
        }
        return outcome;
    }

    const Sensor& sensor_;
    const Sampling& sampling_;
    double most_;
    RunClock clock_;
    Batcher batcher_;
    ErrorBarJudge judge_;
    std::optional<ErrorLimit> limit_;
    Exposure& exposure_;
    Film& film_;  ///< Part of it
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
               const SaveExposure& save, double interval_seconds) {
    return Scheduler(world, sensor, sampling, exposure, spent).run(save, interval_seconds);
}

}  // namespace airlight
