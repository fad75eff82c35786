#include "airlight/converge.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "analysis/comparison_json.hpp"
#include "analysis/error_field.hpp"
#include "math/constants.hpp"
#include "math/random.hpp"
#include "scene/provenance.hpp"
#include "tracer/revisions.hpp"

namespace airlight {
namespace {

constexpr double usual_study_seconds = 20;
/// So much of the set-up does not count toward the time limit, so that a short study still has some counts.
constexpr double free_seconds = 1;
/// A count that takes longer than was foreseen is given up this long after the limit, or after the set-up.
constexpr double overtime_seconds = 1.25;
constexpr double usual_wanted_error = 0.01;
/// An image is studied at about this many pixels, and its times are scaled up.
constexpr double studied_pixels = 1200;

/// The runs at one count of samples. Probes are the pixels of a row.
struct Trial {
    std::uint64_t samples = 0;
    std::vector<Image> runs;
    double seconds = 0;  ///< Of them all
    bool whole = true;
};

class Study {
public:
    Study(const Scene& scene, const ConvergeOptions& options)
        : options_(options),
          of_probes_(!scene.probes.empty() && !options.camera && !options.reference),
          runs_(options.runs > 0 ? options.runs : (of_probes_ ? 64 : 4)),
          studied_(studied_form(scene)),
          time_scale_(of_probes_ ? 1 : pixels_of(scene) / pixels_of(studied_)),
          renderer_(studied_, options.estimator) {
        if (!options.reference) return;
        check_is_reference(*options.reference, studied_);
        check_comparable(*options.reference, image_for(studied_, "reference"));
    }

    std::vector<ConvergenceStep> run() {
        const Sampling& limits = options_.sampling;
        const double budget = limits.seconds.value_or(limits.spp ? infinity : usual_study_seconds);
        const std::uint64_t last = limits.spp.value_or(std::uint64_t{1} << 50U);
        for (std::uint64_t samples = 2; samples <= last; samples *= 2) {
            if (trials_.size() >= 2 &&
                std::max(wall_seconds() - free_seconds, spent_) + 2 * trials_.back().seconds > budget)
                break;
            Trial trial = try_count(
                samples, budget,
                std::min(spent_ / budget + static_cast<double>(samples) / static_cast<double>(2 * last), 1.0));
            if (!trial.whole) break;
            spent_ += trial.seconds;
            trials_.push_back(std::move(trial));
        }
        if (trials_.size() < 2)
            throw Error("a study needs at least the counts 2 and 4, and stopped before them. Give it more time");
        const Image truth = options_.reference ? *options_.reference : pooled();
        std::vector<ConvergenceStep> steps;
        for (const Trial& trial : trials_) steps.push_back(measure(trial, truth));
        return steps;
    }

private:
    double wall_seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

    static double pixels_of(const Scene& scene) {
        return 1.0 * scene.camera.resolution[0] * scene.camera.resolution[1];
    }

    /// Copies of a probe draw their own random numbers, so one call makes all the runs.
    Scene studied_form(Scene scene) const {
        if (runs_ < (options_.reference ? 1 : 2)) throw Error("without a reference, a study needs at least 2 runs");
        scene.render.layers.clear();
        if (of_probes_) {
            const std::vector<Probe> probes = scene.probes;
            for (int run = 1; run < runs_; ++run) scene.probes.insert(scene.probes.end(), probes.begin(), probes.end());
        } else if (options_.reference) {
            scene.camera.resolution = {options_.reference->width, options_.reference->height};
        } else {
            const double shrink = std::max(std::sqrt(pixels_of(scene) / studied_pixels), 1.0);
            for (int& side : scene.camera.resolution) side = std::max(static_cast<int>(std::lround(side / shrink)), 1);
        }
        return scene;
    }

    Trial try_count(std::uint64_t samples, double budget, double fraction) {
        Trial trial{samples};
        Sampling sampling{.spp = samples, .threads = options_.sampling.threads};
        sampling.on_progress = [&](const Progress&) {
            if (!deadline_)
                deadline_ = std::max(options_.sampling.seconds.value_or(infinity), wall_seconds()) + overtime_seconds;
            const auto& tell = options_.sampling.on_progress;
            return wall_seconds() < *deadline_ && (!tell || tell({fraction, spent_, budget - spent_}));
        };
        const auto note = [&](const Outcome& outcome) {
            trial.seconds += outcome.seconds;
            trial.whole = outcome.stopped_by == Outcome::Stop::samples;
        };
        for (int run = 0; run < (of_probes_ ? 1 : runs_) && trial.whole; ++run) {
            sampling.seed = mix_bits(mix_bits(options_.sampling.seed ^ mix_bits(samples)) + run);
            if (!of_probes_) {
                ReferenceImage traced = renderer_.render(sampling);
                note(traced.outcome);
                trial.runs.push_back(std::move(traced.image));
                continue;
            }
            const ReferenceProbes traced = renderer_.probe(sampling);
            note(traced.outcome);
            const std::size_t count = traced.probes.size() / runs_;
            trial.runs.assign(runs_, Image::blank(static_cast<int>(count), 1, traced.channels));
            for (std::size_t i = 0; i < traced.probes.size(); ++i) {
                Image& row = trial.runs[i / count];
                row.reliable.push_back(traced.probes[i].reliable ? 1 : 0);
                std::copy_n(traced.probes[i].radiance.begin(), traced.channels.size(),
                            &row.radiance[i % count * traced.channels.size()]);
                std::copy_n(traced.probes[i].std_error.begin(), traced.channels.size(),
                            &row.error[i % count * traced.channels.size()]);
            }
        }
        return trial;
    }

    double all_samples() const { return (2.0 * static_cast<double>(trials_.back().samples) - 2) * runs_; }

