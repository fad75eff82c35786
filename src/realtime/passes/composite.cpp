#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

constexpr std::initializer_list<std::uint32_t> composite_code =
#include "composite.spv.inc"
    ;

/// A large image is drawn in strips, since a device may limit a buffer to 128 MB.
constexpr int pixels_per_strip = 1 << 21;
/// Densities that one invocation is asked for at a time. Drivers give up on a shader that runs too long.
constexpr int densities_per_dispatch = 6144;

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
};

struct Pixel {
    shader::Float3 radiance;
    float depth_km;
    std::array<std::int32_t, 4> scratch;
};

void draw_strip(const Frame& frame, int first_row, int row_count) {
    Pipeline& pipeline = frame.pipeline;
    const RealtimeSettings& settings = frame.settings;
    const Viewpoint& viewpoint = frame.viewpoint;
    const int lines = viewpoint.has_frustum ? std::max(settings.pixel_samples, settings.edge_samples) : 1;
    const bool marched = viewpoint.march_share > 0;
    const int densities = settings.max_steps * frame.sky.constituent_count;
    CompositeConstants constants{
        .rule = step_rule(settings),
        .aerial_range = viewpoint.has_frustum ? static_cast<float>(settings.aerial_range_km) : 0,
        .march_share = viewpoint.march_share,
        .pixel_samples = std::min(settings.pixel_samples, lines),
        .edge_samples = std::min(settings.edge_samples, lines),
        .first_row = first_row,
        .row_count = row_count,
        .sample_count = marched ? std::max(densities_per_dispatch / densities, 1) : lines * lines};
    const gpu::Bindings bindings = pipeline.background_bindings() + pipeline.camera_bindings() +
                                   pipeline.view_table_bindings() +
                                   gpu::Bindings{writes(first_output, pipeline.pixels)};
    for (; constants.first_sample < lines * lines; constants.first_sample += constants.sample_count) {
        pipeline.run("composite", composite_code,
                     {bindings, gpu::bytes_of(constants), {marched ? 1 : 0}, tiles(viewpoint.size[0], row_count)});
    }
    pipeline.submit();
}

}  // namespace

void composite_pass(const Frame& frame, Image& image, std::size_t first_channel) {
    const int strip_rows = std::min(pixels_per_strip / image.width, image.height);
    frame.pipeline.pixels.resize(sizeof(Pixel) * strip_rows * image.width);
    const std::size_t channels = std::min(shader_channels, image.channels.size() - first_channel);

    for (int first_row = 0; first_row < image.height; first_row += strip_rows) {
        const int end_row = std::min(first_row + strip_rows, image.height);
        draw_strip(frame, first_row, end_row - first_row);
        const Pixel* pixel = frame.pipeline.pixels.contents<Pixel>().data();
        for (int y = first_row; y < end_row; ++y) {
            for (int x = 0; x < image.width; ++x, ++pixel) {
                for (std::size_t c = 0; c < channels; ++c) {
                    const double radiance = pixel->radiance[c] * frame.sky.light_unit[c];
                    if (!std::isfinite(radiance))
                        throw Error(fmt::format("the GPU's pixel ({}, {}) is not finite", x, y));
                    image.radiance[image.index(x, y, first_channel + c)] = static_cast<float>(radiance);
                }
                if (pixel->depth_km < 0) continue;
                image.depth[static_cast<std::size_t>(y) * image.width + x] = pixel->depth_km * float{metres_per_km};
            }
        }
    }
}

}  // namespace airlight
