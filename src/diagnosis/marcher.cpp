#include "diagnosis/marcher.hpp"

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr float albedo_of_meshes = 0.3F;

double changed(double phase, const PhaseChange& change, double nu) {
    if (change.power != 1) phase = std::pow(4 * pi * phase, change.power) / (4 * pi);
    return phase * change.scale * std::max(1 + (change.lean * nu + change.waist * (1 - nu * nu)) / (1 + nu * nu), 0.0);
}

}  // namespace

Vec3 direction_to_sun(const Scene& scene) {
    const Sun sun = suns_of(scene).front();
    return direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
}

Marcher::Marcher(const Theory& theory, const AirTables& tables, int exact_steps)
    : shell_(tables.shell),
      diffuse_(tables.diffuse ? &*tables.diffuse : nullptr),
      sun_depth_(static_cast<float>(theory.marching.scattered_sun_depth)),
      view_depth_(static_cast<float>(theory.marching.view_depth)),
      sun_(direction_to_sun(theory.scene)),
      steps_(theory.marching.view, exact_steps) {
    const std::map<std::size_t, PhaseChange>& changes = theory.marching.phases;
    for (const auto& [index, unused] : shell_.scatterers) {
        scatterers_.push_back({make_phase_function(theory.scene.atmosphere.constituents[index].phase),
                               changes.contains(index) ? changes.at(index) : PhaseChange()});
    }
}

[[gnu::flatten]] RayLight Marcher::march(const Ray& in_metres, double mesh_m) {
    const Vec3 origin = (1 / metres_per_km) * in_metres.origin;
    const Vec3 from_centre = origin + Vec3{0, 0, shell_.radius};
    const ShellRay ray{std::max(dot(origin, origin) + 2 * shell_.radius * origin.z, 0.0),
                       dot(from_centre, in_metres.direction)};
    const double nu = std::clamp(dot(in_metres.direction, sun_), -1.0, 1.0);
    for (Scatterer& one : scatterers_)
        one.toward_camera = static_cast<float>(changed(one.phase->density(nu), one.change, nu));
    std::array span = shell_.span(ray);
    const bool on_mesh = mesh_m / metres_per_km < 0.99 * span[1];
    if (on_mesh) span[1] = std::max(mesh_m / metres_per_km, span[0]);

    RayLight light;
    if (span[1] > span[0]) {
        const auto sun_along = static_cast<float>(dot(from_centre, sun_) + span[0] * nu);
        shell_.for_steps(ray, span, steps_, [&](const Shell::Points& points) {
            add_steps(points, static_cast<float>(ray.along + span[0]), sun_along, static_cast<float>(nu), light);
        });
    }
    if (!on_mesh && !ray.is_grounded()) return light;
    const auto excess = static_cast<float>(ray.excess_at(span[1]));
    const auto sun_along = static_cast<float>(dot(from_centre, sun_) + span[1] * nu);
    const float mu_sun = sun_along / shell_.radius_at(excess)[0];
    const Packet reflected =
        light.transmittance * (on_mesh ? albedo_of_meshes : shell_.albedo) * static_cast<float>(1 / pi);
    light.ground_single = reflected * shell_.sunlight(shell_.sun_rays(excess, sun_along), 0) * std::max(mu_sun, 0.0F);
    if (diffuse_ != nullptr) light.ground_multiple = reflected * diffuse_->on_ground(mu_sun);
    light.transmittance = 0;
    return light;
}

/// The geometry is worked out with a step in each lane, and then the light with a wavelength in each.
void Marcher::add_steps(const Shell::Points& points, float along, float sun_along, float nu, RayLight& light) const {
    const Packet toward_sun = sun_along + points.t * nu;
    // An exact march spreads the shadow's edge over the step that it lies in.
    const Packet slope = nu + ratio(along + points.t, sqrt(points.excess) + points.length);
    const Packet blur = steps_.is_exact() ? where_positive(toward_sun, 0, points.length * max(slope, -slope)) : 0;
    const Shell::SunRays rays = shell_.sun_rays(points.excess, toward_sun, blur);
    const IsotropicLight::Places places =
        IsotropicLight::places_of(points.height, ratio(toward_sun, shell_.radius_at(points.excess)));
    const Packet::Lanes lengths = points.length.lanes();
    for (int i = 0; i < points.count; ++i) {
        const Packet depth = min(points.level.in(shell_.extinction.data(), i) * (lengths[i] * view_depth_), 1e6F);
        const Packet through = exp(-depth);
        const Packet weight =
            light.transmittance * lengths[i] *
            (i == 0 && steps_.is_trapezoid() && points.t[0] == 0 ? 1 : steps_.escaping(depth, through));
        light.transmittance = max(light.transmittance * through, 1e-12F);

        Packet scattering;
        Packet toward_camera;
        for (std::size_t k = 0; k < scatterers_.size(); ++k) {
            const Packet own = points.level.in(shell_.scatterers[k].second.data(), i);
            scattering += own;
            toward_camera += own * scatterers_[k].toward_camera;
        }
        light.air_single += weight * toward_camera * shell_.sunlight(rays, i, sun_depth_);
        if (diffuse_ == nullptr) continue;
        const IsotropicLight::Radiance diffuse = diffuse_->in_air(places, i);
        light.air_multiple += weight * scattering * diffuse.from_air;
        light.air_bounced += weight * scattering * diffuse.from_ground;
    }
}

}  // namespace airlight
