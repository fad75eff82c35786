#include "tracer/guide/surroundings.hpp"

namespace airlight {
namespace {

/// Eight directions, one in each lane.
struct DirectionLanes {
    explicit DirectionLanes(const LocalLight::Directions& directions) {
        std::array<Packet::Lanes, 3> lanes;
        for (int i = 0; i < Packet::size; ++i) {
            lanes[0][i] = static_cast<float>(directions[i].x);
            lanes[1][i] = static_cast<float>(directions[i].y);
            lanes[2][i] = static_cast<float>(directions[i].z);
        }
        x = Packet(lanes[0]);
        y = Packet(lanes[1]);
        z = Packet(lanes[2]);
    }

    Packet x;
    Packet y;
    Packet z;
};

Packet away_from_zero(const Packet& value) { return where_positive(value, value + 1e-6F, value - 1e-6F); }

/// The length of each ray that lies in a box.
Packet length_inside(const Box& box, const Vec3& point, const DirectionLanes& directions) {
    Packet begin;
    Packet end = 1e30F;
    const auto clip = [&](double low, double high, const Packet& slope) {
        const Packet per_slope = reciprocal(away_from_zero(slope));
        const Packet a = static_cast<float>(low) * per_slope;
        const Packet b = static_cast<float>(high) * per_slope;
        begin = max(begin, min(a, b));
        end = min(end, max(a, b));
    };
    clip(box.low.x - point.x, box.high.x - point.x, directions.x);
    clip(box.low.y - point.y, box.high.y - point.y, directions.y);
    clip(box.low.z - point.z, box.high.z - point.z, directions.z);
    return max(end - begin, 0);
}

/// (1 − exp(−x)) / x
Packet mean_fade(const Packet& x) {
    const Packet safe = max(where_positive(x, x + 1e-3F, x - 1e-3F), -30);
    return (1 - exp(-safe)) * reciprocal(safe);
}

}  // namespace

Surroundings::Surroundings(const MediaSet& media, const Scenery& scenery)
    : scenery_(scenery),
      meshes_(scenery.mesh_bounds()),
      fog_(media.thin_fog),
      fog_opacity_(static_cast<float>(-std::expm1(-2 * media.thin_fog_depth))),
      veil_opacity_(static_cast<float>(-std::expm1(-2 * media.veil_depth))),
      has_dense_media_(!media.dense.empty()) {
    if (meshes_) meshes_ = meshes_->grown(1e-3 * meshes_->radius());
    // A sunlit surface that fills a tenth of the view, and a medium that scatters sunlight evenly.
    unpredicted_radiance_ =
        (meshes_ ? 0.005F : 0) + (has_dense_media_ ? 1.5F : fog_opacity_ + veil_opacity_) / static_cast<float>(4 * pi);
}

/// A ray that comes down into the meshes' box will probably hit them. One that rises does so if it stays there for
/// long.
Packet Surroundings::uncertainty(const Vec3& point, const LocalLight::Directions& directions) const {
    if (has_dense_media_) return 1;
    if (is_empty()) return 0;
    const DirectionLanes lanes(directions);
    Packet most;
    if (meshes_) {
        const Packet inside = length_inside(*meshes_, point, lanes);
        const auto long_way = static_cast<float>(4 * (meshes_->high.z - meshes_->low.z));
        most = where_positive(inside, where_positive(lanes.z, min(inside * (1 / long_way), 1), 1), 0);
    }
    if (fog_ != nullptr) {
        const Packet slant = ratio(fog_opacity_, max(lanes.z, -lanes.z) + 0.01F);
        most = max(most, where_positive(length_inside(fog_->bounds(), point, lanes), min(slant, 1), 0));
    }
    return max(most, min(ratio(4 * veil_opacity_, max(lanes.z, -lanes.z) + 0.01F), 1));
}

/// Along a ray, the vertical optical depth above a point changes by μ for each unit of the ray's own optical depth s.
/// So the sunlight is an exponential in s, and has a closed-form integral.
std::optional<Surroundings::FogEffect> Surroundings::fog_effect(const Vec3& point,
                                                                const LocalLight::Directions& directions,
                                                                const Vec3& sun, const Band& band) const {
    if (fog_ == nullptr) return std::nullopt;
    const float sigma_t = band.mean(fog_->extinction(point, sun, band, nullptr));
    if (sigma_t == 0) return std::nullopt;
    const DirectionLanes lanes(directions);
    Box above_ground = fog_->bounds();
    above_ground.low.z = std::min(0.0, point.z);
    const Packet inside = length_inside(above_ground, point, lanes);
    const Packet depth =
        min(sigma_t * inside * mean_fade(lanes.z * inside * static_cast<float>(1 / fog_->scale_height())), 20);

    const float sunlight = band.mean(fog_->transmittance({point, sun}, infinity, band).value());
    const Packet rate = 1 - lanes.z * static_cast<float>(1 / std::max(sun.z, 0.02));
    FogEffect effect{(1 - exp(-depth)).lanes(), min(sunlight * depth * mean_fade(depth * rate), 1).lanes()};
    for (int i = 0; i < Packet::size; ++i)
        effect.sunlit[i] *= static_cast<float>(fog_->phase()->density_about(sun, directions[i]));
    return effect;
}

}  // namespace airlight
