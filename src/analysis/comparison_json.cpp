#include "analysis/comparison_json.hpp"

namespace airlight {

Json json_of(const Comparison& comparison) {
    const Patch& worst = comparison.worst;
    Json regions = Json::object();
    for (const Region& region : comparison.regions) {
        regions[region.name] = {{"pixels", region.pixels},       {"bias", region.bias},
                                {"noise", region.noise},         {"mean_error", region.mean_error},
                                {"max_error", region.max_error}, {"unreliable", region.unreliable}};
    }
    return {{"verdict", to_string(comparison.verdict)},
            {"tolerance", comparison.tolerance},
            {"mean_error", comparison.mean_error},
            {"p99_error", comparison.p99_error},
            {"max_error", comparison.max_error},
            {"noise", comparison.noise},
            {"unreliable", comparison.regions.empty() ? 0 : comparison.regions.front().unreliable},
            {"channels", comparison.channels},
            {"bias", comparison.bias},
            {"worst_patch",
             {{"x", worst.x},
              {"y", worst.y},
              {"width", worst.width},
              {"height", worst.height},
              {"channel", worst.channel},
              {"error", worst.error},
              {"noise", worst.noise}}},
            {"regions", regions},
            {"sample_factor", comparison.sample_factor},
            {"hints", comparison.hints}};
}

std::string to_json(const Comparison& comparison) { return text_of(json_of(comparison)); }

}  // namespace airlight
