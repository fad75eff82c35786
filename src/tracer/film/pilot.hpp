#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "tracer/film/film.hpp"

namespace airlight {

/// The samples that decide how many a pixel needs, and are then thrown away. They need few digits, so this takes half
/// the memory of a film.
struct Pilot {
    Pilot() = default;
    explicit Pilot(const Film& run)
        : channels(run.stokes != 0 ? run.channels : run.judged),
          counts(run.counts.size()),
          values(2 * counts.size() * channels),
          skews(counts.size()) {}

    /// A film for some pixels' pilots, which is judged as the run's own is.
    Film blank_film(std::size_t pixels, const Film& run) const {
        Film film(pixels, channels, run.judged);
        film.stokes = run.stokes;
        return film;
    }

    void load(std::size_t pixel, Film& film, std::size_t place) const {
        film.counts[place] = counts[pixel];
        std::fill_n(&film.skews[place * film.judged], film.judged, skews[pixel] / skew_steps);
        for (std::size_t c = 0; c < channels; ++c) {
            const float* pair = &values[2 * (pixel * channels + c)];
            film.moments[place * channels + c] = {pair[0], double{pair[1]} * pair[1]};
        }
    }

    void store(std::size_t pixel, const Film& film, std::size_t place) {
        counts[pixel] = static_cast<std::uint32_t>(film.count(place));
        const float worst = std::ranges::max(std::span(film.skews).subspan(place * film.judged, film.judged), {},
                                             [](float skew) { return std::abs(skew); });
        skews[pixel] = static_cast<std::int8_t>(std::lround(std::clamp(worst, -1.0F, 1.0F) * skew_steps));
        for (std::size_t c = 0; c < channels; ++c) {
            float* pair = &values[2 * (pixel * channels + c)];
            pair[0] = static_cast<float>(film.mean(place, c));
            pair[1] = static_cast<float>(std::sqrt(film.at(place, c).deviations));  // its square could overflow
        }
    }

    static constexpr float skew_steps = 127;
    static constexpr std::uint64_t most_samples = 1ULL << 31U;

    std::size_t channels = 0;
    std::vector<std::uint32_t> counts;
    std::vector<float> values;
    std::vector<std::int8_t> skews;  ///< Of each pixel, in its worst channel
};

}  // namespace airlight
