#include "tracer/film/batcher.hpp"

#include <algorithm>
#include <atomic>

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace airlight {
namespace {

constexpr std::size_t most_batch_samples = 64;
constexpr std::size_t most_batch_values = 1U << 13U;
/// This many batches are traced before their values are added up, or more if there are many threads.
constexpr std::size_t waiting_batches = 64;

constexpr std::uint64_t first_pilot_sample = 1'000'000'000'000'000'000;

std::size_t divide_up(std::size_t count, std::size_t parts) { return (count + parts - 1) / parts; }

}  // namespace

Batcher::Batcher(const World& world, const Sensor& sensor, std::uint64_t seed, RunClock& clock)
    : channels_(world.value_count()),
      batch_size_(std::clamp<std::size_t>(most_batch_values / channels_, 1, most_batch_samples)),
      clock_(clock),
      samplers_(std::cref(world), std::cref(sensor), seed, [&clock] { return clock.keep_going(); }) {}

/// The values of each batch. Threads take them in turn, so that a stop leaves few gaps.
std::vector<std::vector<double>> Batcher::trace(std::span<const SampleId> samples, std::size_t batch_size,
                                                bool may_pause) {
    std::vector<std::vector<double>> values(divide_up(samples.size(), batch_size));
    const std::size_t threads = std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), values.size());
    std::atomic<std::size_t> next = 0;
    tbb::parallel_for(std::size_t{0}, threads, [&](std::size_t /*thread*/) {
        for (std::size_t batch = 0; may_go_on(may_pause) && (batch = next++) < values.size(); clock_.keep_going()) {
            const std::span rest = samples.subspan(batch * batch_size);
            const std::span<const double> found = sampler().sample(rest.first(std::min(batch_size, rest.size())));
            values[batch].assign(found.begin(), found.end());
        }
    });
    return values;
}

void Batcher::fill(Film& film, std::span<const SampleOrder> orders, Purpose purpose, std::size_t callers) {
    const bool is_run = purpose == Purpose::run;
    const std::uint64_t first = is_run ? 0 : first_pilot_sample;
    const std::size_t threads = divide_up(tbb::this_task_arena::max_concurrency(), callers);
    const std::size_t most_waiting = std::max(waiting_batches, 8 * threads) * batch_size_;
    std::vector<SampleId> samples;
    std::vector<std::size_t> places;
    while (may_go_on(is_run)) {
        // While a pause is due, only the pilot that has been begun goes on.
        if (!samples.empty() && clock_.pause_due()) {
            const auto begun = std::ranges::find(orders, places.back(), &SampleOrder::place);
            orders = {begun, begun + 1};
        }
        samples.clear();
        places.clear();
        for (const SampleOrder& order : orders) {
            for (std::uint64_t i = film.count(order.place); i < order.goal && samples.size() < most_waiting; ++i) {
                samples.push_back({order.pixel, first + i});
                places.push_back(order.place);
            }
        }
        if (samples.empty()) return;
        // The same number of batches for each thread, and all of one size.
        const std::size_t size = divide_up(samples.size(), threads * divide_up(samples.size(), threads * batch_size_));
        const std::vector<std::vector<double>> values = trace(samples, size, is_run);
        std::uint64_t taken = 0;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            const std::span<const double> batch = values[i / size];
            const std::size_t start = i % size * channels_;
            if (start >= batch.size() || samples[i].index != first + film.count(places[i])) continue;
            film.add(places[i], batch.subspan(start, film.channels));
            ++taken;
        }
        if (is_run) clock_.count(taken);
    }
}

std::vector<std::pair<std::string, std::uint64_t>> Batcher::counters() const {
    std::vector<std::pair<std::string, std::uint64_t>> sums;
    for (std::size_t kind = 0; kind < Counters::names.size(); ++kind) {
        sums.emplace_back(Counters::names[kind], 0);
        for (const PixelSampler& one : samplers_) sums.back().second += one.counters().counts[kind];
    }
    return sums;
}

}  // namespace airlight
