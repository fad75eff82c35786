#include "airlight/realtime.hpp"

#include <chrono>
#include <utility>

#include "files/output_file.hpp"
#include "geometry/scene_warnings.hpp"
#include "realtime/baked_folder.hpp"
#include "realtime/floats.hpp"
#include "realtime/frame.hpp"
#include "realtime/left_out.hpp"
#include "realtime/table_list.hpp"
#include "realtime/three_wavelengths.hpp"
#include "realtime/user_shader/user_sky.hpp"
#include "scene/provenance.hpp"
#include "scene/writing/table_folder.hpp"

namespace airlight {
namespace {

/// A scene that is drawn at three wavelengths has its tables in red, green and blue, as an engine wants them.
void check_one_sky(const Scene& scene) {
    if (suns_of(scene).size() == 1 && channel_names(scene.spectrum).size() <= shader_channels) return;
    throw Error("a scene has one set of tables only if it has one sun, and is drawn in at most three channels");
}

/// The image, and its encoding as a file.
double bytes_per_pixel(const Scene& scene) {
    return 2.0 * sizeof(float) * static_cast<double>(2 * channel_names(scene.spectrum).size() + 1);
}

void add_times(std::vector<PassTime>& sums, const std::vector<PassTime>& more) {
    for (const PassTime& pass : more) {
        auto entry = std::find_if(sums.begin(), sums.end(), [&](const PassTime& sum) { return sum.name == pass.name; });
        (entry == sums.end() ? sums.emplace_back(PassTime{pass.name}) : *entry).milliseconds += pass.milliseconds;
    }
}

std::vector<double> as_rgb(const Transform& matrix, const std::vector<double>& radiances) {
    const Vec3 colour = matrix.vector({radiances.at(0), radiances.at(1), radiances.at(2)});
    return {colour.x, colour.y, colour.z};
}

/// It starts afresh when anything has changed but what moves in a sequence.
std::vector<CloudHistory*> histories_for(Scene scene, Pipeline& pipeline, const SkyInputs& sky) {
    scene.camera.position_m = {};
    scene.camera.elevation_deg = scene.camera.azimuth_deg = scene.camera.roll_deg = scene.camera.fov_deg = 0;
    scene.sun.elevation_deg = scene.sun.azimuth_deg = 0;
    for (Clouds* layer : all_cloud_layers(scene)) layer->time_s = 0;
    std::vector<CloudHistory*> histories;
    for (const Clouds* layer : marched_layers(scene)) {
        auto& by_sky = pipeline.cloud_layer(histories.size()).histories;
        CloudHistory& history = by_sky.try_emplace({sky.first_channel, sky.sun_number}, pipeline.device).first->second;
        const std::string unmoving = to_toml(scene) + field_fingerprint(*layer);
        if (std::exchange(history.unmoving, unmoving) != unmoving) history.frames = 0;
        histories.push_back(&history);
    }
    return histories;
}

}  // namespace

struct RealtimeRenderer::State {
    explicit State(const DeviceOptions& options) : shaders(options.shaders), device(options) {}

    /// Calls `draw` with a pipeline and the inputs of each three channels and each sun in turn.
    template <class Draw>
    FrameReport for_each_sky(const Scene& scene, Goal goal, const OpenSky& open_sky, Draw draw) {
        const auto start = std::chrono::steady_clock::now();
        const std::size_t channels = channel_names(scene.spectrum).size();
        FrameReport report{.warnings = left_out_by_gpu(scene)};
        const std::vector<const Clouds*> layers = marched_layers(scene);
        for (std::size_t first = 0; first < channels; first += shader_channels) {
            if (!pipeline) pipeline = std::make_unique<Pipeline>(device, shaders);
            try {
                pipeline->assets.load(scene);
                if (first == 0)
                    std::ranges::move(warnings_of_scene(scene, &pipeline->assets.model),
                                      std::back_inserter(report.warnings));
                for (std::size_t i = 0; i < layers.size(); ++i) {
                    pipeline->cloud_layer(i).load(pipeline->commands, *layers[i]);
                    if (first == 0)
                        std::ranges::copy(pipeline->cloud_layer(i).field().warnings,
                                          std::back_inserter(report.warnings));
                }
                const EnvironmentImage& image = pipeline->assets.environment;
                const EnvironmentParts light = goal != Goal::tables && scene.realtime.baked.empty()
                                                   ? image.light_under(scene.environment, open_sky)
                                                   : image.mean_light();
                for (std::size_t sun = 0; sun < suns_of(scene).size() + light.suns.size(); ++sun)
                    draw(*pipeline, SkyInputs(scene, first, sun, light, goal));
                pipeline->submit();
            } catch (...) {
                pipeline.reset();  // it takes passes that were recorded as done
                throw;
            }
            add_times(report.passes, pipeline->commands.take_times());
        }
        report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        return report;
    }

