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

void print_probes(const std::vector<std::string>& channels, const std::vector<ProbeValue>& probes, const Json& run,
                  bool as_json) {
    if (as_json) {
        Json json = {{"channels", channels}};
        json.update(run);
        for (const ProbeValue& probe : probes) {
            json["probes"].push_back({{"name", probe.name},
                                      {"radiance", probe.radiance},
                                      {"std_error", probe.std_error},
                                      {"samples", probe.samples},
                                      {"reliable", probe.reliable}});
            for (const Layer& layer : probe.layers) {
                json["probes"].back()["layers"][layer.name] = {{"values", layer.values}, {"std_error", layer.error}};
                if (layer.name.find("stokes") != std::string::npos ||
                    layer.name.find("polarisation") != std::string::npos)
                    json["probes"].back()[layer.name] = layer.values;
            }
        }
        return print_json(json);
    }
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

Status run(const ProbeOptions& options) {
    const Scene scene = options.scene.load(options.scene_file);
    if (scene.probes.empty()) throw Error(options.scene_file + " has no [[probe]]");

    const ReferenceRenderer reference(scene, options.renderer.estimator());
    if (const std::vector<std::uint64_t>& replay = options.renderer.replay; !replay.empty()) {
        print_replay(channel_names(scene.spectrum),
                     reference.replay_probe(replay[0], replay[1], options.renderer.sampling().seed), options.json);
    } else if (options.renderer.realtime()) {
        RealtimeRenderer renderer(options.renderer.device);
        const RealtimeProbes result = renderer.probe(scene);
        print_probes(result.channels, result.probes, report(result.report, renderer.device_name()), options.json);
    } else {
        SignalHold hold(SignalHold::From::later);
        const ReferenceProbes result =
            reference.probe(holding_signals(ProgressLine("probing").watch(options.renderer.sampling()), hold));
        Json json = report(result.outcome, "probes");
        if (options.renderer.counters) json["counters"] = report_counters(result.outcome, options.json);
        print_probes(result.channels, result.probes, json, options.json);
    }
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
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
