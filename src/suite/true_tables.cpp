#include "suite/true_tables.hpp"

#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/random.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// Diffuse light is gathered from a grid of directions over half the sphere, about which it mirrors.
constexpr int gathered_zeniths = 16;
constexpr int gathered_azimuths = 4;
constexpr std::uint64_t samples_per_probe = 4;
constexpr double opaque_depth = 80;

/// One texel's value, as a weighted sum of probes.
struct TexelSum {
    std::size_t first_probe = 0;
    std::vector<double> weights;
};

/// Turns texels into probes of the bare atmosphere. The sun is put at the zenith of the origin, and each probe where
/// on the planet the sun stands as its texel wants.
class TexelProbes {
public:
    explicit TexelProbes(const Scene& scene) : sky_(scene), radius_(scene.planet.radius_km * metres_per_km) {
        const Vec3 from_centre = to_vec3(scene.camera.position_m) + Vec3{0, 0, radius_};
        sky_.sun = suns_of(scene).front();
        sun_angle_ = angle_between(from_centre, direction_from_angles(sky_.sun.elevation_deg, sky_.sun.azimuth_deg));
        // From the camera to its horizon and on to the top of the air, and the width of a texel or two.
        const double top = radius_ + scene.atmosphere.height_km * metres_per_km;
        in_view_ = std::acos(std::min(radius_ / length(from_centre), 1.0)) + std::acos(radius_ / top) + 0.2;
        sky_.sun.elevation_deg = 90;
        sky_.lights.clear();
        sky_.meshes.clear();
        sky_.clouds.shape = Clouds::Shape::none;
        sky_.probes.clear();
        sky_.fog.extinction_per_km = {};
        sky_.spectrum.mode = Channels::Mode::rgb;
        sky_.render.sky = Transport::Sky::volume;
        sky_.render.layers = {"transmittance"};
    }

    TexelSum add(Table table, const TexelRay& texel) {
        TexelSum sum{sky_.probes.size()};
        const double altitude = std::max(texel.altitude_m, 1e-9 * radius_);
        const double excess = altitude * (2 * radius_ + altitude);
        const double horizon = -std::sqrt(excess) / (radius_ + altitude);
        if (table == Table::multiple_scattering || table == Table::ground_light) {
            const bool seen =
                std::abs(std::acos(std::clamp(texel.sun_zenith_cosine, -1.0, 1.0)) - sun_angle_) < in_view_;
            if (seen) gather(sum, texel, altitude, horizon, table == Table::ground_light);
            return sum;
        }
        // Rounding must not put a ray on the wrong side of the horizon.
        const double mu =
            std::clamp(texel.zenith_cosine, texel.grounded ? -1 : horizon + 1e-7, texel.grounded ? horizon - 1e-7 : 1);
        const double along = (radius_ + altitude) * mu;
        const double to_ground =
            texel.grounded ? excess / (std::sqrt(std::max(along * along - excess, 0.0)) - along) : infinity;
        if (texel.reach_m >= to_ground) return sum;
        const double sines = std::sqrt((1 - mu * mu) * std::max(1 - square(texel.sun_zenith_cosine), 0.0));
        const double cos_azimuth =
            sines > 1e-9 ? std::clamp((texel.sun_cosine - mu * texel.sun_zenith_cosine) / sines, -1.0, 1.0) : 1;
        add_probe(altitude, texel.sun_zenith_cosine, mu, cos_azimuth).reach_m =
            texel.reach_m > 0 ? texel.reach_m : std::min(to_ground * (1 - 1e-4), 1e15);
        sum.weights = {1};
        return sum;
    }

