#include <cmath>
#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight::cli {
namespace {

struct RenderOptions {
    std::string scene_file;
    std::vector<std::string> outputs;
    SceneOptions scene;
    RendererOptions renderer;
    std::optional<double> exposure;
    bool json = false;
};

std::string extension(const std::filesystem::path& file) { return lower_case(file.extension().string()); }

void check_outputs(const std::vector<std::string>& outputs) {
    if (outputs.empty()) throw Error("name an output, such as -o sky.exr or -o sky.png");
    for (const std::string& file : outputs) {
        if (extension(file) != ".exr" && extension(file) != ".png") {
            throw Error(fmt::format("cannot write {}: its name must end in .exr or .png", file));
        }
        check_writable(file);
    }
}

void write_outputs(const Image& image, const Scene& scene, const RenderOptions& options) {
    for (const std::string& file : options.outputs) {
        if (extension(file) == ".exr") {
            write_exr(image, file);
        } else {
            write_png(tone_map(image, automatic_exposure(image) *
                                          std::exp2(scene.camera.exposure_stops + options.exposure.value_or(0))),
                      file);
        }
    }
}

Json render_reference(const Scene& scene, const RenderOptions& options) {
    const ReferenceImage result = [&] {
        const ProgressLine line("rendering");
        return ReferenceRenderer(scene, options.renderer.estimator()).render(line.watch(options.renderer.sampling()));
    }();
    write_outputs(result.image, scene, options);
    if (!options.json) {
        fmt::print("{} × {}, {:.0f} samples a pixel in {:.1f} s\n", result.image.width, result.image.height,
                   result.outcome.mean_samples, result.outcome.seconds);
    }
    return report(result.outcome, "pixels");
}

Json render_realtime(const Scene& scene, const RenderOptions& options) {
    RealtimeRenderer renderer(options.renderer.device);
    const RealtimeImage result = renderer.render(scene);
    write_outputs(result.image, scene, options);
    if (!options.json) {
        fmt::print("{} × {} on {}\n", result.image.width, result.image.height, renderer.device_name());
        std::vector<std::vector<std::string>> rows = {{"pass", "ms"}};
        for (const PassTime& pass : result.report.passes)
            rows.push_back({pass.name, fmt::format("{:.3f}", pass.milliseconds)});
        print_table(rows);
    }
    Json json = report(result.report, renderer.device_name());
    json["distant_sky_light"] = result.distant_sky_light;
    return json;
}

Status run(const RenderOptions& options) {
    const Scene scene = options.scene.load(options.scene_file);
    if (const std::vector<std::uint64_t>& replay = options.renderer.replay; !replay.empty()) {
        const ReferenceRenderer renderer(scene, options.renderer.estimator());
        print_replay(channel_names(scene.spectrum),
                     renderer.replay_pixel(static_cast<int>(replay[0]), static_cast<int>(replay[1]), replay[2],
                                           options.renderer.sampling().seed),
                     options.json);
        return Status::done;
    }
    check_outputs(options.outputs);
    Json json = options.renderer.realtime() ? render_realtime(scene, options) : render_reference(scene, options);
    json["outputs"] = options.outputs;
    if (options.json) print_json(json);
    return Status::done;
}

}  // namespace

Command add_render(CLI::App& app) {
    const auto options = std::make_shared<RenderOptions>();
    CLI::App& command = *app.add_subcommand("render", "Render a scene's camera to an image");
    command.footer("Example:\n  airlight render scenes/sunset.toml --error 0.02 -o sunset.exr -o sunset.png");
    command.add_option("scene", options->scene_file, "The scene file")->required();
    command.add_option("-o,--output", options->outputs, ".exr holds the data, and .png is tone-mapped. It may repeat")
        ->type_name("FILE")
        ->allow_extra_args(false);
    options->renderer.add_method_to(command);
    options->renderer.add_to(command, 256);
    options->scene.add_to(command);
    add_number(command, "--exposure", options->exposure, -100, 100, "Stops to add to a PNG's automatic exposure");
    options->renderer.add_replay_to(command, "X,Y,SAMPLE");
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
