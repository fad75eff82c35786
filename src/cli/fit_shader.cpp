#include "cli/fit_shader.hpp"

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "fit/shader_settings.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight::cli {
namespace {

/// A handful of values needs no more pixels than this across.
constexpr int shader_fit_width = 64;

/// The mean error of a shader over the views, away from their edges.
class ShaderTrial {
public:
    ShaderTrial(std::vector<Scene> views, const std::vector<std::string>& ignored, const RendererOptions& renderer)
        : views_(std::move(views)), ignored_(ignored), gpu_(renderer.device) {
        for (Scene& view : views_) {
            ReferenceRenderer::check_camera(view);
            std::array<int, 2>& size = view.camera.resolution;
            if (size[0] > shader_fit_width)
                size = {shader_fit_width, std::max(static_cast<int>(1LL * size[1] * shader_fit_width / size[0]), 1)};
            view.render.sky = Transport::Sky::volume;  // the cached sky is not the truth
            warn(gpu_.render(view).report.warnings);
        }
        for (const Scene& view : views_) {
            ReferenceImage traced = ReferenceRenderer(view, renderer.estimator())
                                        .render(ProgressLine("rendering").watch(renderer.sampling()));
            if (traced.outcome.stopped_by == Outcome::Stop::interrupt) throw Interrupted();
            if (traced.outcome.unsampled > 0)
                throw Error("the time ran out before every pixel had a sample. Give it more");
            report(traced.outcome, "pixels");
            references_.push_back(std::move(traced.image));
        }
    }

    double error_of(const UserShader& shader) {
        double sum = 0;
        for (std::size_t i = 0; i < views_.size(); ++i) {
            Scene view = views_[i];
            view.realtime.shader = shader;
            const RealtimeImage drawn = gpu_.render(view);
            CompareOptions rules{.tolerance = 1e6, .ignore_edges = true, .ignore_regions = ignored_};
            rules.ignore_regions.insert(rules.ignore_regions.end(), view.validate.ignore.begin(),
                                        view.validate.ignore.end());
            sum += compare(references_[i], drawn.image, rules).mean_error;
        }
        return sum / static_cast<double>(views_.size());
    }

private:
    std::vector<Scene> views_;
    std::vector<Image> references_;
    const std::vector<std::string>& ignored_;
    RealtimeRenderer gpu_;
};

Json json_of(const ShaderFit& fit) {
    Json values = Json::object();
    for (const auto& [name, value] : fit.values) values[name] = value;
    return {{"values", values}, {"error", fit.error}};
}

void print_fits(const std::vector<ShaderFit>& fits, const ShaderFit& best, double before, std::size_t views) {
    print_out("# Mean error over {} view{}, with the reference's noise: {} before, {} after.\n", views,
              views > 1 ? "s" : "", percent(before), percent(best.error));
    std::vector<std::vector<std::string>> rows = {{"#"}};
    for (const auto& [name, value] : best.values) rows[0].push_back(name);
    rows[0].emplace_back("error");
    for (const ShaderFit& fit : fits) {
        std::vector<std::string>& row = rows.emplace_back(1, "#");
        for (const auto& [name, value] : fit.values) row.push_back(fmt::format("{:g}", value));
        row.push_back(percent(fit.error));
    }
    if (fits.size() > 1) print_table(rows);
    print_out("[realtime.shader]\ndefines = {}\n", printable(toml_text(best.shader.defines)));
    if (!best.shader.uniforms.empty()) print_out("uniforms = {}\n", printable(toml_text(best.shader.uniforms)));
}

}  // namespace

Status fit_shader(const std::vector<Scene>& views, const std::vector<std::string>& varied,
                  const std::vector<std::string>& ignored_regions, const RendererOptions& renderer, bool as_json) {
    const ShaderSettings settings(varied);
    const UserShader& shader = views.front().realtime.shader;
    ShaderTrial trial(views, ignored_regions, renderer);
    const double before = trial.error_of(shader);
    const std::vector<ShaderFit> fits =
        settings.fit(shader, [&](const UserShader& tried) { return trial.error_of(tried); });
    const ShaderFit& best = *std::ranges::min_element(fits, {}, &ShaderFit::error);
    if (!as_json) {
        print_fits(fits, best, before, views.size());
        return Status::done;
    }
    Json json = {{"model", "shader"},
                 {"error_before", before},
                 {"error_after", best.error},
                 {"keys", {{"defines", best.shader.defines}, {"uniforms", best.shader.uniforms}}}};
    for (const ShaderFit& fit : fits) json["rows"].push_back(json_of(fit));
    print_json(json);
    return Status::done;
}

}  // namespace airlight::cli
