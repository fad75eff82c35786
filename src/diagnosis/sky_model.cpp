#include "diagnosis/sky_model.hpp"

#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr float most_factor = 4;
constexpr int fine_steps = 128;

bool is_lamp(const LightSource& light) { return light.type != LightSource::Type::directional; }

/// With a probe for each block.
Scene scene_to_trace(const Terms& terms, const SampledView& view) {
    const Theory theory = theory_of(terms, view.scene);
    Scene scene = theory.marching.has_scenery ? theory.scene : without_scenery(theory.scene);
    scene.render.layers = {"orders"};
    scene.render.layer_orders = 1;
    const View camera(scene.camera);
    for (std::size_t block = 0; block < view.grid.size(); ++block) {
        const auto [x, y] = view.grid.centre(block);
        const auto [p, d] = camera.ray(x, y);
        scene.probes.push_back({.position_m = {p.x, p.y, p.z},
                                .elevation_deg = std::atan2(d.z, std::hypot(d.x, d.y)) / radians(1),
                                .azimuth_deg = std::atan2(d.x, d.y) / radians(1)});
    }
    return scene;
}

struct Traced {
    Plane values;
    Plane errors;
};

/// The reference's ratio to the march is smooth where neither is, so neighbours that agree within noise are averaged.
/// The errors become those of the corrected light.
SkyModel::Correction correction_to(Traced& truth, const Plane& marched, const std::vector<SampledView>& views,
                                   std::size_t channels) {
    SkyModel::Correction result{Plane(marched.size(), 1), Plane(marched.size())};
    Plane errors = truth.errors;
    const auto ratio_at = [&](std::size_t i) { return marched[i] > 0 ? truth.values[i] / marched[i] : HUGE_VALF; };
    const auto error_at = [&](std::size_t i) { return truth.errors[i] / marched[i]; };
    std::size_t i = 0;
    for (const SampledView& view : views) {
        const std::size_t first = i;
        const std::size_t row = view.grid.lefts.size() * channels;
        for (const std::size_t end = first + view.grid.size() * channels; i < end; ++i) {
            if (!(std::abs(ratio_at(i)) < most_factor)) {
                result.factor[i] = marched[i] > 0 ? most_factor : 1;
                result.added[i] = truth.values[i] - result.factor[i] * marched[i];
                continue;
            }
            float sum = ratio_at(i);
            float variance = square(error_at(i));
            float count = 1;
            // Both of two opposite neighbours or neither, so that a slope does not shift the mean.
            for (const std::size_t stride : {channels, row, row - channels, row + channels}) {
                const std::size_t column = (i - first) % row;
                const bool at_side = stride != row && (column < channels || column + channels >= row);
                if (at_side || i < first + stride || i + stride >= end) continue;
                const float pair = ratio_at(i - stride) + ratio_at(i + stride);
                const float spread = square(error_at(i - stride)) + square(error_at(i + stride));
                if (!(square(pair - 2 * ratio_at(i)) < 9 * (spread + 4 * square(error_at(i)))) || !std::isfinite(pair))
                    continue;
                sum += pair;
                variance += spread;
                count += 2;
            }
            result.factor[i] = sum / count;
            errors[i] = std::sqrt(variance) / count * marched[i];
        }
    }
    truth.errors = errors;
    return result;
}

Plane single_of(const Light& light) { return Plane::of(std::plus<>(), light.air_single, light.ground_single); }
Plane multiple_of(const Light& light) {
    return Plane::of([](const Packet& a, const Packet& b, const Packet& c) { return a + b + c; }, light.air_multiple,
                     light.air_bounced, light.ground_multiple);
}

}  // namespace

bool has_scenery(const Scene& scene) {
    return !scene.meshes.empty() || has_fog(scene) || has_clouds(scene) || std::ranges::any_of(scene.lights, is_lamp);
}

Scene without_scenery(Scene scene) {
    scene.meshes.clear();
    scene.fog.extinction_per_km = {};
    remove_clouds(scene);
    std::erase_if(scene.lights, is_lamp);
    return scene;
}

