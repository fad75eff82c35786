#include "airlight/explain.hpp"

#include <algorithm>
#include <functional>
#include <valarray>

#include "airlight/error.hpp"
#include "analysis/capture.hpp"
#include "analysis/error_field.hpp"
#include "scene/contents.hpp"
#include "suite/true_tables.hpp"

namespace airlight {
namespace {

/// Errors are taken over blocks, this many to the image's width, which averages most of the tables' noise away.
constexpr int blocks_across = 16;

/// An image as fractions of the reference, block by block.
using Shades = std::valarray<double>;

double mean_size(const Shades& errors) { return std::abs(errors).sum() / static_cast<double>(errors.size()); }

template <std::size_t Count>
void enlarge(std::array<int, Count>& size, int factor, int most) {
    for (int& side : size) side = std::max(side, std::min(side * factor, most));
}

void multiply(std::initializer_list<int*> counts, int factor) {
    for (int* count : counts) *count = std::max(*count, std::min(*count * factor, 512));
}

/// A pass, the tables that it makes, and how to give it more steps or more texels.
struct Stage {
    std::string name;
    std::vector<std::string> tables;
    std::function<void(RealtimeSettings&)> more_steps;
    std::function<void(RealtimeSettings&)> more_texels;
};

std::vector<Stage> own_stages() {
    using S = RealtimeSettings;
    return {{"transmittance",
             {"transmittance"},
             [](S& s) { multiply({&s.transmittance_steps}, 8); },
             [](S& s) { enlarge(s.transmittance_size, 4, 1024); }},
            {"multiple scattering",
             {"multiple scattering", "ground light"},
             [](S& s) {
                 multiply({&s.multiple_scattering_steps, &s.multiple_scattering_directions}, 3);
             },
             [](S& s) { enlarge(s.multiple_scattering_size, 3, 128); }},
            {"sky view",
             {"sky view"},
             [](S& s) {
                 multiply({&s.min_steps, &s.max_steps}, 8);
             },
             [](S& s) { enlarge(s.sky_view_size, 3, 1024); }},
            {"aerial perspective",
             {"aerial perspective"},
             [](S& s) { multiply({&s.aerial_steps}, 8); },
             [](S& s) { enlarge(s.aerial_size, 3, 128); }},
            {"composite",
             {},
             [](S& s) {
                 multiply(
                     {&s.min_steps, &s.max_steps, &s.shaft_steps, &s.fog_steps, &s.lamp_steps, &s.clouds.air_steps}, 4);
                 s.clouds.step_scale /= 2;
                 s.clouds.max_steps = std::min(2 * s.clouds.max_steps, 4096);
             },
             [](S& s) { s.pixel_samples = std::max(s.pixel_samples, 3); }}};
}

/// A user's pass cannot be given more steps, so their error counts as its method's.
std::vector<Stage> stages_of(const Scene& scene) {
    if (!uses_own_shader(scene)) return own_stages();
    std::vector<Stage> stages;
    for (const ShaderPass& pass : scene.realtime.shader.passes) {
        const auto more_texels = [index = stages.size()](RealtimeSettings& s) {
            enlarge(s.shader.passes[index].size, 3, 512);
        };
        stages.push_back({pass.name, {pass.name}, {}, more_texels});
    }
    stages.push_back({"sky"});
    return stages;
}

class Explainer {
public:
    Explainer(const Scene& scene, const Image& reference, RealtimeRenderer& renderer, RealtimeRenderer* baseline,
              const Sampling& sampling)
        : scene_(scene),
          side_(std::max(reference.width / blocks_across, 1)),
          reference_(shrunk(reference, side_)),
          scales_(error_scales(reference_, reference_)),
          renderer_(renderer),
          baseline_(baseline),
          truth_(scene, renderer.describe_tables(scene), sampling),
          drawn_(draw(renderer_, placed_)),
          drawn_by_baseline_(baseline_ != nullptr ? draw(*baseline_, placed_) : Shades()),
          left_to_resolution_(0.0, drawn_.size()) {}

