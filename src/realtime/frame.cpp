#include "realtime/frame.hpp"

#include "realtime/baked_folder.hpp"

namespace airlight {
namespace {

/// The four sun angles of a fixed table reach at least this far each way.
constexpr double fixed_sun_reach_deg = 1;
/// A device may limit a buffer to 128 MB.
constexpr int pixels_per_strip = 1 << 21;

std::vector<CloudInputs> layers_of(Pipeline& pipeline, const Scene& scene, const SkyInputs& sky,
                                   const Viewpoint& viewpoint) {
    std::vector<CloudInputs> layers;
    for (std::size_t i = 0; i < std::max<std::size_t>(marched_layers(scene).size(), 1); ++i)
        layers.emplace_back(scene, i, pipeline.cloud_layer(i), sky, viewpoint);
    return layers;
}

}  // namespace

PreparedFrame::PreparedFrame(Pipeline& pipeline, const Scene& scene, const SkyInputs& sky, Viewpoint viewpoint,
                             const TableValues& replacements)
    : viewpoint_(std::move(viewpoint)),
      scenery_(scene, pipeline.assets, sky, viewpoint_),
      clouds_(layers_of(pipeline, scene, sky, viewpoint_)),
      frame{pipeline, scene.realtime, sky, viewpoint_, scenery_, clouds_.front()},
      radius_m_(scene.planet.radius_km * metres_per_km) {
    pipeline.upload(scene.realtime, sky, viewpoint_, scenery_);
    if (is_simple_sky(scene.realtime)) {
        transmittance_pass(frame);
    } else if (scene.realtime.sky == RealtimeSettings::Sky::precomputed) {
        record_precomputed_tables(scene);
    } else {
        record_marched_tables(replacements);
    }
    for (std::size_t i = 0; i < clouds_.size() && frame.clouds.present; ++i) cloud_light_pass(frame_of_layer(i));
    for (std::size_t i = 1; i < clouds_.size(); ++i) {
        const std::size_t from_top = clouds_.size() - i;
        cloud_neighbours_pass(frame_of_layer(i - 1), clouds_[i].textures, false);
        cloud_neighbours_pass(frame_of_layer(from_top), clouds_[from_top - 1].textures, true);
    }
}

Frame PreparedFrame::frame_of_layer(std::size_t layer) const {
    return {frame.pipeline, frame.settings, frame.sky, viewpoint_, scenery_, clouds_[layer]};
}

void PreparedFrame::record_marched_tables(const TableValues& replacements) const {
    transmittance_pass(frame);
    replace_table(frame, Table::transmittance, replacements);
    (frame.sky.is_directional ? directional_pass : multiple_scattering_pass)(frame);
    replace_table(frame, Table::multiple_scattering, replacements);
    replace_table(frame, Table::ground_light, replacements);
    sky_view_pass(frame);
    replace_table(frame, Table::sky_view, replacements);
    aerial_perspective_pass(frame);
    replace_table(frame, Table::aerial_perspective, replacements);
}

void PreparedFrame::record_precomputed_tables(const Scene& scene) const {
    const double from_origin = angle_between(viewpoint_.position + Vec3{0, 0, radius_m_}, {0, 0, 1});
    if (frame.settings.baked_sun == RealtimeSettings::BakedSun::fixed &&
        (viewpoint_.march_share > 0 || from_origin > radians(fixed_sun_reach_deg))) {
        throw Error(
            "realtime.baked_sun = \"fixed\" serves only views from one point within the air, and within 1° of the "
            "origin");
    }
    if (frame.settings.baked.empty()) {
        transmittance_pass(frame);
        (frame.sky.is_directional ? directional_pass : multiple_scattering_pass)(frame);
        precompute_pass(frame);
    } else {
        load_baked(scene, frame);
    }
    sky_view_pass(frame);
    ground_view_pass(frame);
    aerial_slice_pass(frame);
}

/// A mesh's own bounce is one of the orders.
void PreparedFrame::draw(Image& image, std::span<CloudHistory* const> histories) const {
    if (!is_simple_sky(frame.settings)) distant_light_pass(frame);
    if (scenery_.has_meshes() || is_simple_sky(frame.settings))
        sky_light_pass(frame, scenery_.foreground.focus, frame.sky.lighting.max_order - 1);
    shadow_pass(frame);
    gpu::Texture& probes = scenery_.probe_grid ? light_probes_pass(frame) : frame.pipeline.deep_placeholder;

    // A sequence's history is of the whole image.
    const bool clouds_by_strip = frame.clouds.present && histories.empty();
    const int rows = std::min(pixels_per_strip / image.width, clouds_by_strip ? most_cloudy_rows(frame) : image.height);
    CloudImage clouds;
    for (int first = 0; first < image.height; first += rows) {
        const Strip strip{first, std::min(rows, image.height - first)};
        for (std::size_t i = 0; i < clouds_.size() && frame.clouds.present && (clouds_by_strip || first == 0); ++i) {
            const Frame layer = frame_of_layer(i);
            const CloudImage own = clouds_by_strip ? clouds_pass(layer, strip) : clouds_pass(layer, *histories[i]);
            clouds = i == 0 ? own : cloud_layers_pass(layer, clouds, own);
        }
        composite_pass(frame, clouds, probes, strip, image);
    }
}

double PreparedFrame::distant_light(std::size_t channel) const {
    const double mean = is_simple_sky(frame.settings)
                            ? frame.pipeline.sky_light.contents<float>()[channel] / std::sqrt(4 * pi)
                            : frame.pipeline.distant_light.contents<float>()[channel];
    return mean * frame.sky.light_unit[channel];
}

}  // namespace airlight
