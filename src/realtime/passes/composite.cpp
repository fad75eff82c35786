#include <algorithm>
#include <cmath>

#include "realtime/passes/passes.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// Turns of loops that one invocation is asked for at a time. Drivers give up on a shader that runs too long.
constexpr int turns_per_dispatch = 8192;

struct CompositeConstants {
    shader::StepRule rule;
    float aerial_range;
    float march_share;
    std::int32_t pixel_samples;
    std::int32_t edge_samples;
    std::int32_t first_row;
    std::int32_t row_count;
    std::int32_t first_sample;
    std::int32_t sample_count;
    std::int32_t queue_length;
    shader::Float2 cloud_size;
    float first_cloud_row;
    std::int32_t layer;
};

struct Pixel {
    shader::Float3 radiance;
    float depth;
    std::int32_t samples;
    std::int32_t sees_on;
    shader::Float2 padding;
};

bool may_march(const Frame& frame) {
    return frame.viewpoint.march_share > 0 || frame.scenery.has_meshes() || !frame.scenery.lamps.empty() ||
           (frame.sky.is_high && frame.scenery.has_local());
}

int samples_per_dispatch(const Frame& frame) {
    const shader::Scenery& scenery = frame.scenery.block;
    const int steps = (may_march(frame) ? frame.settings.max_steps + 8 * frame.sky.atmosphere.row_count : 0) +
                      (frame.scenery.has_meshes() ? scenery.shaft_steps + 22 : 0);
    const int per_lamp =
        scenery.lamp_steps * (frame.scenery.has_lamps_in_air ? 3 + 2 * frame.sky.constituent_count : 1) + 2;
    const long long local = frame.scenery.has_local() ? scenery.fog_steps + 1LL * scenery.lamp_count * per_lamp : 0;
    const int pieces_of_fog = scenery.fog.curvature > 0 ? 8 : 1;
    const long long turns = 1 + steps * frame.sky.constituent_count + local * pieces_of_fog;
    return static_cast<int>(std::max(turns_per_dispatch / turns, 1LL));
}

gpu::Specialisation composite_features(const Frame& frame) {
    const int cue =
        uses_fog_model(frame.settings) ? 1 : (frame.settings.aerial == RealtimeSettings::Aerial::none ? 2 : 0);
    return {may_march(frame) ? 1 : 0,          frame.scenery.has_meshes() ? 1 : 0,
            frame.scenery.has_local() ? 1 : 0, cue,
            frame.clouds.present ? 1 : 0,      frame.sky.is_high ? 1 : 0,
            frame.scenery.probe_grid ? 1 : 0,  frame.scenery.has_lamps_in_air ? 1 : 0};
}

/// Every pixel takes its first few samples. Those on edges want more, and are queued so that they run side by side.
void draw_strip(const Frame& frame, const CloudImage& clouds, gpu::Texture& probes, const MeshLayer& layer,
                const Strip& strip) {
    const auto [first_row, row_count] = strip;
    Pipeline& pipeline = frame.pipeline;
    const RealtimeSettings& settings = frame.settings;
    const Viewpoint& viewpoint = frame.viewpoint;
    const int usual = viewpoint.has_frustum
                          ? std::max(settings.pixel_samples, frame.scenery.has_meshes() ? settings.mesh_samples : 1)
                          : 1;
    CompositeConstants constants{
        .rule = step_rule(settings),
        .aerial_range = viewpoint.has_frustum ? static_cast<float>(settings.aerial_range_km) : 0,
        .march_share = viewpoint.march_share,
        .pixel_samples = usual,
        .edge_samples = viewpoint.has_frustum ? settings.edge_samples : 1,
        .first_row = first_row,
        .row_count = row_count,
        .sample_count = std::min(usual * usual, samples_per_dispatch(frame)),
        .cloud_size = clouds.size,
        .first_cloud_row = static_cast<float>(clouds.first_row),
        .layer = layer.index};
    const gpu::Bindings bindings =
        pipeline.background_bindings() + pipeline.camera_bindings() + pipeline.view_table_bindings() +
        pipeline.scenery_bindings() +
        gpu::Bindings{reads(23, layer.in_front),
                      reads(24, layer.own),
                      reads(43, clouds.texture != nullptr ? *clouds.texture : pipeline.placeholder),
                      reads(44, probes),
                      writes(first_output, pipeline.pixels),
                      reads(second_output, pipeline.queue)};
    std::array<int, 2> groups = tiles(viewpoint.view.width, row_count);
    do {
        pipeline.run("composite", "composite.comp",
                     {bindings, gpu::bytes_of(constants), composite_features(frame), groups});
        pipeline.submit();
        constants.first_sample += constants.sample_count;
        constants.sample_count = samples_per_dispatch(frame);

        std::vector<std::int32_t> queue;
        const std::span<const Pixel> pixels = pipeline.pixels.contents<Pixel>();
        for (int i = 0; i < viewpoint.view.width * row_count; ++i) {
            if (pixels[i].samples * pixels[i].samples > constants.first_sample) queue.push_back(i);
        }
        pipeline.queue.upload(gpu::bytes_of(queue));
        constants.queue_length = static_cast<int>(queue.size());
        groups = rows_of_groups(constants.queue_length);
    } while (constants.queue_length > 0);
}

/// Returns whether any pixel sees on through the layer.
bool add_to_image(const Frame& frame, const MeshLayer& layer, const Strip& strip, Image& image) {
    const std::size_t first_channel = frame.sky.first_channel;
    const std::size_t channels = std::min(shader_channels, image.channels.size() - first_channel);
    const Pixel* pixel = frame.pipeline.pixels.contents<Pixel>().data();
    bool sees_on = false;
    for (int y = strip.first; y < strip.first + strip.count; ++y) {
        for (int x = 0; x < image.width; ++x, ++pixel) {
            for (std::size_t c = 0; c < channels; ++c) {
                const double radiance = pixel->radiance[c] * frame.sky.light_unit[c];
                if (!std::isfinite(radiance)) throw Error(fmt::format("the GPU's pixel ({}, {}) is not finite", x, y));
                image.radiance[image.index(x, y, first_channel + c)] += static_cast<float>(radiance);
            }
            if (layer.index == 0 && pixel->depth >= 0)
                image.depth[static_cast<std::size_t>(y) * image.width + x] = pixel->depth;
            sees_on = sees_on || pixel->sees_on == 1;
        }
    }
    return sees_on;
}

}  // namespace

void composite_pass(const Frame& frame, const CloudImage& clouds, gpu::Texture& probes, const Strip& strip,
                    Image& image) {
    frame.pipeline.pixels.resize(sizeof(Pixel) * strip.count * image.width);
    frame.pipeline.queue.resize(0);
    for (int index = 0;; ++index) {
        const MeshLayer layer = mesh_layer_pass(frame, index);
        draw_strip(frame, clouds, probes, layer, strip);
        if (!add_to_image(frame, layer, strip, image)) return;
    }
}

}  // namespace airlight
