#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "airlight/reference.hpp"

namespace airlight {

struct ConvergeOptions {
    Estimator estimator = Estimator::fast;
    /// `spp` is the last count to try, `seconds` the time for the whole study, and `error` the one to predict for.
    Sampling sampling;
    int runs = 0;                    ///< Independent runs at each count. 0 is 64 for probes and 4 for an image
    bool camera = false;             ///< Studies the image even if the scene has probes
    std::optional<Image> reference;  ///< The truth for the image, in place of the mean of all runs
};

/// Errors are root mean squares over the pixels or probes, as fractions of the truth, in the worst channel.
struct ConvergenceStep {
    std::uint64_t samples = 0;
    double seconds = 0;  ///< For one run of the whole scene
    double error = 0;    ///< From the runs' values alone
    double reported_error = 0;
    double coverage = 0;  ///< The share of values within two of their standard errors of the truth
    double reliable = 1;  ///< The share of pixels or probes whose error bars airlight trusts
};

struct Convergence {
    std::vector<ConvergenceStep> steps;
    double slope = 0;       ///< Of the error's logarithm against that of the samples. Unbiased sampling has −0.5
    double efficiency = 0;  ///< 1 / (error² × seconds)
    double coverage = 0;    ///< At the last step
    double wanted_error = 0;
    double samples_needed = 0;
    double seconds_needed = 0;
};

/// Measures the error at 2, 4, 8, ... samples.
Convergence converge(const Scene& scene, const ConvergeOptions& options);

std::string to_json(const Convergence& convergence);
std::string to_csv(const Convergence& convergence);

/// Error against samples, with time along the top.
Picture plot(const Convergence& convergence);
std::string to_svg(const Convergence& convergence);

}  // namespace airlight
