#pragma once

#include <optional>
#include <span>
#include <vector>

#include "tracer/film/error_bar_judge.hpp"
#include "tracer/film/exposure.hpp"
#include "tracer/film/variance_map.hpp"

namespace airlight {

/// Finds the samples that each pixel needs under a limit on its error, and keeps them in the exposure.
///
/// Stopping a pixel when its own samples look settled favours those that have missed their rare bright paths, and so
/// darkens it. Each count is therefore decided by pilots, whose samples are thrown away.
class ErrorLimit {
public:
    ErrorLimit(const World& world, const Sensor& sensor, const Sampling& sampling, Exposure& exposure, Batcher& batcher,
               ErrorBarJudge& judge);

    /// Brings an image's variance map up to this round, wherever a pixel that `is_busy` may ask it. False if the run
    /// stops or pauses first.
    bool measure_map(const std::function<bool(std::size_t)>& is_busy);

    /// Sets what some pixels need, as far as the pilots can tell in this round. Those whose pilots are cut short are
    /// taken off the list. `callers` is as for a `Batcher`.
    void ask_pilots(std::vector<std::size_t>& pixels, std::size_t callers);

    /// A probe that has all its samples, but whose own samples belie its pilot, goes on for another round.
    void go_on_if_unreliable(std::size_t pixel);

    bool is_met(std::size_t pixel) const { return exposure_.film.relative_error(pixel, floor_) <= error_; }

private:
    Film pilots_of(std::span<const SampleOrder> orders, std::size_t callers);
    Spread spread_of(const Film& pilots, std::size_t place) const;
    std::uint64_t pilot_size(std::size_t pixel) const;
    double samples_needed(std::size_t pixel, const Film& pilots, std::size_t place);

    double error_;
    bool is_only_limit_;
    double floor_;
    std::uint64_t least_;
    double patience_;                 ///< Samples after which a pixel that does not settle is given up
    std::optional<VarianceMap> map_;  ///< For an image
    std::vector<bool> is_smooth_;     ///< For each of its points
    Exposure& exposure_;
    Batcher& batcher_;
    ErrorBarJudge& judge_;
};

}  // namespace airlight