    /// Once the scene is drawn. None is given twice.
    void add_warnings(const Scene& scene, const Viewpoint& viewpoint, FrameReport& report) const {
        for (const std::string& warning : left_out_from(viewpoint, scene, pipeline->assets)) {
            if (std::ranges::count(report.warnings, warning) == 0) report.warnings.push_back(warning);
        }
    }

    /// Once the scene is drawn at three wavelengths.
    Transform colour_matrix_at(const Scene& spectral, const std::array<double, 3>& eye) const {
        return colour_matrix(spectral, to_vec3(eye),
                             uses_own_shader(spectral) ? Vec3{} : pipeline->assets.environment.mean_light().level);
    }

    RealtimeImage render(const Scene& scene, const TableValues& replacements, bool in_sequence);

    /// These two take the scene's channels as they are.
    RealtimeImage draw_image(const Scene& scene, Goal goal, const TableValues& replacements, bool in_sequence);
    RealtimeProbes draw_probes(const Scene& scene, Goal goal);

    ShaderLibrary shaders;
    gpu::Device device;
    std::unique_ptr<Pipeline> pipeline;
    UserSky user_sky{device};
};

RealtimeRenderer::RealtimeRenderer(const DeviceOptions& options) : state_(std::make_unique<State>(options)) {}

RealtimeRenderer::~RealtimeRenderer() = default;

const std::string& RealtimeRenderer::device_name() const { return state_->device.name(); }

TexelRay texel_ray(const Scene& scene, const std::string& table, const std::array<double, 5>& numbers) {
    const auto [altitude, mu, mu_sun, nu, reach] = numbers;
    // Rounding may take a cosine past 1, or a point below the ground.
    const double slack = 1e-3;
    const double height = scene.atmosphere.height_km * metres_per_km;
    if (!(altitude > -slack * height && altitude < 1e12 && reach >= 0 && reach < 1e15 && std::abs(mu) < 1 + slack &&
          std::abs(mu_sun) < 1 + slack && std::abs(nu) < 1 + slack)) {
        throw Error(
            fmt::format("a texel of {} has an altitude of {:g} m, the cosines {:g}, {:g} and {:g}, and a reach of {:g} "
                        "m, which no ray has",
                        table, altitude, mu, mu_sun, nu, reach));
    }
    const double radius = scene.planet.radius_km * metres_per_km;
    const double above = std::max(altitude, 0.0);
    return {above,
            std::clamp(mu, -1.0, 1.0),
            std::clamp(mu_sun, -1.0, 1.0),
            std::clamp(nu, -1.0, 1.0),
            reach,
            mu < -std::sqrt(above * (2 * radius + above)) / (radius + above) - 1e-6};
}

std::vector<DescribedTable> RealtimeRenderer::describe_tables(const Scene& scene) {
    check_one_sky(scene);
    if (uses_own_shader(scene)) return state_->user_sky.describe_tables(scene);
    if (scene.realtime.sky != RealtimeSettings::Sky::luts)
        throw Error("only the tables of realtime.sky = \"luts\" can be traced");
    std::vector<DescribedTable> described;
    state_->for_each_sky(scene, Goal::tables, {}, [&](Pipeline& pipeline, const SkyInputs& sky) {
        const PreparedFrame prepared(pipeline, scene, sky, Viewpoint::of_camera(scene, sky.sun), {});
        described = {describe_table(prepared.frame, Table::transmittance)};
        for (const Table table : {Table::multiple_scattering, Table::ground_light}) {
            if (!sky.is_directional) described.push_back(describe_table(prepared.frame, table));
        }
        for (const Table table : {Table::sky_view, Table::aerial_perspective}) {
            if (prepared.frame.viewpoint.march_share < 1) described.push_back(describe_table(prepared.frame, table));
        }
    });
    return described;
}

std::map<std::string, Image> RealtimeRenderer::tables(const Scene& scene) {
    if (uses_own_shader(scene)) return state_->user_sky.tables(scene);
    std::map<std::string, Image> images;
    state_->for_each_sky(scene, Goal::tables, {}, [&](Pipeline& pipeline, const SkyInputs& sky) {
        if (!images.empty()) return;
        const PreparedFrame prepared(pipeline, scene, sky, Viewpoint::of_camera(scene, sky.sun), {});
        for (const BakedTable& table : tables_of(prepared.frame))
            images[table.name] = decoded_table(prepared.frame, table);
    });
    return images;
}

std::vector<std::string> RealtimeRenderer::bake(const Scene& scene, const std::filesystem::path& folder,
                                                const BakeOptions& options) {
    const ProtectedInputs inputs(input_files(scene));
    check_bake_folder(folder, "realtime");
    if (uses_own_shader(scene)) {
        if (options.hlsl || options.metal) throw Error("only airlight's own shaders are translated, and not yours");
        return write_table_folder(scene, tables(scene), folder);
    }
    check_one_sky(scene);
    std::vector<std::string> files;
    state_->for_each_sky(scene, Goal::tables, {}, [&](Pipeline& pipeline, const SkyInputs& sky) {
        const PreparedFrame prepared(pipeline, scene, sky, Viewpoint::of_camera(scene, sky.sun), {});
        sky_light_pass(prepared.frame, prepared.frame.viewpoint.position, sky.lighting.max_order);
        pipeline.submit();
        for (const auto& [wanted, ending] : {std::pair(options.hlsl, "hlsl"), {options.metal, "metal"}}) {
            const std::vector<std::string> names =
                wanted ? state_->shaders.translate(folder, ending, pipeline.features()) : std::vector<std::string>();
            files.insert(files.end(), names.begin(), names.end());
        }
        const std::vector<std::string> names = write_baked(scene, prepared.frame, folder);
        files.insert(files.begin(), names.begin(), names.end());
    });
    return files;
}

RealtimeImage RealtimeRenderer::render(const Scene& scene, const TableValues& replacements) {
    return state_->render(scene, replacements, false);
}

RealtimeImage RealtimeRenderer::render_next(const Scene& scene) { return state_->render(scene, {}, true); }

RealtimeImage RealtimeRenderer::State::draw_image(const Scene& scene, Goal goal, const TableValues& replacements,
                                                  bool in_sequence) {
    if (uses_own_shader(scene)) return user_sky.render(scene, replacements);
    RealtimeImage result{image_for(scene, "realtime")};
    const OpenSky open_sky(scene, to_vec3(scene.camera.position_m));
    result.report = for_each_sky(scene, goal, open_sky, [&](Pipeline& own, const SkyInputs& sky) {
        const PreparedFrame prepared(own, scene, sky, Viewpoint::of_camera(scene, sky.sun), replacements);
        if (!in_sequence) own.forget_cloud_histories();
        prepared.draw(result.image, in_sequence ? histories_for(scene, own, sky) : std::vector<CloudHistory*>());
        result.distant_sky_light.resize(sky.first_channel + shader_channels);
        for (std::size_t c = 0; c < shader_channels; ++c)
            result.distant_sky_light[sky.first_channel + c] += prepared.distant_light(c);
    });
    result.distant_sky_light.resize(result.image.channels.size());
    add_warnings(scene, Viewpoint::of_camera(scene, scene.sun), result.report);
    return result;
}

RealtimeImage RealtimeRenderer::State::render(const Scene& scene, const TableValues& replacements, bool in_sequence) {
    if (!replacements.empty()) check_one_sky(scene);
    check_image_memory(scene, bytes_per_pixel(scene));
    RealtimeImage result;
    if (draws_three_wavelengths(scene) && replacements.empty()) {
        result = draw_image(at_three_wavelengths(scene), Goal::spectral_picture, {}, in_sequence);
        const Image drawn = std::exchange(result.image, image_for(scene, "realtime"));
        const Transform matrix = colour_matrix_at(scene, scene.camera.position_m);
        for (std::size_t pixel = 0; pixel < drawn.pixel_count(); ++pixel) {
            const float* radiance = &drawn.radiance[3 * pixel];
            const Vec3 colour = matrix.vector({radiance[0], radiance[1], radiance[2]});
            std::copy_n(shader::high_part(colour).begin(), 3, &result.image.radiance[3 * pixel]);
        }
        result.image.depth = drawn.depth;
        if (const auto count = drawn.metadata.find("not_finite_rays"); count != drawn.metadata.end())
            result.image.metadata.insert(*count);
        if (!result.distant_sky_light.empty()) result.distant_sky_light = as_rgb(matrix, result.distant_sky_light);
    } else {
        result = draw_image(scene, replacements.empty() ? Goal::picture : Goal::tables, replacements, in_sequence);
    }
    result.image.metadata["device"] = device.name();
    result.image.metadata["seconds"] = result.report.seconds;
    return result;
}

/// Probes that are under the same open sky share their tables.
RealtimeProbes RealtimeRenderer::State::draw_probes(const Scene& scene, Goal goal) {
    if (uses_own_shader(scene)) return user_sky.probe(scene);
    RealtimeProbes result{.channels = channel_names(scene.spectrum)};
    std::vector<Image> pixels(scene.probes.size(), Image::blank(1, 1, result.channels));
    std::vector<OpenSky> skies;
    for (const Probe& probe : scene.probes) skies.emplace_back(scene, to_vec3(probe.position_m));
    for (auto open = skies.begin(); open != skies.end(); ++open) {
        if (std::find(skies.begin(), open, *open) != open) continue;
        const FrameReport report = for_each_sky(scene, goal, *open, [&](Pipeline& own, const SkyInputs& sky) {
            for (std::size_t i = 0; i < pixels.size(); ++i) {
                if (skies[i] == *open)
                    PreparedFrame(own, scene, sky, Viewpoint::of_probe(scene, sky.sun, i), {}).draw(pixels[i]);
            }
        });
        result.report.seconds += report.seconds;
        result.report.warnings = report.warnings;
        add_times(result.report.passes, report.passes);
    }
    for (std::size_t i = 0; i < pixels.size(); ++i) {
        const std::vector<float>& radiance = pixels[i].radiance;
        result.probes.push_back(
            {scene.probes[i].name, {radiance.begin(), radiance.end()}, std::vector<double>(radiance.size()), 1});
        add_warnings(scene, Viewpoint::of_probe(scene, scene.sun, i), result.report);
    }
    return result;
}

RealtimeProbes RealtimeRenderer::probe(const Scene& scene) {
    if (!draws_three_wavelengths(scene)) return state_->draw_probes(scene, Goal::picture);
    RealtimeProbes result = state_->draw_probes(at_three_wavelengths(scene), Goal::spectral_picture);
    result.channels = channel_names(scene.spectrum);
    Transform matrix;
    for (std::size_t i = 0; i < result.probes.size(); ++i) {
        if (i == 0 || scene.probes[i].position_m != scene.probes[i - 1].position_m)
            matrix = state_->colour_matrix_at(scene, scene.probes[i].position_m);
        result.probes[i].radiance = as_rgb(matrix, result.probes[i].radiance);
    }
    return result;
}

}  // namespace airlight
