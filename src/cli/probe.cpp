#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight::cli {
namespace {

struct ProbeOptions {
    std::string scene_file;
    SceneOptions scene;
    RendererOptions renderer;
    bool json = false;
};

std::string with_error(double value, double error) { return fmt::format("{:#.5g} ± {:.2g}", value, error); }

struct Probed {
    std::vector<std::string> channels;
    std::vector<ProbeValue> probes;
    Json run;
};

Json json_of(const Probed& probed) {
    Json json = {{"channels", probed.channels}};
    json.update(probed.run);
    for (const ProbeValue& probe : probed.probes) {
        json["probes"].push_back({{"name", probe.name},
                                  {"radiance", probe.radiance},
                                  {"std_error", probe.std_error},
                                  {"samples", probe.samples},
                                  {"reliable", probe.reliable}});
        for (const Layer& layer : probe.layers) {
            json["probes"].back()["layers"][layer.name] = {{"values", layer.values}, {"std_error", layer.error}};
            if (layer.name.find("stokes") != std::string::npos || layer.name.find("polarisation") != std::string::npos)
                json["probes"].back()[layer.name] = layer.values;
        }
    }
    return json;
}

void print_probes(const std::vector<std::string>& channels, const std::vector<ProbeValue>& probes) {
    std::vector<std::vector<std::string>> rows = {{"probe"}};
    rows[0].insert(rows[0].end(), channels.begin(), channels.end());
    rows[0].emplace_back("samples");
    for (const ProbeValue& probe : probes) {
        std::vector<std::string>& row = rows.emplace_back(1, probe.name);
        for (std::size_t c = 0; c < channels.size(); ++c) {
            row.push_back(with_error(probe.radiance[c], probe.std_error[c]));
        }
        row.push_back(std::to_string(probe.samples) + (probe.reliable ? "" : ", unreliable"));
        for (const Layer& layer : probe.layers) {
            std::vector<std::string>& part = rows.emplace_back(1, "  " + layer.name);
            for (std::size_t c = 0; c < channels.size(); ++c)
                part.push_back(with_error(layer.values[c], layer.error[c]));
        }
    }
    print_table(rows);
}

Probed probed(const Scene& scene, const ProbeOptions& options, std::optional<RealtimeRenderer>& gpu) {
    if (options.renderer.realtime()) {
        RealtimeRenderer& renderer = gpu ? *gpu : gpu.emplace(options.renderer.device);
        const RealtimeProbes result = renderer.probe(scene);
        return {result.channels, result.probes, report(result.report, renderer.device_name())};
    }
    SignalHold hold(SignalHold::From::later);
    const ReferenceProbes result =
        ReferenceRenderer(scene, options.renderer.estimator())
            .probe(holding_signals(ProgressLine("probing").watch(options.renderer.sampling()), hold));
    Json json = report(result.outcome, "probes");
    if (options.renderer.counters) json["counters"] = report_counters(result.outcome, options.json);
    return {result.channels, result.probes, json};
}

Status run(const ProbeOptions& options) {
    const std::vector<SweepPoint> points = options.scene.points();
    for (const SweepPoint& point : points) {
        if (options.scene.load(options.scene_file, point).probes.empty())
            throw Error(options.scene_file + " has no [[probe]]");
    }
    if (const std::vector<std::uint64_t>& replay = options.renderer.replay; !replay.empty()) {
        const Scene scene = options.scene.load(options.scene_file);
        print_replay(channel_names(scene.spectrum),
                     ReferenceRenderer(scene, options.renderer.estimator())
                         .replay_probe(replay[0], replay[1], options.renderer.sampling().seed),
                     options.json);
        return Status::done;
    }
    if (std::ranges::any_of(points.front().overrides,
                            [](const std::string& one) { return one.starts_with("camera."); }))
        warn({"probes do not move with the camera. Sweep a probe's own keys, such as probe.0.position_m.2"});
    std::optional<RealtimeRenderer> gpu;
    SweepOutput output(options.json);
    for (std::size_t i = 0; i < points.size() && !interrupted(); ++i) {
        output.begin(points[i]);
        const Probed result = probed(options.scene.load(options.scene_file, points[i]), options, gpu);
        if (!options.json) print_probes(result.channels, result.probes);
        output.add(points[i], json_of(result));
    }
    output.finish();
    return Status::done;
}

}  // namespace

Command add_probe(CLI::App& app) {
    const auto options = std::make_shared<ProbeOptions>();
    CLI::App& command = *app.add_subcommand("probe", "Print the radiance of each [[probe]], with its standard error");
    command.footer("Example:\n  airlight probe scenes/noon.toml --error 0.001 --set sun.elevation_deg=30");
    command.add_option("scene", options->scene_file, "The scene file")->required();
    options->renderer.add_method_to(command);
    options->renderer.add_to(command, 1U << 20U);
    options->scene.add_to(command);
    options->renderer.add_counters_to(command);
    options->renderer.add_replay_to(command, "PROBE,SAMPLE");
    options->scene.add_sweep_to(command);
    command.get_option("--sweep")->excludes("--replay");
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
