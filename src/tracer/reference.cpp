#include "airlight/reference.hpp"

#include <array>
#include <chrono>
#include <cmath>
#include <mutex>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "airlight/error.hpp"
#include "clouds/cloud_field.hpp"
#include "files/output_file.hpp"
#include "geometry/scene_warnings.hpp"
#include "image/panorama.hpp"
#include "image/reliability.hpp"
#include "scene/contents.hpp"
#include "scene/provenance.hpp"
#include "scene/writing/writer.hpp"
#include "tracer/film/developing.hpp"
#include "tracer/film/pixel_sampler.hpp"
#include "tracer/film/saved_work.hpp"
#include "tracer/film/scheduler.hpp"
#include "tracer/revisions.hpp"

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

/// Its bias is in no error bar, however many samples are taken.
bool is_cached(const Scene& scene) {
    return scene.render.sky == Transport::Sky::cached && !scene.atmosphere.constituents.empty();
}

/// What a render is, as against how far it has got.
Metadata identity(const Scene& scene, const Sampling& sampling, const World& world) {
    Metadata metadata = reference_header(scene, world.scenery.model());
    metadata["estimator"] = world.estimator == Estimator::fast ? "fast" : "plain";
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
    if (outcome.unsampled > 0) metadata["unsampled_pixels"] = static_cast<double>(outcome.unsampled);
    if (sampling.spp) metadata["spp_limit"] = static_cast<double>(*sampling.spp);
    if (sampling.error) metadata["error_limit"] = *sampling.error;
    if (sampling.seconds) metadata["time_limit"] = *sampling.seconds;
}

/// The most that a pixel takes at one time: its film, and either its pilot or its image, which is then encoded.
double bytes_per_pixel(const Scene& scene) {
    const auto channels = static_cast<double>(channel_names(scene.spectrum).size());
    const double values = channels * static_cast<double>(Layers(scene.render).values().size());
    const double film = sizeof(std::uint64_t) + sizeof(Moments) * values + sizeof(float) * channels;
    return film + sizeof(float) * (2 * values + 4);
}

/// A time limit leaves room for this. The rate is that of two cores and an ordinary disk.
double seconds_to_save(const Scene& scene) {
    constexpr double bytes_per_second = 150e6;
    return bytes_per_pixel(scene) * scene.camera.resolution[0] * scene.camera.resolution[1] / bytes_per_second;
}

/// `of_files` is what the environment's image and the clouds' grids hold that is left out.
std::vector<std::string> all_warnings(const Scene& scene, const Model* model,
                                      const std::vector<std::string>& of_files) {
    std::vector<std::string> warnings = warnings_of_scene(scene, model);
    warnings.insert(warnings.end(), of_files.begin(), of_files.end());
    if (scene.render.refraction && !refracts(scene))
        warnings.emplace_back("render.refraction does nothing, since no constituent has a refractivity");
    return warnings;
}

}  // namespace

const char* to_string(Outcome::Stop stop) {
    return std::array{"samples", "error", "time", "interrupt"}.at(static_cast<std::size_t>(stop));
}

std::vector<std::string> warnings_of(const Outcome& outcome, std::string_view things) {
    std::vector<std::string> warnings = outcome.scene_warnings;
    if (outcome.stopped_by == Outcome::Stop::interrupt) {
        warnings.push_back(fmt::format("interrupted after {:.{}f} samples{}", outcome.mean_samples,
                                       outcome.mean_samples < 1 ? 2 : 0,
                                       outcome.unreliable == 0 ? ". The error bars hold" : ""));
    }
    if (!outcome.checkpoint_warning.empty()) warnings.push_back(outcome.checkpoint_warning);
    if (outcome.unsampled > 0)
        warnings.push_back(
            fmt::format("{} {} have had no sample yet, and hold no value of their own", outcome.unsampled, things));
    if (outcome.unlit > 0) {
        warnings.push_back(
            fmt::format("{} {} have seen no light yet, so their errors of 0 mean nothing", outcome.unlit, things));
    }
    if (outcome.is_cached) {
        warnings.emplace_back("the cached sky may be wrong by tens of percent, so no error bar is reliable");
    } else if (outcome.unreliable > outcome.unlit + outcome.unsampled) {
        warnings.push_back(unreliable_warning(outcome.unreliable, things));
    }
    if (outcome.short_of_error > 0 && outcome.stopped_by != Outcome::Stop::error) {
        warnings.push_back(fmt::format("{} {} have not reached the error asked for", outcome.short_of_error, things));
    }
    return warnings;
}

struct ReferenceRenderer::State {
    Scene scene;
    Estimator estimator;
    std::mutex building;
    std::unique_ptr<World> built;

