#include "suite/true_tables.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "suite/texel_probes.hpp"

namespace airlight {
namespace {

constexpr std::uint64_t samples_per_probe = 4;
constexpr double opaque_depth = 80;

/// The range of the sun's zenith angle over all that the camera sees: to its horizon and on to the top of the air, and
/// the width of a texel or two.
std::array<double, 2> sun_angles_in_view(const Scene& scene) {
    const double radius = scene.planet.radius_km * metres_per_km;
    const Vec3 from_centre = to_vec3(scene.camera.position_m) + Vec3{0, 0, radius};
    const Sun sun = suns_of(scene).front();
    const double angle = angle_between(from_centre, direction_from_angles(sun.elevation_deg, sun.azimuth_deg));
    const double top = radius + scene.atmosphere.height_km * metres_per_km;
    const double reach = std::acos(std::min(radius / length(from_centre), 1.0)) + std::acos(radius / top) + 0.2;
    return {angle - reach, angle + reach};
}

struct TracedTable {
    std::vector<TexelSum> sums;
    std::vector<ProbeValue> probes;
};

TracedTable traced_table(const Scene& scene, Table table, const std::vector<TexelRay>& texels, Sampling sampling) {
    const bool gathers = table == Table::multiple_scattering || table == Table::ground_light;
    Scene sky = bare_atmosphere(scene);
    sky.render.layers = {"transmittance"};
    if (table == Table::transmittance) sky.render.max_order = 0;
    if (gathers && sky.render.max_order > 0) --*sky.render.max_order;  // its light has one more scattering to go
    TexelProbes probes(sky, 0);
    TracedTable result;
    const std::array seen = sun_angles_in_view(scene);
    using Integral = TexelProbes::Integral;
    for (const TexelRay& texel : texels) {
        const double angle = std::acos(std::clamp(texel.sun_zenith_cosine, -1.0, 1.0));
        TexelSum& sum = result.sums.emplace_back();
        if (!gathers) {
            sum = probes.add_ray(texel);
        } else if (angle > seen[0] && angle < seen[1]) {
            sum = probes.add_gathering(texel,
                                       table == Table::ground_light ? Integral::irradiance : Integral::mean_radiance);
        }
    }
    sampling.spp = table == Table::transmittance ? 1 : samples_per_probe;
    sampling.error = sampling.seconds = std::nullopt;
    result.probes = probes.trace(sampling);
    return result;
}

}  // namespace

TrueTables::TrueTables(const Scene& scene, RealtimeRenderer& renderer, const Sampling& sampling) {
    Random random(sampling.seed);
    for (const Table table : {Table::transmittance, Table::multiple_scattering, Table::ground_light, Table::sky_view,
                              Table::aerial_perspective}) {
        const TracedTable traced = traced_table(scene, table, renderer.texels(scene, table), sampling);
        for (const TexelSum& sum : traced.sums) {
            std::optional<TexelValue>& value = values[table].emplace_back();
            std::optional<TexelValue>& moved = jittered[table].emplace_back();
            if (sum.weights.empty()) continue;
            value = moved = TexelValue{};
            for (std::size_t i = 0; i < sum.weights.size(); ++i) {
                const ProbeValue& probe = traced.probes[sum.first_probe + i];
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
