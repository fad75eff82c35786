#include "airlight/reference.hpp"

#include <array>
#include <cmath>
#include <mutex>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "airlight/error.hpp"
#include "files/output_file.hpp"
#include "geometry/scene_warnings.hpp"
#include "image/reliability.hpp"
#include "scene/provenance.hpp"
#include "tracer/film/checkpoint.hpp"
#include "tracer/film/pixel_sampler.hpp"
#include "tracer/film/scheduler.hpp"

namespace airlight {
namespace {

void check_above_ground(const Scene& scene, const Vec3& point, const std::string& key) {
    const Globe<double> globe(scene.planet.radius_km * metres_per_km);
    const double altitude = globe.altitude(point);
    // A point that is meant to lie on the ground far from the origin can only do so to rounding.
    if (altitude >= -1e-12 * length(point)) return;
    throw Error(
        fmt::format("{} is {:.6g} m below the ground, where the reference has no light to find", key, -altitude));
}

void check_sampling(const Sampling& sampling) {
    if (!sampling.spp && !sampling.error && !sampling.seconds) throw Error("give a limit on samples, error or time");
    if (sampling.spp == 0) throw Error("the number of samples must be at least 1");
    for (const std::optional<double>& limit : {sampling.error, sampling.seconds}) {
        if (limit && !(*limit > 0 && std::isfinite(*limit))) throw Error("a limit on error or time must be above 0");
    }
    if (sampling.threads < 0) throw Error("the number of threads must not be negative");
    const auto [index, count] = sampling.shard;
    if (index < 1 || index > count || count > Shard::most)
        throw Error(fmt::format("there is no shard {}/{}. They are counted from 1", index, count));
}

/// What a render is, as against how far it has got.
Metadata identity(const Scene& scene, const Sampling& sampling, Estimator estimator) {
    Metadata metadata = header_for(scene, "reference");
    metadata["estimator"] = estimator == Estimator::fast ? "fast" : "plain";
    metadata["seed"] = std::to_string(sampling.seed);  // as text, since a double cannot hold every seed
    metadata["sky"] = scene.render.sky == Transport::Sky::cached ? "cached: no aerial perspective" : "volume";
    if (sampling.shard.count > 1) metadata["shard"] = fmt::format("{}/{}", sampling.shard.index, sampling.shard.count);
    if (!scene.render.layers.empty())
        metadata["layers"] = fmt::format("{}", fmt::join(Layers(scene.render).names(), " "));
    return metadata;
}

void record(Metadata& metadata, const Sampling& sampling, const Outcome& outcome) {
    metadata["samples"] = outcome.mean_samples;
    metadata["stopped_by"] = to_string(outcome.stopped_by);
    metadata["unlit_pixels"] = static_cast<double>(outcome.unlit);
    if (sampling.spp) metadata["spp_limit"] = static_cast<double>(*sampling.spp);
    if (sampling.error) metadata["error_limit"] = *sampling.error;
    if (sampling.seconds) metadata["time_limit"] = *sampling.seconds;
}

std::vector<Layer> layers_of(const World& world, const Film& film, std::size_t first_pixel, std::size_t end_pixel) {
    const std::size_t channels = world.bands.channel_count();
    std::vector<Layer> layers;
    for (const std::string& name : world.layers.names()) {
        Layer& layer = layers.emplace_back(Layer{name});
        for (std::size_t pixel = first_pixel; pixel < end_pixel; ++pixel) {
            for (std::size_t c = layers.size() * channels; c < (layers.size() + 1) * channels; ++c) {
                layer.values.push_back(static_cast<float>(film.mean(pixel, c)));
                layer.error.push_back(static_cast<float>(film.standard_error(pixel, c)));
            }
        }
    }
    return layers;
}

}  // namespace

const char* to_string(Outcome::Stop stop) {
    return std::array{"samples", "error", "time", "interrupt"}.at(static_cast<std::size_t>(stop));
}

std::vector<std::string> warnings_of(const Outcome& outcome, std::string_view things) {
    std::vector<std::string> warnings = outcome.scene_warnings;
    if (outcome.stopped_by == Outcome::Stop::interrupt) {
        warnings.push_back(fmt::format("interrupted after {:.0f} samples{}", outcome.mean_samples,
                                       outcome.unreliable == 0 ? ". The error bars hold" : ""));
    }
    if (outcome.unlit > 0) {
        warnings.push_back(
            fmt::format("{} {} have seen no light yet, so their errors of 0 mean nothing", outcome.unlit, things));
    }
    if (outcome.unreliable > outcome.unlit) warnings.push_back(unreliable_warning(outcome.unreliable, things));
    if (outcome.short_of_error > 0 && outcome.stopped_by != Outcome::Stop::error) {
        warnings.push_back(fmt::format("{} {} have not reached the error asked for", outcome.short_of_error, things));
    }
    return warnings;
}

struct ReferenceRenderer::State {
    Scene scene;
    Estimator estimator;
    std::once_flag once;
    std::unique_ptr<World> built;

