#include "tracer/guide/guide.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "files/kept.hpp"
#include "scene/camera.hpp"
#include "tracer/guide/solver.hpp"

namespace airlight {
namespace {

/// With more bands than this, neighbours share a solution.
constexpr std::size_t most_solutions = 8;
/// The schema's limit on constituents, and a cloud.
constexpr std::size_t most_phases =
    (64 + 16) * SpectralPhase::most_lobes;  // for the constituents and the layers of cloud

/// Confidence fades over these ranges: of the vertical optical depth of scattering, and of the unresolved share.
constexpr Interval fading_depths{4, 8};
constexpr Interval fading_shares{0.2, 0.6};
/// And of the top shell's share. Under an abrupt top, the light from above falls to 0 faster than the tables can
/// follow.
constexpr Interval fading_top_shares{0.02, 0.05};

/// Extra nodes in a profile: across a shadow, and through fog that is opaque.
constexpr int fine_shadow_nodes = 16;
constexpr int coarse_shadow_nodes = 4;
constexpr int opaque_fog_nodes = 10;
static_assert(fine_shadow_nodes + opaque_fog_nodes + 2 + CoarseSky::most_own_nodes <= ExtraNodes::most);

/// What is expected in a shadow: the share of the diffuse light that is left, and the share of the sunlight that is
/// looked for even there, since the shadow map may miss a gap.
struct Shade {
    float diffuse;
    float residual;
};
/// A hill that hides the sun hides the brightest part of the sky too. Clouds add about as much light as they hide, and
/// have many gaps.
constexpr Shade shade_of_meshes{0.15F, 0.05F};
constexpr Shade shade_of_clouds{1, 0.25F};

double fade_over(Interval range, double value) {
    return std::clamp((range.end - value) / (range.end - range.begin), 0.0, 1.0);
}

double confidence_in(const AltitudeGrid& grid) {
    Packet depth;
    for (std::size_t k = 0; k < grid.phases().size(); ++k) depth += grid.scattering_depth(k);
    if (depth.is_zero()) return 0;
    return fade_over(fading_depths, depth.largest()) * fade_over(fading_shares, grid.unresolved_share()) *
           fade_over(fading_top_shares, grid.top_share());
}

/// The suns' local elevations wherever the camera and the probes see light, and wherever that light comes from.
Interval elevations_needed(const Scene& scene, const std::vector<Sun>& suns, double twilight_angle) {
    const Globe<double> globe(scene.planet.radius_km * metres_per_km);
    Interval range{infinity, -infinity};
    const auto add = [&](const Vec3& position, double width) {
        const double altitude = std::max(globe.altitude(position), 0.0);
        // It is rounded down, into the margins below, so that cameras from the ground to an airliner share a solution.
        const double seen = std::acos(globe.radius() / (globe.radius() + altitude)) + width / globe.radius();
        const double reach = seen - (twilight_angle > 0 ? std::fmod(seen, 0.4 * twilight_angle) : 0);
        for (const Sun& sun : suns) {
            const double elevation =
                pi / 2 - angle_between(globe.up(position), direction_from_angles(sun.elevation_deg, sun.azimuth_deg));
            range = {std::min(range.begin, elevation - reach - twilight_angle),
                     std::max({range.end, elevation + reach + 1.3 * twilight_angle, twilight_angle})};
        }
    };
    const View view(scene.camera);
    add(view.position,
        view.projection == Camera::Projection::orthographic ? 2 * std::hypot(view.half_width, view.half_height) : 0);
    for (const Probe& probe : scene.probes) add(to_vec3(probe.position_m), 0);
    return range;
}

/// Dense layers that have no end leave the guide only the air above them, which they light as a brighter ground would.
Packet albedo_with_clouds(Packet albedo, const MediaSet& media, const Band& band) {
    for (const CloudMedium* cloud : media.clouds) {
        if (!cloud->box().tiled || std::ranges::count(media.dense, cloud) == 0) continue;
        const auto [reflected, transmitted] = cloud->two_stream(band);
        albedo = reflected + ratio(transmitted * transmitted * albedo, 1 - reflected * albedo);
    }
    return albedo;
}

void dim_by_fog(const HeightFog& fog, const Ray& ray, Interval span, const Band& band, RayProfile& profile) {
    Packet root = 1;
    for (int i = 0; i <= profile.steps; ++i) {
        if (profile.distance[i] <= span.begin) continue;
        if (i == 0 || profile.distance[i - 1] < span.end)
            root = max(sqrt(fog.transmittance(ray, profile.distance[i], band).value()), 1e-4F);
        profile.direct.roots[i] *= root;
        profile.diffuse.roots[i] *= root;
    }
}

void cast_shadows(const ShadowMap& shadows, const Ray& ray, Interval span, const Shade& shade, RayProfile& profile) {
    float before = -1;
    for (int i = 0; i < profile.steps; ++i) {
        const double middle = profile.distance[i] + profile.width(i) / 2;
        if (middle < span.begin || middle > span.end) continue;
        if (before < 0) before = shadows.visibility(ray.at(profile.distance[i]));
        const float after = shadows.visibility(ray.at(profile.distance[i + 1]));
        const float visibility = profile.direct.visibility[i] = (before + after) / 2;
        // The residual is largest at a shadow's edge.
        const float edge = std::sqrt(visibility * (1 - visibility));
        profile.direct.uncertainty[i] = profile.direct.uncertainty[i] * visibility + shade.residual + edge;
        profile.diffuse.visibility[i] = std::lerp(shade.diffuse, 1.0F, visibility);
        profile.diffuse.uncertainty[i] = std::sqrt(profile.diffuse.visibility[i]);
        before = after;
    }
}

}  // namespace

Guide::Guide(const Scene& scene, const std::vector<Sun>& suns, const std::vector<Packet>& environment,
             const Bands& bands, const MediaSet& media, const Scenery& scenery, const Refraction* refraction,
             const Tuning& tuning)
    : tuning_(tuning),
      fog_(media.thin_fog),
      volumetric_scale_(static_cast<float>(suns.front().volumetric_scale)),
      surroundings_(media, scenery) {
    const std::size_t count = bands.all().size();
    solutions_.resize(bands.spectral() ? 1 : std::min(count, most_solutions));
    for (std::size_t i = 0; i < count; ++i) {
        solution_of_band_.push_back(i * solutions_.size() / count);
        if (bands.spectral()) band_offsets_.push_back(static_cast<float>(i) / static_cast<float>(count) - 0.5F);
    }
    for (const Sun& sun : suns) {
        suns_.push_back({direction_from_angles(sun.elevation_deg, sun.azimuth_deg),
                         bands.tabulate(sun.irradiance, Quantity::light)});
        for (std::size_t i = 0; i < environment.size(); ++i) suns_.back().irradiance[i] += environment[i];
        if (bands.spectral()) suns_.back().colours = colour_of_lanes(bands, suns_.size() - 1);
    }

    const Globe<double> globe(scene.planet.radius_km * metres_per_km);
    const Vec3 camera = to_vec3(scene.camera.position_m);
    bool guides = false;
    for (std::size_t i = 0; i < solutions_.size(); ++i) {
        // The middle one of those that share it. Rounding down keeps the last band, which may have few lanes, from
        // standing for others.
        const auto [first, last] = std::equal_range(solution_of_band_.begin(), solution_of_band_.end(), i);
        const Band& band =
            bands.all()[first - solution_of_band_.begin() + (last - first - (bands.spectral() ? 0 : 1)) / 2];
        const auto grid = kept(fmt::format("{} {}", band.index, fingerprint_of(media.layered)),
                               [&] { return AltitudeGrid(media.layered, globe, band); });
        Solution& solution = solutions_[i];
        solution.confidence = confidence_in(*grid);
        if (solution.confidence == 0) continue;
        guides = true;
        SkyConditions conditions{
            .globe = globe,
            .band = band,
            .sun_angles = {elevations_needed(scene, suns, grid->twilight_angle()), grid->twilight_angle()},
            .albedo =
                albedo_with_clouds(bands.tabulate(scene.planet.albedo, Quantity::reflectance)[band.index], media, band),
            .sun_radius = static_cast<float>(std::sin(radians(suns.front().angular_diameter_deg) / 2))};
        if (!environment.empty()) {
            conditions.from_space = ratio(environment[band.index], irradiance(0, band));
            conditions.from_sun =
                ratio(bands.tabulate(suns.front().irradiance, Quantity::light)[band.index], irradiance(0, band));
        }
        solution.sky =
            solved_sky(media.layered, *grid, conditions, refraction != nullptr ? &refraction->of(band) : nullptr,
                       scene.render.max_order.value_or(std::numeric_limits<int>::max()), volumetric_scale_);
        for (const GuidedSun& sun : suns_) {
            solution.aureoles.push_back(aureole_about(sun.direction, solution.sky->altitudes));
            solution.sunlight_on_dense.push_back(
                media.dense.empty()
                    ? 0
                    : LocalLight(*solution.sky, media.dense.front()->lattice().top_over(camera, globe), sun.direction)
                          .sunlight());
        }
    }

    const Band& middle = bands.all()[(count - 1) / 2];
    if (guides && tuning.shadow_maps > 0 && (scenery.mesh_bounds() || !media.dense.empty())) {
        for (GuidedSun& sun : suns_) sun.shadows = kept_shadow_map(scenery, media.dense, middle, sun.direction, camera);
    }
}

std::array<Packet, 3> Guide::colour_of_lanes(const Bands& bands, std::size_t sun) const {
    std::array<Packet::Lanes, 3> colours{};
    for (int lane = 0; lane < Packet::size; ++lane) {
        Packet::Lanes alone{};
        alone[lane] = 1 / static_cast<float>(bands.all().size());
        std::array<double, 3> sum{};
        for (const Band& band : bands.all()) bands.add_to_channels(band, in_band(Packet(alone), sun, band), sum);
        for (std::size_t c = 0; c < 3; ++c) colours[c][lane] = static_cast<float>(sum[c]);
    }
    return {Packet(colours[0]), Packet(colours[1]), Packet(colours[2])};
}

Packet Guide::radiance_along(const Ray& ray, std::size_t sun, const Band& band) const {
    const CoarseSky::Radiance radiance = light_at(ray.origin, sun, band).rough_radiance(ray.direction);
    const Vertex& near_sun = aureole(sun, band);
    return radiance.smooth + (near_sun.lobes().empty() ? 0 : radiance.aureole * near_sun.toward(ray.direction).pdf);
}

void Guide::predict(const Ray& ray, double distance, std::size_t sun, const Band& band, bool fine,
                    RayProfile& profile) const {
    const CoarseSky& sky = *solution_for(band).sky;
    const GuidedSun& light = suns_[sun];
    ExtraNodes extra;
    const Interval in_fog = fog_ != nullptr ? fog_->inside(ray, distance) : Interval{};
    if (!in_fog.empty()) {
        const float opacity = 1 - sky.band.mean(fog_->transmittance(ray, distance, sky.band).value());
        extra.add(in_fog, static_cast<int>(std::ceil(opaque_fog_nodes * opacity - 0.1F)));
    }
    Interval shadowed = light.shadows ? light.shadows->shadowed_span(ray, distance) : Interval{};
    if (!shadowed.empty()) {
        shadowed.end =
            std::min(shadowed.end, sky.globe.quick_chord(ray.origin, ray.direction).exit(sky.altitudes.top_excess()));
        extra.add(shadowed, fine ? fine_shadow_nodes : coarse_shadow_nodes);
    }

    std::array<float, most_phases> phases;
    const AltitudeGrid::Phases& shapes = sky.altitudes.phases();
    for (std::size_t k = 0; k < shapes.size(); ++k)
        phases.at(k) = volumetric_scale_ * static_cast<float>(shapes[k]->density_about(light.direction, ray.direction));
    sky.march(ray, distance, light.direction, std::span(phases).first(shapes.size()), extra, profile);
    for (int i = 0; i < profile.steps && surroundings_.veil_opacity() > 0; ++i)
        profile.direct.uncertainty[i] += surroundings_.veil_opacity();
    if (fine && surroundings_.is_empty() && profile.steps > 0) {
        const float least =
            tuning_.clear_uncertainty + light_at(ray.at(profile.distance[0]), sun, band).aureole_share();
        for (int i = 0; i < profile.steps; ++i)
            profile.diffuse.uncertainty[i] = std::min(least + profile.direct.uncertainty[i], 1.0F);
    }
    if (!in_fog.empty() && profile.steps > 0) dim_by_fog(*fog_, ray, in_fog, sky.band, profile);
    if (!shadowed.empty())
        cast_shadows(*light.shadows, ray, shadowed, surroundings_.has_dense_media() ? shade_of_clouds : shade_of_meshes,
                     profile);
    profile.integrate();
}

}  // namespace airlight
