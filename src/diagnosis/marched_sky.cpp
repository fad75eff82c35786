#include "diagnosis/marched_sky.hpp"

#include "diagnosis/isotropic_light.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {
namespace {

constexpr int exact_view_steps = 24;
constexpr float albedo_of_meshes = 0.3F;

struct RayLight {
    Packet air_single;
    Packet air_multiple;
    Packet ground_single;
    Packet ground_multiple;
    Packet transmittance = 1;
    bool grounded = false;
};

IsotropicLight light_in_view(const Shell& shell, const View& view, const Vec3& sun) {
    const Vec3 from_centre = (1 / metres_per_km) * view.position + Vec3{0, 0, shell.radius};
    const double width = view.projection == Camera::Projection::orthographic ? view.half_width / metres_per_km : 0;
    const double reach = std::acos(std::min(shell.radius / length(from_centre), 1.0)) +
                         std::atan(shell.top_horizon / shell.radius) + 2 * width / shell.radius;
    const double angle = angle_between(from_centre, sun);
    const double highest = std::cos(std::max(angle - reach, 0.0));
    return {shell, std::max(std::cos(std::min(angle + reach, pi)), std::min(highest, 0.0) - 0.35), highest};
}

class Marcher {
public:
    Marcher(const Theory& theory, const Lanes& lanes, const View& view, const Vec3& sun)
        : marching_(theory.marching), sun_(sun), shell_(theory, lanes), diffuse_(light_in_view(shell_, view, sun)) {
        for (const auto& [index, unused] : shell_.scatterers) {
            phases_.push_back(make_phase_function(theory.scene.atmosphere.constituents[index].phase));
            phase_scales_.push_back(marching_.phase_scales.contains(index) ? marching_.phase_scales.at(index) : 1);
        }
        phase_values_.resize(phases_.size());
    }

    [[gnu::flatten]] RayLight march(const Ray& in_metres, double mesh_km) {
        const Vec3 origin = (1 / metres_per_km) * in_metres.origin;
        const Vec3 from_centre = origin + Vec3{0, 0, shell_.radius};
        const ShellRay ray{std::max(dot(origin, origin) + 2 * shell_.radius * origin.z, 0.0),
                           dot(from_centre, in_metres.direction)};
        const double nu = std::clamp(dot(in_metres.direction, sun_), -1.0, 1.0);
        for (std::size_t k = 0; k < phases_.size(); ++k)
            phase_values_[k] = static_cast<float>(phase_scales_[k] * phases_[k]->density(nu));
        std::array span = shell_.span(ray);
        const bool on_mesh = mesh_km < 0.99 * span[1];
        if (on_mesh) span[1] = std::max(mesh_km, span[0]);

        RayLight light{.grounded = on_mesh || ray.is_grounded()};
        const bool even = marching_.view_steps > 0;
        if (span[1] > span[0]) {
            shell_.for_each_step(
                ray, span, even ? marching_.view_steps : exact_view_steps, even,
                [&](const Shell::Step& step) { add_step(step, ray, dot(from_centre, sun_), nu, light); });
        }
        if (!light.grounded) return light;
        const double excess = ray.excess_at(span[1]);
        const double sun_along = dot(from_centre, sun_) + span[1] * nu;
        const double mu_sun = sun_along / std::sqrt(square(shell_.radius) + excess);
        const Packet reflected =
            light.transmittance * (on_mesh ? albedo_of_meshes : shell_.albedo) * static_cast<float>(1 / pi);
        light.ground_single = reflected * shell_.sunlight(excess, std::sqrt(excess) / shell_.top_horizon, sun_along) *
                              static_cast<float>(std::max(mu_sun, 0.0));
        light.ground_multiple = reflected * diffuse_.on_ground(mu_sun);
        return light;
    }

private:
    void add_step(const Shell::Step& step, const ShellRay& ray, double sun_along, double nu, RayLight& light) const {
        const auto length = static_cast<float>(step.length);
        const Packet depth = marching_.dims_view ? step.level.in(shell_.extinction.data()) * length : 0;
        const Packet through = exp(-depth);
        const Packet weight =
            light.transmittance * length * (marching_.whole_steps ? through : mean_over_step(depth, through));
        light.transmittance = max(light.transmittance * through, 1e-12F);

        Packet toward_camera;
        for (std::size_t k = 0; k < phases_.size(); ++k)
            toward_camera += step.level.in(shell_.scatterers[k].second.data()) * phase_values_[k];
        // The shadow's edge is spread over the step that it lies in, so that the image changes smoothly with the sun.
        const double along = sun_along + step.t * nu;
        const double blur =
            along < 0
                ? step.length * std::abs(nu + (ray.along + step.t) / (step.height * shell_.top_horizon + step.length))
                : 0;
        light.air_single += weight * toward_camera * shell_.sunlight(step.excess, step.height, along, blur);
        light.air_multiple += weight * step.level.in(shell_.scattering.data()) *
                              diffuse_.in_air(step.height, along / std::sqrt(square(shell_.radius) + step.excess));
    }

