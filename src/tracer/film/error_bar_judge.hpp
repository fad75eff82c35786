#pragma once

#include <optional>
#include <vector>

#include "tracer/film/batcher.hpp"

namespace airlight {

/// Whether a pixel's samples can have met all the light that the scene allows. Samples cannot tell that of themselves.
class ErrorBarJudge {
public:
    ErrorBarJudge(const World& world, const Sensor& sensor, Batcher& batcher);

    /// The number of pixels whose samples a pixel is judged from.
    int judges_of(std::size_t pixel) const;

    /// A pixel's part of the samples that it is judged from.
    double least_to_judge(std::size_t pixel) const;

    /// Its part of those that must be taken to meet its stray light. That is none if a value with this relative error
    /// would not miss it.
    double samples_to_meet_strays(std::size_t pixel, double error, double value);

    bool is_unlit(const Film& film, std::size_t pixel);

    /// Of a pixel's mean. Too few samples to judge by count as a skewness too, which falls at the same rate.
    float skewness_of(const Film& film, std::size_t pixel, bool unlit) const;

    /// And so does light that the samples have yet to meet.
    float skewness_of_strays(const Film& film, std::size_t pixel);

private:
    const Sensor& sensor_;
    Batcher& batcher_;
    double least_to_judge_;
    std::vector<std::optional<StrayLight>> strays_;  ///< Found at first need, if the scene has any
};

}  // namespace airlight
