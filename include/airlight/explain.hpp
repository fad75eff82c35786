#pragma once

#include <optional>
#include <string>
#include <vector>

#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"

namespace airlight {

/// What one pass adds to an image's error when all the tables before it hold true values. Each figure is the mean size
/// of a signed error, as a fraction of the reference. Errors may cancel, so the figures need not add up.
struct PassError {
    std::string name;
    double added = 0;
    double resolution = 0;         ///< What a larger table would change
    double steps = 0;              ///< What more steps would change
    double method = 0;             ///< What is left. A bug counts as method
    double noise = 0;              ///< What the noise of the traced values could account for
    std::string cause;             ///< The name of the largest of those four
    std::optional<double> change;  ///< How much of the difference from a baseline lies in this pass
};

struct Explanation {
    double total = 0;
    std::vector<PassError> passes;
    std::string suspect;  ///< The pass that is farthest from the baseline's or, without one, that adds the most
};

/// Traces the true value of each table's texels, and draws the scene with those in place of one table after another.
/// The scene must have one sun, at most three channels and no image of the environment.
Explanation explain(const Scene& scene, const Image& reference, RealtimeRenderer& renderer, const Sampling& sampling,
                    RealtimeRenderer* baseline = nullptr);

}  // namespace airlight