    Explanation run() {
        Explanation result{mean_size(drawn_ - shades_of(reference_))};
        for (const Stage& stage : stages_of(scene_)) {
            if (stage.tables.empty() || truth_.values.contains(stage.tables.front()))
                result.passes.push_back(measure(stage));
        }
        const auto guilt = [](const PassError& pass) { return pass.change.value_or(pass.added); };
        result.suspect =
            std::max_element(result.passes.begin(), result.passes.end(), [&](const PassError& a, const PassError& b) {
                return guilt(a) < guilt(b);
            })->name;
        return result;
    }

private:
    Shades shades_of(const Image& small) const {
        Shades shades(scales_.size());
        for (std::size_t i = 0; i < scales_.size(); ++i) shades[i] = double{small.radiance[i]} / scales_[i];
        return shades;
    }

    Shades draw(RealtimeRenderer& renderer, const TableValues& tables,
                const std::function<void(RealtimeSettings&)>& change = {}) const {
        Scene scene = scene_;
        if (change) change(scene.realtime);
        return shades_of(shrunk(renderer.render(scene, tables).image, side_));
    }

    /// True values leave a table's own coarseness in the image, so that is added here and taken off the composite.
    PassError measure(const Stage& stage) {
        const Shades steps = drawn_ - draw(renderer_, placed_, stage.more_steps);
        Shades resolution = drawn_ - draw(renderer_, placed_, stage.more_texels);
        // A user's pass may have its size written into it, and then a larger table only does harm.
        const Shades error = drawn_ - shades_of(reference_);
        if (uses_own_shader(scene_) && mean_size(error - resolution) > mean_size(error)) resolution = 0;
        TableValues jittered = placed_;
        for (const std::string& table : stage.tables) {
            placed_[table] = truth_.values.at(table);
            jittered[table] = truth_.jittered.at(table);
        }
        const bool last = stage.tables.empty();
        const Shades after = last ? shades_of(reference_) : draw(renderer_, placed_);
        const Shades added = drawn_ - after + (last ? Shades(-left_to_resolution_) : resolution);
        PassError pass{stage.name, mean_size(added), mean_size(resolution), mean_size(steps),
                       mean_size(added - resolution - steps)};
        pass.noise =
            last ? mean_size(shades_of({.radiance = reference_.error})) : mean_size(draw(renderer_, jittered) - after);
        pass.cause = std::max({std::pair(pass.resolution, "resolution"), std::pair(pass.steps, "steps"),
                               std::pair(pass.method, "method"), std::pair(1.5 * pass.noise, "noise")})
                         .second;
        if (baseline_ != nullptr) {
            const Shades baseline_after = last ? after : draw(*baseline_, placed_);
            // True values in a table wipe out any bug in the pass that makes it, and none in a later pass.
            pass.change = std::max(mean_size(drawn_ - drawn_by_baseline_) - mean_size(after - baseline_after), 0.0);
            drawn_by_baseline_ = baseline_after;
        }
        left_to_resolution_ += resolution;
        drawn_ = after;
        return pass;
    }

    const Scene& scene_;
    int side_;
    Image reference_;
    std::vector<float> scales_;
    RealtimeRenderer& renderer_;
    RealtimeRenderer* baseline_;
    TrueTables truth_;
    TableValues placed_;  ///< The true tables so far
    Shades drawn_;        ///< With those
    Shades drawn_by_baseline_;
    Shades left_to_resolution_;
};

}  // namespace

Explanation explain(const Scene& scene, const Image& reference, RealtimeRenderer& renderer, const Sampling& sampling,
                    RealtimeRenderer* baseline) {
    if (!scene.environment.image.empty())
        throw Error("the tables of a scene with an image of the environment cannot be traced");
    if (scene.camera.resolution != std::array{reference.width, reference.height})
        throw Error("the reference is not of the camera's size");
    Scene in_rgb = scene;  // as its tables are
    if (scene.realtime.colour == RealtimeSettings::Colour::three_wavelengths)
        in_rgb.realtime.colour = RealtimeSettings::Colour::rgb;
    return Explainer(in_rgb, reference, renderer, baseline, sampling).run();
}

}  // namespace airlight