    /// Made at first need, so that its tables are baked on the threads that the caller allows.
    const World& world() {
        std::call_once(once, [&] { built = std::make_unique<World>(scene, estimator); });
        return *built;
    }

    /// Calls `work` with the world, on the threads that are allowed.
    template <class Work>
    auto on_threads(const Sampling& sampling, Work work) {
        check_sampling(sampling);
        const int cores = tbb::info::default_concurrency();
        const int threads = sampling.threads > 0 ? sampling.threads : cores;
        const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, std::max(threads, cores));
        return tbb::task_arena(threads).execute([&] { return work(world()); });
    }

    std::pair<Exposure, Outcome> measure(const Sensor& sensor, const Sampling& sampling, const Checkpointing& plan,
                                         const Metadata& header) {
        if (!plan.file.empty()) check_writable(plan.file);
        return on_threads(sampling, [&](const World& ready) {
            Exposure exposure = blank_exposure(ready, sensor);
            const Checkpoint checkpoint(plan.file, header);
            if (plan.resume && std::filesystem::exists(plan.file)) {
                checkpoint.load(exposure);
            } else if (plan.resume && std::filesystem::exists(plan.image)) {
                resume_from_image(plan.image, header, sampling.shard, ready.layers, exposure);
            }
            std::function<void()> save;
            if (!plan.file.empty()) save = [&] { checkpoint.save(exposure); };
            Outcome outcome = expose(ready, sensor, sampling, exposure, save, plan.interval_seconds);
            outcome.scene_warnings = warnings_of_scene(scene, ready.scenery.model());
            outcome.scene_warnings.insert(outcome.scene_warnings.end(), ready.warnings.begin(), ready.warnings.end());
            if (scene.render.refraction && !ready.refraction)
                outcome.scene_warnings.emplace_back(
                    "render.refraction does nothing, since no constituent has a refractivity");
            exposure.needed = std::vector<float>();
            return std::pair(std::move(exposure), outcome);
        });
    }

    std::vector<double> replay(const Sensor& sensor, std::size_t pixel, std::uint64_t sample, std::uint64_t seed) {
        PixelSampler sampler(world(), sensor, seed);
        const std::span<const double> value = sampler.sample(pixel, sample);
        return {value.begin(), value.begin() + world().bands.channel_count()};
    }
};

ReferenceRenderer::ReferenceRenderer(const Scene& scene, Estimator estimator) : state_(new State{scene, estimator}) {}

ReferenceRenderer::~ReferenceRenderer() = default;

void ReferenceRenderer::check_camera(const Scene& scene) {
    const View view(scene.camera);
    check_above_ground(scene, view.position, "camera.position_m");
    check_above_ground(scene, view.origin_nearest({0, 0, -scene.planet.radius_km * metres_per_km}),
                       "part of the view that camera.position_m and camera.width_m span");
}

