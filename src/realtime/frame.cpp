#include "realtime/frame.hpp"

#include "realtime/baked_folder.hpp"

namespace airlight {
namespace {

/// The four sun angles of a fixed table reach at least this far each way.
constexpr double fixed_sun_reach_deg = 1;

}  // namespace

PreparedFrame::PreparedFrame(Pipeline& pipeline, const Scene& scene, const SkyInputs& sky, Viewpoint viewpoint,
                             const TableValues& replacements)
    : viewpoint_(std::move(viewpoint)),
      scenery_(scene, pipeline.assets, sky, viewpoint_),
      clouds_(scene, pipeline.clouds, sky, viewpoint_),
      frame{pipeline, scene.realtime, sky, viewpoint_, scenery_, clouds_},
      radius_m_(scene.planet.radius_km * metres_per_km) {
    pipeline.upload(scene.realtime, sky, viewpoint_, scenery_);
    if (is_simple_sky(scene.realtime)) {
        transmittance_pass(frame);
    } else if (scene.realtime.sky == RealtimeSettings::Sky::precomputed) {
        record_precomputed_tables(scene);
    } else {
        record_marched_tables(replacements);
    }
    if (clouds_.present) cloud_light_pass(frame);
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

/// Meshes are lit by the sky as it is at their top, so a moving camera captures nothing again. Their own bounce is one
/// of the orders.
void PreparedFrame::draw(Image& image, CloudHistory* history) const {
    if (!is_simple_sky(frame.settings)) distant_light_pass(frame);
    if (scenery_.has_meshes() || is_simple_sky(frame.settings)) {
        const Box& bounds = frame.pipeline.assets.model.bounds;
        Vec3 top = scenery_.has_meshes() ? Vec3{bounds.centre().x, bounds.centre().y, bounds.high.z} : Vec3{};
        const Vec3 from_centre = top + Vec3{0, 0, radius_m_};
        if (const double depth = radius_m_ - length(from_centre); depth > 0 && depth < radius_m_)
            top = top + depth * normalize(from_centre);
        sky_light_pass(frame, top, frame.sky.lighting.max_order - 1);
    }
    shadow_pass(frame);
    visibility_pass(frame);
    CloudImage clouds;
    if (clouds_.present) clouds = history != nullptr ? clouds_pass(frame, *history) : clouds_pass(frame);
    composite_pass(frame, clouds, image);
}

double PreparedFrame::distant_light(std::size_t channel) const {
    const double mean = is_simple_sky(frame.settings)
                            ? frame.pipeline.sky_light.contents<float>()[channel] / std::sqrt(4 * pi)
                            : frame.pipeline.distant_light.contents<float>()[channel];
    return mean * frame.sky.light_unit[channel];
}

}  // namespace airlight