bool SkyModel::calibrate(const Terms& terms) {
    const std::vector<SampledView>& views = marched_.views();
    const bool with_scenery = theory_of(terms, views.front().scene).marching.has_scenery;
    std::string physics = with_scenery ? "" : "bare";
    for (const SampledView& view : views) physics += to_toml(theory_of(terms, view.scene).scene);
    if (std::exchange(traced_, physics) == physics) return false;

    const Hypothesis exactly{.apply = [&](Theory& theory, const Hypothesis::Values&) {
        theory = {theory_of(terms, theory.scene).scene, {.has_scenery = with_scenery}};
    }};
    const MarchedLight usual = marched_.march({{&exactly, {}}}, nullptr);
    const MarchedLight fine = marched_.march({{&exactly, {}}}, &usual, fine_steps);
    const Plane none(usual.emitted.size());
    std::array orders = {Traced{none, none}, Traced{none, none}, Traced{none, none}};
    Plane floors = none;
    std::size_t i = 0;
    std::size_t channels = 0;
    for (const SampledView& view : views) {
        Sampling sampling = sampling_;
        if (sampling.seconds) *sampling.seconds /= static_cast<double>(views.size());
        const ReferenceProbes traced = ReferenceRenderer(scene_to_trace(terms, view)).probe(sampling);
        if (traced.outcome.stopped_by == Outcome::Stop::interrupt) throw Interrupted();
        channels = traced.channels.size();
        std::vector<float> lit;
        for (const ProbeValue& probe : traced.probes)
            lit.insert(lit.end(), probe.radiance.begin(), probe.radiance.end());
        const float black = 0.01F * quantile(lit, 0.9);
        for (const ProbeValue& probe : traced.probes) {
            for (std::size_t c = 0; c < channels; ++c, ++i) {
                floors[i] = static_cast<float>(std::abs(probe.radiance[c])) + black;
                for (std::size_t order = 0; order < orders.size(); ++order) {
                    orders.at(order).values[i] = probe.layers.at(order).values[c];
                    orders.at(order).errors[i] = probe.layers.at(order).error[c];
                }
            }
        }
    }
    const auto own_error = [](const Packet& coarse, const Packet& exact) {
        return where_positive(min(coarse, exact), min(max(ratio(coarse, exact), 0.5F), 2), 1);
    };
    calibrations_.at(with_scenery ? 1 : 0) = {correction_to(orders[1], single_of(usual), views, channels),
                                              correction_to(orders[2], multiple_of(usual), views, channels),
                                              orders[0].values, Plane::of(own_error, single_of(usual), single_of(fine)),
                                              Plane::of(own_error, multiple_of(usual), multiple_of(fine))};
    noise_ = Plane::of([](const Packet& a, const Packet& b, const Packet& c,
                          const Packet& level) { return ratio(sqrt(a * a + b * b + c * c), level); },
                       orders[0].errors, orders[1].errors, orders[2].errors, floors);
    return true;
}

std::shared_ptr<const Light> SkyModel::light(const Terms& terms, const Light* same_tables) const {
    const auto light =
        std::make_shared<MarchedLight>(marched_.march(terms, dynamic_cast<const MarchedLight*>(same_tables)));
    const Marching marching = theory_of(terms, marched_.views().front().scene).marching;
    const std::optional<Calibration>& made = calibrations_.at(marching.has_scenery ? 1 : 0);
    if (!made) return light;
    const auto scale = [](const Plane& factor, std::initializer_list<Plane*> planes) {
        for (Plane* plane : planes) *plane = Plane::of(std::multiplies<>(), *plane, factor);
    };
    light->emitted = made->emitted;
    scale(made->single.factor, {&light->air_single, &light->ground_single});
    scale(made->multiple.factor, {&light->ground_multiple});
    if (marching.orders == Marching::Orders::all)
        scale(made->multiple.factor, {&light->air_multiple, &light->air_bounced});
    if (marching.view.count > 0) {
        scale(made->own_single, {&light->air_single, &light->ground_single});
        if (marching.orders == Marching::Orders::all)
            scale(made->own_multiple, {&light->air_multiple, &light->air_bounced});
    }
    light->air_single.add(made->single.added, 1);
    if (marching.orders != Marching::Orders::single) light->air_multiple.add(made->multiple.added, 1);
    return light;
}

}  // namespace airlight
