#include <cmath>
#include <numeric>

#include "realtime/floats.hpp"
#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

/// That is 170 MB.
constexpr int cloud_rays_per_strip = 1 << 21;
/// History stands for no more frames than the sun takes to move this far.
constexpr double stale_sun_angle = radians(0.2);

struct CloudConstants {
    shader::Float2 corner;
    shader::Float2 first;
    shader::Float2 stride;
    float turn;
};

struct HistoryBlock {
    shader::Camera previous;
    shader::Float3 camera_shift;
    float weight;
    shader::Float2 wind_shift;
    std::array<std::int32_t, 2> offset;
    std::int32_t downscale;
    std::int32_t changed;
    shader::Float2 padding;
};

/// One for each sample of the composite.
std::array<int, 2> cloud_pixels(const Frame& frame) {
    const int samples = frame.viewpoint.has_frustum ? frame.settings.pixel_samples : 1;
    return {frame.viewpoint.view.width * samples, frame.viewpoint.view.height * samples};
}

void resize_cloud_image(Pipeline& pipeline, gpu::Texture& image, int width, int height) {
    image.resize(pipeline.commands, {width, height * shader::cloud_planes, 1}, VK_FORMAT_R32G32B32A32_SFLOAT,
                 gpu::Texture::Use::image);
}

/// One ray for each square of pixels, through the one at `offset`, in some rows of those squares.
void march_clouds(const Frame& frame, int downscale, const std::array<double, 2>& offset, float turn,
                  const Strip& rows) {
    Pipeline& pipeline = frame.pipeline;
    const auto [width, height] = cloud_pixels(frame);
    const int columns = (width + downscale - 1) / downscale;
    resize_cloud_image(pipeline, frame.clouds.textures.rays, columns, rows.count);
    const CloudConstants constants{
        frame.clouds.corner,
        {static_cast<float>((offset[0] + 0.5) / width),
         static_cast<float>((offset[1] + 0.5 + rows.first * downscale) / height)},
        {static_cast<float>(1.0 * downscale / width), static_cast<float>(1.0 * downscale / height)},
        turn};
    const gpu::Bindings bindings =
        pipeline.background_bindings() + pipeline.camera_bindings() +
        pipeline.cloud_bindings(frame.clouds.textures, true) + pipeline.scenery_bindings() +
        gpu::Bindings{reads(24, opaque_layer_pass(frame)), writes(first_output, frame.clouds.textures.rays)};
    pipeline.run(
        "clouds", "clouds.comp",
        {bindings, gpu::bytes_of(constants), {frame.scenery.has_meshes() ? 1 : 0}, tiles(columns, rows.count)});
}

/// The pixels of a square take turns, each far from the one before.
std::array<int, 2> offset_of_frame(int frame, int side) {
    int leap = side * side / 2 + side / 2;
    while (std::gcd(leap, side * side) != 1) ++leap;
    const int pixel = frame % (side * side) * leap % (side * side);
    return {pixel % side, pixel / side};
}

}  // namespace

int most_cloudy_rows(const Frame& frame) {
    const auto [width, height] = cloud_pixels(frame);
    const int tallest = static_cast<int>(frame.pipeline.device.limits().maxImageDimension2D) / shader::cloud_planes;
    const int rays = std::min(tallest - 3, cloud_rays_per_strip / width);
    return std::max(rays / (height / frame.viewpoint.view.height), 1);
}

/// A strip has a row of rays beyond each of its edges, for the filter.
CloudImage clouds_pass(const Frame& frame, const Strip& strip) {
    const int downscale = frame.viewpoint.has_frustum ? frame.settings.clouds.downscale : 1;
    const auto [width, height] = cloud_pixels(frame);
    const int samples = height / frame.viewpoint.view.height;
    const int first = std::max(strip.first * samples / downscale - 1, 0);
    const int end = (std::min((strip.first + strip.count) * samples + downscale, height) + downscale - 1) / downscale;
    march_clouds(frame, downscale, {(downscale - 1) / 2.0, (downscale - 1) / 2.0}, -1, {first, end - first});
    return {&frame.clouds.textures.rays,
            {static_cast<float>(1.0 * width / downscale), static_cast<float>(1.0 * height / downscale)},
            first};
}

CloudImage clouds_pass(const Frame& frame, CloudHistory& history) {
    Pipeline& pipeline = frame.pipeline;
    const CloudSettings& settings = frame.settings.clouds;
    const int round = history.frames / (settings.downscale * settings.downscale);
    const std::array<int, 2> offset = offset_of_frame(history.frames, settings.downscale);
    march_clouds(frame, settings.downscale, {1.0 * offset[0], 1.0 * offset[1]},
                 static_cast<float>(std::fmod(round * std::numbers::phi, 1)),
                 {0, (cloud_pixels(frame)[1] + settings.downscale - 1) / settings.downscale});

    const Vec3 sun = direction_from_angles(frame.sky.sun.elevation_deg, frame.sky.sun.azimuth_deg);
    const double sun_shift = angle_between(sun, history.sun) * square(settings.downscale);
    const Vec3 camera_shift = frame.viewpoint.position - history.position;
    const Vec3 wind_shift = frame.clouds.wind_shift - history.wind_shift;
    const HistoryBlock block{
        .previous = history.camera,
        .camera_shift = shader::high_part(camera_shift),
        .weight = history.frames == 0
                      ? 0
                      : static_cast<float>(std::min(settings.history, 1 / (1 + sun_shift / stale_sun_angle))),
        .wind_shift = {static_cast<float>(wind_shift.x), static_cast<float>(wind_shift.y)},
        .offset = offset,
        .downscale = settings.downscale,
        .changed = length(camera_shift) + length(wind_shift) + sun_shift > 0 ? 1 : 0};
    frame.clouds.textures.history_block.upload(gpu::bytes_of(block));

    const auto [width, height] = cloud_pixels(frame);
    for (gpu::Texture& image : history.images) resize_cloud_image(pipeline, image, width, height);
    gpu::Texture& result = history.images.at(history.frames % 2);
    const gpu::Bindings own = {reads(12, frame.clouds.textures.history_block), reads(13, frame.clouds.textures.rays),
                               reads(14, history.images.at(1 - history.frames % 2)), writes(first_output, result)};
    pipeline.run("cloud history", "cloud_history.comp",
                 {.bindings = pipeline.parameter_bindings() + own, .groups = tiles(width, height)});

    ++history.frames;
    history.camera = frame.viewpoint.camera;
    history.position = frame.viewpoint.position;
    history.wind_shift = frame.clouds.wind_shift;
    history.sun = sun;
    return {&result, {static_cast<float>(width), static_cast<float>(height)}};
}

CloudImage cloud_layers_pass(const Frame& frame, const CloudImage& earlier, const CloudImage& own) {
    gpu::Texture& result = frame.clouds.textures.with_earlier_layers;
    const int width = own.texture->size()[0];
    const int height = own.texture->size()[1] / shader::cloud_planes;
    resize_cloud_image(frame.pipeline, result, width, height);
    const gpu::Bindings images = {reads(13, *earlier.texture), reads(14, *own.texture), writes(first_output, result)};
    frame.pipeline.run("cloud layers", "cloud_layers.comp",
                       {.bindings = frame.pipeline.parameter_bindings() + images, .groups = tiles(width, height)});
    return {&result, own.size, own.first_row};
}

}  // namespace airlight
