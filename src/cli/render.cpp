#include <algorithm>
#include <memory>
#include <set>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight::cli {
namespace {

struct RenderOptions {
    std::string scene_file;
    std::vector<std::string> outputs;
    std::vector<std::string> degree_pictures;
    std::vector<std::string> angle_pictures;
    SceneOptions scene;
    RendererOptions renderer;
    std::optional<double> exposure;
    std::optional<double> interval;
    std::optional<std::uint64_t> frames;
    bool resume = false;
    bool no_checkpoint = false;
    bool json = false;
};

/// The checkpoint lies beside the first EXR. A picture alone keeps its own only until it is finished, unless one is
/// asked for.
Checkpointing checkpointing(const RenderOptions& options) {
    const auto exr = std::find_if(options.outputs.begin(), options.outputs.end(),
                                  [](const std::string& file) { return ending_of(file) == ".exr"; });
    const bool has_exr = exr != options.outputs.end();
    if (options.no_checkpoint) return {};
    Checkpointing plan{.file = (has_exr ? *exr : options.outputs.front()) + ".checkpoint",
                       .resume = options.resume,
                       .temporary = !has_exr && !options.resume && !options.interval};
    plan.interval_seconds = options.interval.value_or(plan.interval_seconds);
    if (has_exr) plan.image = *exr;
    return plan;
}

/// The figures are printed for the last frame, which is this one if a signal has come.
Json render_reference(const Scene& scene, const RenderOptions& options, bool is_last) {
    SignalHold hold(SignalHold::From::later);
    const ReferenceImage result = [&] {
        const ProgressLine line("rendering");
        return ReferenceRenderer(scene, options.renderer.estimator())
            .render(holding_signals(line.watch(options.renderer.sampling()), hold), checkpointing(options));
    }();
    const std::vector<std::string> written =
        write_images(result.image, options.outputs, scene.camera.exposure_stops + options.exposure.value_or(0));
    write_images(result.image, options.degree_pictures,
                 [&] { return polarisation_picture(result.image, Polarisation::degree); });
    write_images(result.image, options.angle_pictures,
                 [&] { return polarisation_picture(result.image, Polarisation::angle); });
    if ((interrupted() || is_last) && !options.json) {
        print_out("{} × {}, {:.{}f} samples a pixel in {:.1f} s\n", result.image.width, result.image.height,
                  result.outcome.mean_samples, result.outcome.mean_samples < 1 ? 2 : 0, result.outcome.seconds);
    }
    Json json = report(result.outcome, "pixels");
    if (options.renderer.counters) json["counters"] = report_counters(result.outcome, options.json);
    json["outputs"] = written;
    return json;
}

Json render_realtime(const Scene& scene, const RenderOptions& options, bool is_last,
                     std::optional<RealtimeRenderer>& opened) {
    if (options.resume || options.renderer.sampling().shard.count > 1)
        throw Error("--resume and --shard are for the reference alone");
    RealtimeRenderer& renderer = opened ? *opened : opened.emplace(options.renderer.device);
    const RealtimeImage result = options.frames ? renderer.render_next(scene) : renderer.render(scene);
    write_images(result.image, options.outputs, scene.camera.exposure_stops + options.exposure.value_or(0));
    if (is_last && !options.json) {
        print_out("{} × {} on {}\n", result.image.width, result.image.height, renderer.device_name());
        std::vector<std::vector<std::string>> rows = {{"pass", "ms"}};
        for (const PassTime& pass : result.report.passes)
            rows.push_back({pass.name, fmt::format("{:.3f}", pass.milliseconds)});
        print_table(rows);
    }
    Json json = report(result.report, renderer.device_name());
    json["distant_sky_light"] = result.distant_sky_light;
    json["outputs"] = options.outputs;
    return json;
}

RenderOptions options_of_frame(RenderOptions options, int frame) {
    if (!options.frames) return options;
    for (std::vector<std::string>* files : {&options.outputs, &options.degree_pictures, &options.angle_pictures})
        *files = outputs_of_frame(*files, frame, static_cast<int>(*options.frames));
    return options;
}

/// Going on from an image adds to it, so there it may be both the scene and the output.
std::vector<std::filesystem::path> inputs_of(const Scene& scene, const RenderOptions& options) {
    std::vector<std::filesystem::path> files = input_files(scene);
    std::error_code ignored;
    if (options.resume && equivalent(checkpointing(options).image, options.scene_file, ignored))
        std::erase(files, std::filesystem::absolute(options.scene_file));
    return files;
}

void check_frame(const Scene& scene, const RenderOptions& options) {
    check_outputs(options.outputs, {".exr", ".png"});
    for (const auto& pictures : {options.degree_pictures, options.angle_pictures}) {
        check_outputs(pictures, {".png"});
        if (!pictures.empty() && (!scene.render.polarisation || options.renderer.realtime()))
            throw Error("--degree and --angle need the reference, with render.polarisation = true");
    }
    std::set<std::filesystem::path> places;
    for (const auto& files : {options.outputs, options.degree_pictures, options.angle_pictures}) {
        for (const std::string& file : std::set(files.begin(), files.end())) {
            if (!places.insert(weakly_canonical(std::filesystem::absolute(file))).second)
                throw Error(fmt::format("{} is named for two outputs", file));
        }
    }
}

/// A point's values go before each file's ending.
RenderOptions options_of_point(RenderOptions options, const SweepPoint& point) {
    for (std::vector<std::string>* files : {&options.outputs, &options.degree_pictures, &options.angle_pictures}) {
        for (std::string& file : *files) file.insert(file.size() - ending_of(file).size(), point.suffix);
    }
    return options;
}

int frames_of(const RenderOptions& options) { return static_cast<int>(options.frames.value_or(1)); }

void check_frames(const Scene& scene, const RenderOptions& options) {
    const ProtectedInputs inputs(inputs_of(scene, options));
    for (int frame = frames_of(options) - 1; frame >= 0; --frame) check_frame(scene, options_of_frame(options, frame));
    scene_at_frame(scene, frames_of(options) - 1);  // to refuse at once a motion that leaves a key's range
}

Json render_frames(const Scene& scene, const RenderOptions& options, std::optional<RealtimeRenderer>& gpu) {
    const ProtectedInputs inputs(inputs_of(scene, options));
    Json json;
    Json written = Json::array();
    for (int frame = 0; frame < frames_of(options) && !interrupted(); ++frame) {
        const RenderOptions one = options_of_frame(options, frame);
        if (one.outputs.empty() && !options.renderer.realtime()) continue;
        const Scene moved = scene_at_frame(scene, frame);
        const bool is_last = frame + 1 == frames_of(options);
        json = options.renderer.realtime() ? render_realtime(moved, one, is_last, gpu)
                                           : render_reference(moved, one, is_last);
        for (const Json& file : json["outputs"]) written.push_back(file);
    }
    json["outputs"] = written;
    return json;
}

Status run(const RenderOptions& options) {
    const std::vector<SweepPoint> points = options.scene.points();
    const Scene first = options.scene.load(options.scene_file, points.front());
    if (const std::vector<std::uint64_t>& replay = options.renderer.replay; !replay.empty()) {
        const ReferenceRenderer renderer(first, options.renderer.estimator());
        print_replay(channel_names(first.spectrum),
                     renderer.replay_pixel(static_cast<int>(replay[0]), static_cast<int>(replay[1]), replay[2],
                                           options.renderer.sampling().seed),
                     options.json);
        return Status::done;
    }
    if (options.outputs.empty()) throw Error("name an output, such as -o sky.exr or -o sky.png");
    const auto scene_at = [&](std::size_t i) {
        return i == 0 ? first : options.scene.load(options.scene_file, points[i]);
    };
    for (std::size_t i = 0; i < points.size(); ++i) check_frames(scene_at(i), options_of_point(options, points[i]));
    std::optional<RealtimeRenderer> gpu;
    SweepOutput output(options.json);
    for (std::size_t i = 0; i < points.size() && !interrupted(); ++i) {
        output.begin(points[i]);
        output.add(points[i], render_frames(scene_at(i), options_of_point(options, points[i]), gpu));
    }
    output.finish();
    return Status::done;
}

}  // namespace

