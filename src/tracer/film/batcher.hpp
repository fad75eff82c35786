#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <tbb/enumerable_thread_specific.h>

#include "tracer/film/film.hpp"
#include "tracer/film/pixel_sampler.hpp"
#include "tracer/film/run_clock.hpp"

namespace airlight {

/// Asks that a place in a film be brought up to `goal` samples of a pixel.
struct SampleOrder {
    std::size_t pixel;
    std::size_t place;
    std::uint64_t goal;
};

/// Takes samples in batches that fill the tracer's lanes, and adds each pixel's to a film in the order of their
/// numbers. So no bit depends on the batches. Any thread may call it.
class Batcher {
public:
    /// A pilot's samples have numbers of their own. It does not pause once begun, since one that is cut short is lost.
    enum class Purpose { run, pilot };

    /// The most orders that a caller need give at once: those of a tile of pixels.
    static constexpr std::size_t tile_size = 64;

    Batcher(const World& world, const Sensor& sensor, std::uint64_t seed, RunClock& clock);

    /// Some orders fall short if the run stops or pauses. `callers` is the number of such calls that may run side by
    /// side. If they are too few for the threads, the batches are made smaller.
    void fill(Film& film, std::span<const SampleOrder> orders, Purpose purpose, std::size_t callers);

    /// This thread's.
    PixelSampler& sampler() { return samplers_.local(); }

    /// Of all threads.
    std::vector<std::pair<std::string, std::uint64_t>> counters() const;

private:
    bool may_go_on(bool may_pause) const { return !clock_.stopped() && !(may_pause && clock_.pause_due()); }
    std::vector<std::vector<double>> trace(std::span<const SampleId> samples, std::size_t batch_size, bool may_pause);

    std::size_t channels_;
    std::size_t batch_size_;
    RunClock& clock_;
    tbb::enumerable_thread_specific<PixelSampler> samplers_;
};

}  // namespace airlight