ReferenceImage ReferenceRenderer::render(const Sampling& sampling, const Checkpointing& checkpointing) const {
    const Scene& scene = state_->scene;
    check_camera(scene);
    const Sensor sensor(scene.camera);
    const Metadata header = identity(scene, sampling, state_->estimator);
    auto [exposure, outcome] = state_->measure(sensor, sampling, checkpointing, header);
    const Film& film = exposure.film;

    Image image = Image::blank(sensor.columns(), sensor.rows(), channel_names(scene.spectrum));
    image.metadata = header;
    image.metadata["seconds"] = exposure.seconds;
    image.skewness = std::move(exposure.skewness);
    judge_reliability(image);
    record(image.metadata, sampling, outcome);
    image.layers = layers_of(state_->world(), film, 0, sensor.size());
    const std::size_t channels = image.channels.size();
    DirectView view(state_->world());
    for (std::size_t pixel = sampling.shard.index - 1; pixel < sensor.size(); pixel += sampling.shard.count) {
        for (std::size_t c = 0; c < channels; ++c) {
            image.radiance[pixel * channels + c] = static_cast<float>(film.mean(pixel, c));
            image.error[pixel * channels + c] = static_cast<float>(film.standard_error(pixel, c));
        }
        outcome.unreliable += image.is_reliable(pixel) ? 0 : 1;
        const std::optional<Ray> centre = sensor.ray(pixel, 0.5, 0.5);
        if (!centre) continue;
        if (const Hit first = view.first_hit(*centre); first.kind != Hit::Kind::space)
            image.depth[pixel] = static_cast<float>(first.distance);
    }
    derive_polarisation(image.radiance, image.layers);
    return {std::move(image), outcome};
}

ReferenceProbes ReferenceRenderer::probe(const Sampling& sampling) const {
    const Scene& scene = state_->scene;
    ReferenceProbes result{.channels = channel_names(scene.spectrum)};
    if (scene.probes.empty()) return result;
    for (std::size_t i = 0; i < scene.probes.size(); ++i) {
        check_above_ground(scene, to_vec3(scene.probes[i].position_m), fmt::format("probe[{}].position_m", i));
    }
    if (sampling.shard.count > 1) throw Error("only images have shards");
    const auto [exposure, outcome] = state_->measure(Sensor(scene.probes), sampling, {}, {});
    const Film& film = exposure.film;

    result.outcome = outcome;
    for (std::size_t i = 0; i < scene.probes.size(); ++i) {
        ProbeValue value{.name = scene.probes[i].name,
                         .samples = film.count(i),
                         .layers = layers_of(state_->world(), film, i, i + 1),
                         .reliable = exposure.skewness[i] <= most_reliable_skewness};
        result.outcome.unreliable += value.reliable ? 0 : 1;
        for (std::size_t c = 0; c < result.channels.size(); ++c) {
            value.radiance.push_back(film.mean(i, c));
            value.std_error.push_back(film.standard_error(i, c));
        }
        derive_polarisation(std::vector<float>(value.radiance.begin(), value.radiance.end()), value.layers);
        result.probes.push_back(std::move(value));
    }
    return result;
}

std::vector<double> ReferenceRenderer::replay_pixel(int x, int y, std::uint64_t sample, std::uint64_t seed) const {
    check_camera(state_->scene);
    const Sensor sensor(state_->scene.camera);
    if (x < 0 || y < 0 || x >= sensor.columns() || y >= sensor.rows()) {
        throw Error(fmt::format("the image has no pixel ({}, {})", x, y));
    }
    return state_->replay(sensor, static_cast<std::size_t>(y) * sensor.columns() + x, sample, seed);
}

std::vector<double> ReferenceRenderer::replay_probe(std::size_t probe, std::uint64_t sample, std::uint64_t seed) const {
    if (probe >= state_->scene.probes.size())
        throw Error(fmt::format("the scene has no probe {}, counted from 0", probe));
    return state_->replay(Sensor(state_->scene.probes), probe, sample, seed);
}

}  // namespace airlight