    /// Made at first need, so that its tables are baked on the threads that the caller allows.
    const World& world(const Sampling& limits = {}) {
        const std::scoped_lock lock(building);
        if (!built) built = std::make_unique<World>(scene, estimator, limits);
        return *built;
    }

    /// Samples on the threads that are allowed, and returns what `develop` makes of the exposure, the outcome and the
    /// header.
    template <class Develop>
    auto measure(const Sensor& sensor, const Sampling& sampling, const Checkpointing& plan, Develop develop) {
        const auto start = std::chrono::steady_clock::now();
        check_sampling(sampling);
        if (!plan.file.empty()) check_writable(plan.file);
        const int cores = tbb::info::default_concurrency();
        const int threads = sampling.threads > 0 ? sampling.threads : cores;
        const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, std::max(threads, cores));
        return tbb::task_arena(threads).execute([&] {
            const World& ready = world(sampling);
            const Metadata header = sensor.is_image() ? identity(scene, sampling, ready) : Metadata();
            SavedWork saved(plan, header, sampling.shard);
            Exposure exposure = blank_exposure(ready, sensor);
            saved.resume(ready.layers, exposure);
            SaveExposure save;
            if (!plan.file.empty()) save = [&](bool reached_limit) { saved.save(exposure, reached_limit); };
            const double spent = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() +
                                 (sensor.is_image() ? seconds_to_save(scene) : 0);
            Outcome outcome = expose(ready, sensor, sampling, exposure, spent, save, plan.interval_seconds);
            if (is_cached(scene)) std::ranges::fill(exposure.skewness, 1.0F);
            outcome.is_cached = is_cached(scene);
            outcome.checkpoint_warning = saved.warning();
            outcome.scene_warnings = all_warnings(scene, ready.scenery.model(), ready.warnings);
            return develop(ready, exposure, outcome, header);
        });
    }

    std::vector<double> replay(const Sensor& sensor, std::size_t pixel, std::uint64_t sample, std::uint64_t seed) {
        PixelSampler sampler(world(), sensor, seed);
        const std::span<const double> value = sampler.sample(std::array{SampleId{pixel, sample}});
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

std::vector<std::string> ReferenceRenderer::scene_warnings(const Scene& scene) {
    std::vector<std::string> of_files;
    if (!scene.environment.image.empty())
        of_files = read_panorama(scene.environment.image, CubeGuess::if_plain).warnings;
    for (const Clouds* layer : cloud_layers(scene)) {
        if (layer->shape == Clouds::Shape::grid)
            std::ranges::copy(kept_field(*layer)->warnings, std::back_inserter(of_files));
    }
    const Model model = load_model(scene);
    return all_warnings(scene, &model, of_files);
}

ReferenceImage ReferenceRenderer::render(const Sampling& sampling, const Checkpointing& checkpointing) const {
    const Scene& scene = state_->scene;
    check_camera(scene);
    check_image_memory(scene, bytes_per_pixel(scene));
    const ProtectedInputs inputs(paths_in(scene));
    const Sensor sensor(scene.camera);
    const auto develop = [&](const World& world, Exposure& exposure, Outcome outcome, const Metadata& header) {
        Image image = develop_image(world, sensor, sampling.shard, channel_names(scene.spectrum), exposure);
        for (std::size_t pixel = sampling.shard.index - 1; pixel < sensor.size(); pixel += sampling.shard.count)
            outcome.unreliable += image.is_reliable(pixel) ? 0 : 1;
        image.metadata = header;
        image.metadata["seconds"] = exposure.seconds;
        record(image.metadata, sampling, outcome);
        return ReferenceImage{std::move(image), outcome};
    };
    return state_->measure(sensor, sampling, checkpointing, develop);
}

ReferenceProbes ReferenceRenderer::probe(const Sampling& sampling) const {
    const Scene& scene = state_->scene;
    if (scene.probes.empty()) return {.channels = channel_names(scene.spectrum)};
    for (std::size_t i = 0; i < scene.probes.size(); ++i) {
        check_above_ground(scene, to_vec3(scene.probes[i].position_m), fmt::format("probe[{}].position_m", i));
    }
    if (sampling.shard.count > 1) throw Error("only images have shards");
    const auto develop = [&](const World& world, const Exposure& exposure, const Outcome& outcome,
                             const Metadata& /*header*/) {
        ReferenceProbes result{.channels = channel_names(scene.spectrum), .outcome = outcome};
        for (std::size_t i = 0; i < scene.probes.size(); ++i) {
            ProbeValue& value = result.probes.emplace_back(develop_probe(world, exposure, i));
            value.name = scene.probes[i].name;
            result.outcome.unreliable += value.reliable ? 0 : 1;
        }
        return result;
    };
    return state_->measure(Sensor(scene.probes), sampling, {}, develop);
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
