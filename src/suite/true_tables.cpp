#include "suite/true_tables.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "suite/table_tracer.hpp"
#include "suite/texel_probes.hpp"

namespace airlight {
namespace {

constexpr std::uint64_t samples_per_ray = 4;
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

bool gathers(const DescribedTable& table) {
    return table.content == TableContent::multiple_scattering || table.content == TableContent::irradiance;
}

/// The places of the texels that have a true value, and that the view can reach.
std::vector<std::size_t> texels_to_trace(const Scene& scene, const DescribedTable& table) {
    const std::array seen = sun_angles_in_view(scene);
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < table.texels.size(); ++i) {
        const TexelRay& texel = table.texels[i];
        const double angle = std::acos(std::clamp(texel.sun_zenith_cosine, -1.0, 1.0));
        const bool is_buried = table.content == TableContent::transmittance
                                   ? texel.grounded
                                   : texel.reach_m >= distance_to_ground(texel, scene.planet.radius_km * metres_per_km);
        if (gathers(table) ? angle > seen[0] && angle < seen[1] : !is_buried) places.push_back(i);
    }
    return places;
}

}  // namespace

TrueTables::TrueTables(const Scene& scene, const std::vector<DescribedTable>& tables, Sampling sampling) {
    Random random(sampling.seed);
    const Scene sky = bare_atmosphere(scene);
    sampling.error = sampling.seconds = std::nullopt;
    for (const DescribedTable& table : tables) {
        const std::vector<std::size_t> places = texels_to_trace(scene, table);
        values[table.name].resize(table.texels.size());
        jittered[table.name].resize(table.texels.size());
        if (places.empty()) continue;
        DescribedTable some{table.name, table.content, table.per_sun, {static_cast<int>(places.size()), 1, 1}};
        for (const std::size_t place : places) some.texels.push_back(table.texels[place]);
        sampling.spp = samples_per_ray * (gathers(table) ? TexelProbes::strata : 1);
        const Image light = trace_table(sky, layout_of(some), sampling);
        some.content = TableContent::transmittance;
        for (TexelRay& texel : some.texels) {
            if (texel.grounded && texel.reach_m == 0)
                texel.reach_m = distance_to_ground(texel, scene.planet.radius_km * metres_per_km);
        }
        const Image through =
            gathers(table) || table.content == some.content ? light : trace_table(sky, layout_of(some), sampling);
        const std::size_t channels = light.channels.size();
        for (std::size_t k = 0; k < places.size(); ++k) {
            TexelValue& value = values[table.name][places[k]].emplace();
            TexelValue& moved = jittered[table.name][places[k]].emplace();
            const double sign = random.uniform() < 0.5 ? -1 : 1;
            for (std::size_t c = 0, i = k * channels; c < channels; ++c, ++i) {
                value.radiance.at(c) = light.radiance[i];
                moved.radiance.at(c) = light.radiance[i] + sign * light.error[i];
                value.optical_depth.at(c) = moved.optical_depth.at(c) =
                    std::clamp(-std::log(double{through.radiance[i]}), 0.0, opaque_depth);
            }
        }
    }
}

}  // namespace airlight
