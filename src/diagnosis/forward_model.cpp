#include "diagnosis/forward_model.hpp"

#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "analysis/error_field.hpp"
#include "diagnosis/evidence.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr float most_factor = 4;

bool is_lamp(const LightSource& light) { return light.type != LightSource::Type::directional; }

Scene in_three_channels(Scene scene) {
    scene.spectrum.mode = Channels::Mode::rgb;
    return scene;
}

Scene scene_to_trace(const Theory& theory) {
    Scene scene = theory.scene;
    if (!theory.marching.has_scenery) {
        scene.meshes.clear();
        scene.fog.extinction_per_km = {};
        remove_clouds(scene);
        std::erase_if(scene.lights, is_lamp);
    }
    scene.render.layers = {"orders"};
    scene.render.layer_orders = 1;
    return scene;
}

/// The reference's ratio to the march is smooth where neither is, so neighbours that agree within noise are averaged.
Correction correction_to(const Image& reference, const Layer& truth, const Plane& marched, Plane& noise) {
    const std::size_t count = truth.values.size();
    Correction result{Plane(count, 1), Plane(count)};
    noise = Plane(count);
    const auto ratio_at = [&](std::size_t i) { return marched[i] > 0 ? truth.values[i] / marched[i] : HUGE_VALF; };
    for (std::size_t i = 0; i < count; ++i) {
        if (!(std::abs(ratio_at(i)) < most_factor)) {
            result.factor[i] = marched[i] > 0 ? most_factor : 1;
            result.added[i] = truth.values[i] - result.factor[i] * marched[i];
            noise[i] = truth.error[i];
            continue;
        }
        const auto [y, x] = std::div(static_cast<int>(i / reference.channels.size()), reference.width);
        float sum = 0;
        float variance = 0;
        float agreeing = 0;
        for (int row = std::max(y - 1, 0); row <= std::min(y + 1, reference.height - 1); ++row) {
            for (int column = std::max(x - 1, 0); column <= std::min(x + 1, reference.width - 1); ++column) {
                const std::size_t j = reference.index(column, row, i % reference.channels.size());
                const float error = truth.error[j] / marched[j];
                if (!(marched[j] > 0 &&
                      std::abs(ratio_at(j) - ratio_at(i)) <= 3 * (error + truth.error[i] / marched[i])))
                    continue;
                sum += ratio_at(j);
                variance += error * error;
                ++agreeing;
            }
        }
        result.factor[i] = sum / agreeing;
        noise[i] = std::sqrt(variance) / agreeing * marched[i];
    }
    return result;
}

}  // namespace

bool has_scenery(const Scene& scene) {
    return !scene.meshes.empty() || has_fog(scene) || has_clouds(scene) || std::ranges::any_of(scene.lights, is_lamp);
}

ForwardModel::ForwardModel(const Scene& scene, Sampling sampling)
    : sampling_(std::move(sampling)), own_lanes_(scene), plain_lanes_(in_three_channels(scene)) {
    const std::size_t count = own_lanes_.weights.size() * scene.camera.resolution[0] * scene.camera.resolution[1];
    const Plane zeros(count);
    const float higher_orders = scene.render.max_order.value_or(2) > 1 ? 1 : 0;
    neutral_ = {{},    {Plane(count, 1), zeros}, {Plane(count, higher_orders), zeros}, zeros, zeros,
                zeros, Plane(count, 1)};
}

void ForwardModel::calibrate(const Theory& theory) {
    ReferenceImage traced = ReferenceRenderer(scene_to_trace(theory)).render(sampling_);
    if (traced.outcome.stopped_by == Outcome::Stop::interrupt) throw Interrupted();
    Calibration& made = calibrations_.at(theory.marching.has_scenery ? 1 : 0).emplace(neutral_);
    made.reference = std::move(traced.image);

    const MarchedSky exact = march({theory.scene, {.has_scenery = theory.marching.has_scenery}});
    const std::vector<Layer>& orders = made.reference.layers;
    Plane single_noise;
    Plane multiple_noise;
    made.single = correction_to(made.reference, orders.at(1),
                                Plane::of(std::plus<>(), exact.air_single, exact.ground_single), single_noise);
    made.multiple = correction_to(made.reference, orders.at(2),
                                  Plane::of(std::plus<>(), exact.air_multiple, exact.ground_multiple), multiple_noise);
    const std::vector<float> floors = error_floors(made.reference, made.reference);
    for (std::size_t i = 0; i < orders[0].values.size(); ++i) {
        const bool off_sun = exact.off_rim[i] > 0 && exact.disc[i] == 0;
        (off_sun ? made.emitted : made.sun_flux)[i] = orders[0].values[i];
        made.noise[i] = std::hypot(single_noise[i], multiple_noise[i], off_sun ? orders[0].error[i] : 0.0F) /
                        (std::abs(made.reference.radiance[i]) + floors[i % floors.size()]);
        made.weight[i] = 1 / (1 + made.noise[i] / halving_noise);
    }
}

const Calibration& ForwardModel::calibration(const Theory& theory) const {
    const std::optional<Calibration>& made = calibrations_.at(theory.marching.has_scenery ? 1 : 0);
    return made ? *made : neutral_;
}

MarchedSky ForwardModel::march(const Theory& theory) const {
    const bool has_meshes = theory.marching.has_scenery && !theory.scene.meshes.empty();
    return {theory, lanes_for(theory.scene),
            has_meshes ? calibration(theory).reference.depth : std::span<const float>()};
}

Plane ForwardModel::composed(const Composition& how, const MarchedSky& marched, const Calibration& calibration) const {
    const auto order = [](const Correction& correction, const Plane& air, double air_scale, const Plane& ground,
                          double ground_scale, bool corrects_air) {
        const Packet of_air = static_cast<float>(air_scale);
        const Packet of_ground = static_cast<float>(ground_scale);
        return Plane::of(
            [&](const Packet& factor, const Packet& added, const Packet& in_air, const Packet& on_ground) {
                return of_air * ((corrects_air ? factor : 1) * in_air + added) + of_ground * factor * on_ground;
            },
            correction.factor, correction.added, air, ground);
    };
    const Packet disc_scale = how.has_disc ? 1 : 0;
    Plane sum = Plane::of(
        [&](const Packet& single, const Packet& multiple, const Packet& emitted, const Packet& disc) {
            return single + multiple + emitted + disc * disc_scale;
        },
        order(calibration.single, marched.air_single, how.single_scale, marched.ground_single, how.ground_scale, true),
        order(calibration.multiple, marched.air_multiple, how.multiple_scale, marched.ground_multiple,
              how.skylight_scale, !how.isotropic),
        calibration.emitted, marched.disc);
    const std::size_t channels = own_lanes_.weights.size();
    for (std::size_t c = 0; c < channels; ++c) {
        const auto gain = static_cast<float>(how.gains.at(channels == 3 ? c : 0));
        for (std::size_t i = c; gain != 1 && i < sum.size(); i += channels) sum[i] *= gain;
    }
    return sum;
}

Plane ForwardModel::radiance(const Theory& theory, const MarchedSky& marched) const {
    return composed(theory.composition, marched, calibration(theory));
}

Plane ForwardModel::rough_radiance(const Theory& theory) const {
    return composed(theory.composition, MarchedSky(theory, lanes_for(theory.scene), {}), neutral_);
}

}  // namespace airlight