Command add_render(CLI::App& app) {
    const auto options = std::make_shared<RenderOptions>();
    CLI::App& command = *app.add_subcommand("render", "Render a scene's camera to an image");
    command.footer("Example:\n  airlight render scenes/sunset.toml --error 0.02 -o sunset.exr -o sunset.png");
    command.add_option("scene", options->scene_file, "The scene file")->required();
    add_outputs(command, options->outputs, ".exr holds the data, and .png is tone-mapped");
    command.add_option("--degree", options->degree_pictures, "A picture of the degree of polarisation")
        ->type_name("FILE.png")
        ->allow_extra_args(false);
    command.add_option("--angle", options->angle_pictures, "And one of its angle")
        ->type_name("FILE.png")
        ->allow_extra_args(false);
    options->renderer.add_method_to(command);
    options->renderer.add_to(command, 256);
    options->scene.add_to(command);
    add_number(command, "--exposure", options->exposure, -100, 100, "Stops to add to a PNG's automatic exposure");
    add_count(command, "--frames", options->frames, 1, 1000000,
              "A sequence, moved by [motion] and the wind. An output with #### in its name is written for every frame, "
              "and any other for the last");
    options->renderer.add_shard_to(command);
    command.add_flag("--resume", options->resume, "Go on from the output's checkpoint, if it has one");
    add_number(command, "--checkpoint-every", options->interval, 0.01, 1e12,
               "Seconds between checkpoints (10, or more if they are slow to write)");
    command.add_flag("--no-checkpoint", options->no_checkpoint, "Write no OUTPUT.checkpoint")->excludes("--resume");
    options->renderer.add_counters_to(command);
    options->renderer.add_replay_to(command, "X,Y,SAMPLE");
    options->scene.add_sweep_to(command);
    command.get_option("--sweep")->excludes("--replay");
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