    Image pooled() const {
        const Image& first = trials_.front().runs.front();
        Image truth = Image::blank(first.width, first.height, first.channels);
        for (std::size_t i = 0; i < truth.radiance.size(); ++i) {
            double sum = 0;
            for (const Trial& trial : trials_) {
                for (const Image& run : trial.runs) sum += static_cast<double>(trial.samples) * run.radiance[i];
            }
            truth.radiance[i] = static_cast<float>(sum / all_samples());
        }
        return truth;
    }

    /// A run is part of the pooled mean, and so nearer to it than to the truth. A reference has noise of its own.
    ConvergenceStep measure(const Trial& trial, const Image& truth) const {
        const double kept = options_.reference ? 1 : 1 - static_cast<double>(trial.samples) / all_samples();
        const std::size_t channels = truth.channels.size();
        const std::vector<float> floors = of_probes_ ? std::vector(channels, 0.0F) : error_floors(truth, truth);
        std::vector<double> found(channels);
        std::vector<double> reported(channels);
        double judged = 0;
        double covered = 0;
        double unreliable = 0;
        for (const Image& run : trial.runs) {
            unreliable += static_cast<double>(run.unreliable_count());
            for (std::size_t i = 0; i < truth.radiance.size(); ++i) {
                const double scale = std::max(std::abs(truth.radiance[i]), floors[i % channels]);
                const double miss = square(double{run.radiance[i]} - truth.radiance[i]) / kept;
                if (scale == 0 || (miss == 0 && run.error[i] == 0)) continue;
                found[i % channels] += (miss - square(double{truth.error[i]})) / square(scale);
                reported[i % channels] += square(run.error[i] / scale);
                covered += miss <= 4 * (square(double{run.error[i]}) + square(double{truth.error[i]})) ? 1 : 0;
                ++judged;
            }
        }
        const auto worst = [&](const std::vector<double>& sums) {
            return std::sqrt(std::max(*std::max_element(sums.begin(), sums.end()), 0.0) /
                             static_cast<double>(truth.pixel_count() * runs_));
        };
        return {trial.samples,
                trial.seconds * time_scale_ / runs_,
                worst(found),
                worst(reported),
                judged > 0 ? covered / judged : 1,
                1 - unreliable / static_cast<double>(truth.pixel_count() * runs_)};
    }

    const ConvergeOptions& options_;
    bool of_probes_;
    int runs_;
    Scene studied_;
    double time_scale_;
    ReferenceRenderer renderer_;
    std::vector<Trial> trials_;
    double spent_ = 0;
    std::optional<double> deadline_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// By least squares. The first few counts say little where bright paths are rare, so they are left out if there are
/// more.
double fitted_slope(const std::vector<ConvergenceStep>& steps) {
    std::vector<std::pair<double, double>> points;
    for (std::size_t i = steps.size() / 4; i < steps.size(); ++i) {
        if (steps[i].error > 0)
            points.emplace_back(std::log(static_cast<double>(steps[i].samples)), std::log(steps[i].error));
    }
    double middle = 0;
    for (const auto& [x, y] : points) middle += x / static_cast<double>(points.size());
    double along = 0;
    double spread = 0;
    for (const auto& [x, y] : points) {
        along += (x - middle) * y;
        spread += square(x - middle);
    }
    return spread > 0 ? along / spread : 0;
}

}  // namespace

Convergence converge(const Scene& scene, const ConvergeOptions& options) {
    Convergence result{Study(scene, options).run()};
    const std::vector<ConvergenceStep>& steps = result.steps;
    result.slope = fitted_slope(steps);
    result.coverage = steps.back().coverage;
    result.wanted_error = options.sampling.error.value_or(usual_wanted_error);

    // A sample's variance, from the later half of the steps. The last one has the least overhead in its time.
    const std::size_t later = (steps.size() + 1) / 2;
    double variance = 0;
    for (auto step = steps.rbegin(); step != steps.rbegin() + static_cast<std::ptrdiff_t>(later); ++step) {
        variance += square(step->error) * static_cast<double>(step->samples) / static_cast<double>(later);
    }
    if (variance == 0)
        throw Error("the runs show no noise to study: the scene is exact, or no sample has found its light");
    const double seconds_per_sample = steps.back().seconds / static_cast<double>(steps.back().samples);
    result.efficiency = 1 / (variance * seconds_per_sample);
    result.samples_needed = std::ceil(variance / square(result.wanted_error));
    result.seconds_needed = result.samples_needed * seconds_per_sample;
    return result;
}

std::string to_json(const Convergence& convergence) {
    Json json = {{"slope", convergence.slope},
                 {"efficiency", convergence.efficiency},
                 {"coverage", convergence.coverage},
                 {"wanted_error", convergence.wanted_error},
                 {"samples_needed", convergence.samples_needed},
                 {"seconds_needed", convergence.seconds_needed}};
    for (const ConvergenceStep& step : convergence.steps) {
        json["steps"].push_back({{"samples", step.samples},
                                 {"seconds", step.seconds},
                                 {"error", step.error},
                                 {"reported_error", step.reported_error},
                                 {"coverage", step.coverage},
                                 {"reliable", step.reliable}});
    }
    return text_of(json);
}

std::string to_csv(const Convergence& convergence) {
    std::string text = "samples,seconds,error,reported_error,coverage,reliable\n";
    for (const ConvergenceStep& step : convergence.steps) {
        text += fmt::format("{},{:.6g},{:.6g},{:.6g},{:.4f},{:.4f}\n", step.samples, step.seconds, step.error,
                            step.reported_error, step.coverage, step.reliable);
    }
    return text;
}

}  // namespace airlight