    const Marching& marching_;
    Vec3 sun_;
    Shell shell_;
    IsotropicLight diffuse_;
    std::vector<std::unique_ptr<PhaseFunction>> phases_;
    std::vector<double> phase_scales_;
    std::vector<float> phase_values_;
};

/// For each unit of irradiance, by the linear law of limb darkening.
double disc_radiance(const Sun& sun, double angle) {
    const double sine = std::sin(radians(sun.angular_diameter_deg) / 2);
    const double mu = std::sqrt(std::max(1 - square(std::sin(angle) / sine), 0.0));
    return (1 - sun.limb_darkening * (1 - mu)) / (1 - sun.limb_darkening / 3) / (pi * sine * sine);
}

}  // namespace

MarchedSky::MarchedSky(const Theory& theory, const Lanes& lanes, std::span<const float> depth) {
    const View view(theory.scene.camera);
    const Sun sun = suns_of(theory.scene).front();
    const Vec3 to_sun = direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
    const double rim = radians(sun.angular_diameter_deg) / 2;
    const double outside = rim > 0 ? std::cos(std::min(rim + view.pixel_angle(), pi)) : 2;
    const std::size_t channels = lanes.weights.size();
    for (Plane* plane : {&air_single, &air_multiple, &ground_single, &ground_multiple, &disc, &off_rim, &on_ground})
        *plane = Plane(channels * view.width * view.height);

    Marcher marcher(theory, lanes, view, to_sun);
    for (int pixel = 0; pixel < view.width * view.height; ++pixel) {
        const auto [row, column] = std::div(pixel, view.width);
        if (!view.covers(column + 0.5, row + 0.5)) continue;
        const Ray ray = view.ray(column + 0.5, row + 0.5);
        const RayLight light = marcher.march(ray, depth.empty() ? infinity : depth[pixel] / metres_per_km);
        const double angle = dot(ray.direction, to_sun) > outside ? angle_between(ray.direction, to_sun) : infinity;
        const bool within = angle < rim - view.pixel_angle() && !light.grounded;
        for (std::size_t c = 0; c < channels; ++c) {
            const std::size_t i = pixel * channels + c;
            const auto in_channel = [&](const Packet& value) { return (value * lanes.weights[c]).sum(); };
            air_single[i] = in_channel(light.air_single);
            air_multiple[i] = in_channel(light.air_multiple);
            ground_single[i] = in_channel(light.ground_single);
            ground_multiple[i] = in_channel(light.ground_multiple);
            if (within) disc[i] = in_channel(light.transmittance) * static_cast<float>(disc_radiance(sun, angle));
            off_rim[i] = within || angle == infinity ? 1 : 0;
            on_ground[i] = light.grounded ? 1 : 0;
        }
    }
}

}  // namespace airlight
