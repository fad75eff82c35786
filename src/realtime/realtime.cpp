#include "airlight/realtime.hpp"

#include <chrono>

#include "realtime/passes/passes.hpp"
#include "scene/contents.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

void check_one_sky(const Scene& scene) {
    if (suns_of(scene).size() == 1 && channel_names(scene.spectrum).size() <= shader_channels) return;
    throw Error("a scene has one set of tables only if it has one sun and at most three channels");
}

}  // namespace

struct RealtimeRenderer::State {
    explicit State(const DeviceOptions& options) : shaders(options.shaders), device(options) {}

    /// Calls `draw` with the inputs of each three channels and each sun in turn.
    template <class Draw>
    FrameReport for_each_sky(const Scene& scene, Draw draw) {
        const auto start = std::chrono::steady_clock::now();
        if (!pipeline) pipeline = std::make_unique<Pipeline>(device, shaders);
        try {
            pipeline->assets.load(scene);
            const std::size_t suns = suns_of(scene).size();
            for (std::size_t first = 0; first < channel_names(scene.spectrum).size(); first += shader_channels) {
                for (std::size_t sun = 0; sun < suns; ++sun)
                    draw(SkyInputs(scene, first, sun, pipeline->assets.mean_environment));
            }
        } catch (...) {
            pipeline.reset();  // it takes passes that were recorded as done
            throw;
        }
        return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                pipeline->commands.take_times()};
    }

    /// Records the passes that make tables, and then calls `use`.
    template <class Use>
    void with_tables(const Scene& scene, const SkyInputs& sky, const Viewpoint& viewpoint,
                     const TableValues& replacements, Use use) const {
        const SceneryInputs scenery(scene, pipeline->assets, sky, viewpoint);
        pipeline->upload(sky, viewpoint, scenery);
        const Frame frame{*pipeline, scene.realtime, sky, viewpoint, scenery};
        transmittance_pass(frame);
        replace_table(frame, Table::transmittance, replacements);
        multiple_scattering_pass(frame);
        replace_table(frame, Table::multiple_scattering, replacements);
        replace_table(frame, Table::ground_light, replacements);
        sky_view_pass(frame);
        replace_table(frame, Table::sky_view, replacements);
        aerial_perspective_pass(frame);
        replace_table(frame, Table::aerial_perspective, replacements);
        use(frame);
    }

    void draw_frame(const Scene& scene, const SkyInputs& sky, const Viewpoint& viewpoint,
                    const TableValues& replacements, Image& image) const {
        with_tables(scene, sky, viewpoint, replacements, [&](const Frame& frame) {
            sky_light_pass(frame);
            shadow_pass(frame);
            visibility_pass(frame);
            composite_pass(frame, image);
        });
    }

    ShaderLibrary shaders;
    gpu::Device device;
    std::unique_ptr<Pipeline> pipeline;
};

RealtimeRenderer::RealtimeRenderer(const DeviceOptions& options) : state_(std::make_unique<State>(options)) {}

RealtimeRenderer::~RealtimeRenderer() = default;

const std::string& RealtimeRenderer::device_name() const { return state_->device.name(); }

std::vector<TexelRay> RealtimeRenderer::texels(const Scene& scene, Table table) {
    check_one_sky(scene);
    std::vector<TexelRay> rays;
    state_->for_each_sky(scene, [&](const SkyInputs& sky) {
        state_->with_tables(scene, sky, Viewpoint::of_camera(scene, sky.sun), {}, [&](const Frame& frame) {
            const bool of_view = table == Table::sky_view || table == Table::aerial_perspective;
            if (!of_view || frame.viewpoint.march_share < 1) rays = describe_table(frame, table);
            frame.pipeline.submit();
        });
    });
    return rays;
}

RealtimeImage RealtimeRenderer::render(const Scene& scene, const TableValues& replacements) {
    if (!replacements.empty()) check_one_sky(scene);
    RealtimeImage result{image_for(scene, "realtime")};
    result.report = state_->for_each_sky(scene, [&](const SkyInputs& sky) {
        state_->draw_frame(scene, sky, Viewpoint::of_camera(scene, sky.sun), replacements, result.image);
        const std::span<const float> mean = state_->pipeline->sky_light.contents<float>();
        result.distant_sky_light.resize(sky.first_channel + shader_channels);
        for (std::size_t c = 0; c < shader_channels; ++c)
            result.distant_sky_light[sky.first_channel + c] += mean[c] * sky.light_unit[c];
    });
    result.distant_sky_light.resize(result.image.channels.size());
    result.report.warnings = Viewpoint::of_camera(scene, scene.sun).warnings;
    result.image.metadata["device"] = device_name();
    result.image.metadata["seconds"] = result.report.seconds;
    return result;
}

RealtimeProbes RealtimeRenderer::probe(const Scene& scene) {
    RealtimeProbes result{.channels = channel_names(scene.spectrum)};
    std::vector<Image> pixels(scene.probes.size(), Image::blank(1, 1, result.channels));
    result.report = state_->for_each_sky(scene, [&](const SkyInputs& sky) {
        for (std::size_t i = 0; i < pixels.size(); ++i) {
            state_->draw_frame(scene, sky, Viewpoint::of_probe(scene, sky.sun, i), {}, pixels[i]);
        }
    });
    for (std::size_t i = 0; i < pixels.size(); ++i) {
        const std::vector<float>& radiance = pixels[i].radiance;
        result.probes.push_back(
            {scene.probes[i].name, {radiance.begin(), radiance.end()}, std::vector<double>(radiance.size()), 1});
        for (const std::string& warning : Viewpoint::of_probe(scene, scene.sun, i).warnings)
            result.report.warnings.push_back(warning);
    }
    return result;
}

}  // namespace airlight