    std::vector<ProbeValue> trace(Table table, Sampling sampling) {
        if (table == Table::transmittance) sky_.render.max_order = 0;
        // Light in these two tables has one more scattering or bounce to go.
        if ((table == Table::multiple_scattering || table == Table::ground_light) && sky_.render.max_order > 0)
            --*sky_.render.max_order;
        sampling.spp = table == Table::transmittance ? 1 : samples_per_probe;
        sampling.error = sampling.seconds = std::nullopt;
        ReferenceProbes traced = ReferenceRenderer(sky_).probe(sampling);
        if (traced.outcome.stopped_by == Outcome::Stop::interrupt) throw Error("interrupted");
        return std::move(traced.probes);
    }

private:
    Probe& add_probe(double altitude, double mu_sun, double mu, double cos_azimuth) {
        mu_sun = std::clamp(mu_sun, -1.0, 1.0);
        const Vec3 up{std::sqrt(1 - mu_sun * mu_sun), 0, mu_sun};
        const Vec3 level = cos_azimuth * Vec3{-up.z, 0, up.x} + std::sqrt(1 - square(cos_azimuth)) * Vec3{0, 1, 0};
        const Vec3 d = mu * up + std::sqrt(1 - mu * mu) * level;
        const Vec3 p = (radius_ + altitude) * up - Vec3{0, 0, radius_};
        return sky_.probes.emplace_back(Probe{.position_m = {p.x, p.y, p.z},
                                              .elevation_deg = std::atan2(d.z, std::hypot(d.x, d.y)) * 180 / pi,
                                              .azimuth_deg = std::atan2(d.x, d.y) * 180 / pi});
    }

    /// Directions crowd toward the horizon and the sun's azimuth, where the light of dusk is. Any that meets the sun's
    /// disc ends short of it.
    void gather(TexelSum& sum, const TexelRay& texel, double altitude, double horizon, bool irradiance) {
        constexpr int count = gathered_zeniths * gathered_azimuths;
        for (int i = 0; i < count; ++i) {
            const double u = (i + random_.uniform()) / count;
            const double v = (i % gathered_azimuths + random_.uniform()) / gathered_azimuths;
            const double side = irradiance ? u : 2 * u - 1;
            const double range = side > 0 ? 1 - horizon : 1 + horizon;
            const double mu = horizon + side * std::abs(side) * range;
            const double solid_angle =
                2 * std::abs(side) * range * (irradiance ? 1 : 2) * 2 * pi * (0.4 + 1.2 * v) / count;
            Probe& probe = add_probe(altitude, texel.sun_zenith_cosine, mu, std::cos(pi * v * (0.4 + 0.6 * v)));
            if (side > 0 && 90 - probe.elevation_deg <= sky_.sun.angular_diameter_deg) probe.reach_m = 1e15;
            sum.weights.push_back(solid_angle * (irradiance ? std::max(mu, 0.0) : 1 / (4 * pi)));
        }
    }

    Scene sky_;
    double radius_;
    double sun_angle_ = 0;  ///< From the camera's zenith
    double in_view_ = 0;    ///< How far that angle can differ anywhere that the camera sees
    Random random_{0};
};

}  // namespace

TrueTables::TrueTables(const Scene& scene, RealtimeRenderer& renderer, const Sampling& sampling) {
    Random random(sampling.seed);
    for (const Table table : {Table::transmittance, Table::multiple_scattering, Table::ground_light, Table::sky_view,
                              Table::aerial_perspective}) {
        TexelProbes probes(scene);
        std::vector<TexelSum> sums;
        for (const TexelRay& texel : renderer.texels(scene, table)) sums.push_back(probes.add(table, texel));
        if (sums.empty()) continue;
        const std::vector<ProbeValue> traced = probes.trace(table, sampling);
        for (const TexelSum& sum : sums) {
            std::optional<TexelValue>& value = values[table].emplace_back();
            std::optional<TexelValue>& moved = jittered[table].emplace_back();
            if (sum.weights.empty()) continue;
            value = moved = TexelValue{};
            for (std::size_t i = 0; i < sum.weights.size(); ++i) {
                const ProbeValue& probe = traced[sum.first_probe + i];
                const double sign = random.uniform() < 0.5 ? -1 : 1;
                for (std::size_t c = 0; c < probe.radiance.size(); ++c) {
                    value->radiance[c] += sum.weights[i] * probe.radiance[c];
                    moved->radiance[c] += sum.weights[i] * (probe.radiance[c] + sign * probe.std_error[c]);
                    value->optical_depth[c] = moved->optical_depth[c] =
                        std::clamp(-std::log(double{probe.layers[0].values[c]}), 0.0, opaque_depth);
                }
            }
        }
    }
}

}  // namespace airlight
