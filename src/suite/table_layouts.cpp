#include "suite/table_layouts.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "suite/texel_probes.hpp"

namespace airlight {
namespace {

using Content = TableLayout::Content;
using Indices = std::vector<int>;

constexpr double most_texels = 0x1p24;
/// Hillaire keeps his points this far inside the air.
constexpr double planet_radius_offset_m = 10;

double at_centre(int i, int count) { return (i + 0.5) / count; }
/// From 0 at the first texel's centre to 1 at the last one's.
double end_to_end(int i, int count) { return static_cast<double>(i) / (count - 1); }

double sun_cosine_of(double mu, double mu_sun, double cos_azimuth) {
    return mu * mu_sun + std::sqrt(std::max((1 - mu * mu) * (1 - mu_sun * mu_sun), 0.0)) * cos_azimuth;
}

/// In metres. Both authors give a point by ρ, its distance to the horizon, as a share of that from the top.
struct Radii {
    explicit Radii(const Scene& scene)
        : bottom(scene.planet.radius_km * metres_per_km),
          height(scene.atmosphere.height_km * metres_per_km),
          top_horizon(std::sqrt(height * (2 * bottom + height))) {}

    double altitude_at(double rho) const { return rho * rho / (std::hypot(rho, bottom) + bottom); }

    /// The ray that leaves the air after a distance from the least, at 0, to that of the horizon's ray, at 1.
    TexelRay to_top(double x_mu, double x_r) const {
        const double rho = top_horizon * x_r;
        const double altitude = altitude_at(rho);
        const double d = std::lerp(height - altitude, rho + top_horizon, x_mu);
        const double mu = d > 1e-6 ? (square(top_horizon) - rho * rho - d * d) / (2 * (bottom + altitude) * d) : 1;
        return {.altitude_m = altitude, .zenith_cosine = std::clamp(mu, -1.0, 1.0)};
    }

    /// The same for a ray that meets the ground.
    TexelRay to_ground(double x_mu, double x_r) const {
        const double rho = top_horizon * x_r;
        const double altitude = altitude_at(rho);
        const double d = std::lerp(altitude, rho, x_mu);
        const double mu = d > 0 ? -(rho * rho + d * d) / (2 * (bottom + altitude) * d) : -1;
        return {.altitude_m = altitude, .zenith_cosine = std::clamp(mu, -1.0, 1.0), .grounded = true};
    }

    /// Bruneton's mapping of the sun, by the distance from the ground to the top along its ray.
    double sun_at(double x, double max_zenith_deg) const {
        const double lowest = bottom * std::cos(radians(max_zenith_deg));
        const double farthest = (std::hypot(lowest, top_horizon) - lowest - height) / (top_horizon - height);
        const double d = height + (farthest - x * farthest) / (1 + x * farthest) * (top_horizon - height);
        return std::clamp((square(top_horizon) - d * d) / (2 * bottom * d), -1.0, 1.0);
    }

    double bottom;
    double height;
    double top_horizon;
};

/// Where the camera stands on the planet.
struct Standpoint {
    Standpoint(const Scene& scene, const Radii& radii) : view(scene.camera), radius(radii.bottom) {
        const Vec3 from_centre = view.position + Vec3{0, 0, radius};
        up = normalize(from_centre);
        sun = direction_from_angles(suns_of(scene).front().elevation_deg, suns_of(scene).front().azimuth_deg);
        altitude = std::max(length(from_centre) - radius, 0.0);
        below = std::asin(radius / (radius + altitude));
    }

    /// At an angle from the zenith, and one about it from a direction's azimuth toward the right.
    TexelRay ray(double zenith, const Vec3& from, double turn) const {
        const Vec3 right = length(cross(from, up)) > 1e-6 ? normalize(cross(from, up)) : view.right;
        const Vec3 level = std::cos(turn) * cross(up, right) + std::sin(turn) * right;
        return along(std::cos(zenith) * up + std::sin(zenith) * level, 0);
    }

    /// One that would go past the ground ends there.
    TexelRay along(const Vec3& direction, double reach) const {
        TexelRay made{altitude,     dot(direction, up),
                      dot(sun, up), dot(direction, sun),
                      reach,        dot(direction, up) < -std::cos(below)};
        if (reach >= distance_to_ground(made, radius)) made.reach_m = 0;
        return made;
    }

    /// Hillaire's, from the zenith at 0 through the horizon to the nadir at 1.
    double zenith_at(double y) const {
        const double side = 2 * y - 1;
        return pi - below + side * std::abs(side) * (side < 0 ? pi - below : below);
    }

    View view;
    double radius;
    Vec3 up;
    Vec3 sun;
    double altitude;
    double below;  ///< The angle from the nadir to the horizon
};

using RayOf = std::function<TexelRay(const Indices&, const Indices&)>;

TableLayout transmittance_layout(const Radii& radii, const Indices& size) {
    return {"transmittance",
            Content::transmittance,
            size,
            "transmittance to the top of the air",
            "u and v are at the texels' centres. u: the distance to the top, from the least to the horizon's. v: the "
            "distance to the horizon, over that from the top",
            [=](const Indices& i, const Indices& sides) {
                return radii.to_top(at_centre(i[0], sides[0]), at_centre(i[1], sides[1]));
            }};
}

TableLayout multiple_scattering_layout(std::string mapping, RayOf point) {
    return {"multiple_scattering",
            Content::mean_radiance,
            {32, 32},
            "the mean over the sphere of diffuse radiance, for each unit of the sun's irradiance",
            std::move(mapping),
            std::move(point),
            true};
}

TableLayout sky_view_layout(const Indices& size, std::string mapping, RayOf ray) {
    return {"sky_view",
            Content::radiance,
            size,
            "the air's radiance at the camera, without the ground or the sun's disc",
            std::move(mapping),
            std::move(ray)};
}

/// The slices reach as a power of w, which is at that share of the way through each.
TableLayout aerial_layout(const Standpoint& at, int slices, double range_km, int power, double share = 0.5) {
    const auto ray = [=](const Indices& i, const Indices& size) {
        const Ray through =
            at.view.ray(at_centre(i[0], size[0]) * at.view.width, at_centre(i[1], size[1]) * at.view.height);
        return at.along(through.direction, range_km * metres_per_km * std::pow((i[2] + share) / size[2], power));
    };
    return {"aerial_perspective",
            Content::radiance,
            {32, 32, slices},
            "the air's radiance from the camera to a distance, or to the ground if that is nearer",
            fmt::format("u and v are at the texels' centres, and run across the camera's view from its top left. The "
                        "distance is {} km times ((slice + {}) / slices)^{}",
                        range_km, share, power),
            ray};
}

std::vector<TableLayout> hillaire_layouts(const Scene& scene) {
    const Radii radii(scene);
    const Standpoint at(scene, radii);
    const auto point = [=](const Indices& i, const Indices& size) {
        const double share = std::min(end_to_end(i[1], size[1]) + planet_radius_offset_m / metres_per_km, 1.0);
        return TexelRay{.altitude_m = share * std::max(radii.height - planet_radius_offset_m, 0.0),
                        .sun_zenith_cosine = 2 * end_to_end(i[0], size[0]) - 1};
    };
    const auto ray = [=](const Indices& i, const Indices& size) {
        return at.ray(at.zenith_at(end_to_end(i[1], size[1])), at.sun,
                      std::acos(1 - 2 * square(end_to_end(i[0], size[0]))));
    };
    return {
        transmittance_layout(radii, {256, 64}),
        multiple_scattering_layout(
            "x and y run from 0 to 1 between the outer texels' centres. The sun's zenith cosine is 2 x - 1. The "
            "altitude is min(y + 0.01, 1) of the air's height less 10 m",
            point),
        sky_view_layout(
            {192, 108},
            "x and y run from 0 to 1 between the outer texels' centres. The cosine of the azimuth from the sun's is "
            "1 - 2 x^2. The angle from the horizon is (2 y - 1)^2 of that to the zenith, or past y = 0.5, to the nadir",
            ray),
        aerial_layout(at, 32, 128, 2)};
}

std::vector<TableLayout> unreal_layouts(const Scene& scene) {
    const Radii radii(scene);
    const Standpoint at(scene, radii);
    const auto point = [=](const Indices& i, const Indices& size) {
        return TexelRay{.altitude_m = radii.height * at_centre(i[1], size[1]),
                        .sun_zenith_cosine = 2 * at_centre(i[0], size[0]) - 1};
    };
    const auto ray = [=](const Indices& i, const Indices& size) {
        return at.ray(at.zenith_at(end_to_end(i[1], size[1])), at.view.forward, -2 * pi * end_to_end(i[0], size[0]));
    };
    return {
        transmittance_layout(radii, {256, 64}),
        multiple_scattering_layout("u and v are at the texels' centres. The sun's zenith cosine is 2 u - 1. The "
                                   "altitude is v of the air's height",
                                   point),
        sky_view_layout(
            {192, 104},
            "x and y run from 0 to 1 between the outer texels' centres. The azimuth is 360 x degrees to the left of "
            "the "
            "camera's. The angle from the horizon is (2 y - 1)^2 of that to the zenith, or past y = 0.5, to the nadir",
            ray),
        aerial_layout(at, 16, 96, 2)};
}

/// Those of version 0.16, whose sky view is written with no half texel.
std::vector<TableLayout> bevy_layouts(const Scene& scene) {
    const Radii radii(scene);
    const Standpoint at(scene, radii);
    const auto point = [=](const Indices& i, const Indices& size) {
        return TexelRay{.altitude_m = radii.height * end_to_end(i[1], size[1]),
                        .sun_zenith_cosine = 2 * end_to_end(i[0], size[0]) - 1};
    };
    const auto ray = [=](const Indices& i, const Indices& size) {
        const double side = 2 * (size[1] - i[1] - 0.5) / (size[1] - 1) - 1;
        return at.ray(pi - at.below - side * std::abs(side) * pi / 2, at.view.forward,
                      2 * pi * ((i[0] - 0.5) / (size[0] - 1) - 0.5));
    };
    return {transmittance_layout(radii, {256, 128}),
            multiple_scattering_layout(
                "x and y run from 0 to 1 between the outer texels' centres. The sun's zenith cosine is 2 x - 1. The "
                "altitude is y of the air's height",
                point),
            sky_view_layout(
                {400, 200},
                "x = (column - 0.5) / (width - 1) and y = (height - row - 0.5) / (height - 1). The azimuth is 360 (x - "
                "0.5) "
                "degrees to the right of the camera's. The angle above the horizon is 90 (2 y - 1) |2 y - 1| degrees",
                ray),
            aerial_layout(at, 32, 32, 1, 1)};
}

std::vector<TableLayout> bruneton_layouts(const Scene& scene, double max_sun_zenith_deg) {
    if (!(max_sun_zenith_deg >= 90 && max_sun_zenith_deg <= 180))
        throw Error("the sun's greatest zenith angle must be from 90° to 180°");
    const Radii radii(scene);
    const auto to_top = [=](const Indices& i, const Indices& size) {
        return radii.to_top(end_to_end(i[0], size[0]), end_to_end(i[1], size[1]));
    };
    const auto point = [=](const Indices& i, const Indices& size) {
        return TexelRay{.altitude_m = radii.height * end_to_end(i[1], size[1]),
                        .sun_zenith_cosine = 2 * end_to_end(i[0], size[0]) - 1};
    };
    const auto ray = [=](const Indices& i, const Indices& size) {
        const int half = size[2] / 2;
        const double x_r = end_to_end(i[3], size[3]);
        TexelRay made = i[2] < half ? radii.to_ground(end_to_end(half - 1 - i[2], half), x_r)
                                    : radii.to_top(end_to_end(i[2] - half, half), x_r);
        made.sun_zenith_cosine = radii.sun_at(end_to_end(i[0], size[0]), max_sun_zenith_deg);
        made.sun_cosine =
            std::clamp(2 * end_to_end(i[1], size[1]) - 1, sun_cosine_of(made.zenith_cosine, made.sun_zenith_cosine, -1),
                       sun_cosine_of(made.zenith_cosine, made.sun_zenith_cosine, 1));
        return made;
    };
    const Indices size = {32, 8, 128, 32};
    const std::string mapping = fmt::format(
        "Bruneton's of 2017, with the sun down to {} degrees from the zenith. x: mu_s within nu. y: mu within r",
        max_sun_zenith_deg);
    return {{"transmittance",
             Content::transmittance,
             {256, 64},
             "transmittance to the top of the air",
             "x and y run from 0 to 1 between the outer texels' centres. x: the distance to the top, from the least to "
             "the horizon's. y: the distance to the horizon, over that from the top",
             to_top},
            {"irradiance",
             Content::irradiance,
             {64, 16},
             "the sky's irradiance on a level surface, without the sun's own",
             "x and y run from 0 to 1 between the outer texels' centres. The sun's zenith cosine is 2 x - 1. The "
             "altitude is y of the air's height",
             point},
            {"scattering", Content::over_rayleigh_phase, size,
             "the air's radiance, less what aerosols scatter once, over Rayleigh's phase function", mapping, ray},
            {"single_mie_scattering", Content::single_mie, size,
             "the radiance that aerosols scatter once, without their phase function", mapping, ray},
            {"multiple_scattering", Content::higher_orders, size, "the air's radiance from the second order on",
             mapping, ray}};
}

void resize(TableLayout& layout, const Indices& size) {
    double texels = 1;
    for (const int side : size) texels *= side;
    if (size.size() != layout.size.size() || std::ranges::min(size) < 2 || texels > most_texels) {
        throw Error(fmt::format("the size of {} must be like {}, with each side 2 or more, and {} texels at most",
                                layout.name, fmt::join(layout.size, "x"), most_texels));
    }
    if (size.size() == 4 && (size[2] % 2 != 0 || size[2] < 4))
        throw Error(fmt::format("the third side of {} must be even and 4 or more, since half of it is for the ground",
                                layout.name));
    layout.size = size;
}

}  // namespace

std::array<int, 2> TableLayout::image_size() const {
    if (size.size() == 3) return {size[0], size[1] * size[2]};
    return size.size() == 4 ? std::array{size[0] * size[1], size[2] * size[3]} : std::array{size[0], size[1]};
}

std::vector<TexelRay> TableLayout::texels() const {
    std::vector<TexelRay> all;
    Indices place(size.size());
    for (int texel = 0; texel < image_size()[0] * image_size()[1]; ++texel) {
        all.push_back(ray(place, size));
        for (std::size_t k = 0; k < size.size() && ++place[k] == size[k]; ++k) place[k] = 0;
    }
    return all;
}

TableLayout layout_of(const DescribedTable& table) {
    constexpr std::array<std::pair<Content, const char*>, 4> contents = {
        {{Content::transmittance, "transmittance along the ray"},
         {Content::mean_radiance, "the mean over the sphere of diffuse radiance"},
         {Content::irradiance, "the sky's irradiance on a level surface, without the sun's own"},
         {Content::radiance, "the air's radiance along the ray, without the ground or the sun's disc"}}};
    if (table.content == TableContent::nothing || table.texels.empty() ||
        table.texels.size() > static_cast<std::size_t>(most_texels) ||
        1.0 * table.size[0] * table.size[1] * table.size[2] != static_cast<double>(table.texels.size()))
        throw Error(fmt::format("{} must say what it holds, and have as many texels as its size says: {} at most",
                                table.name, most_texels));
    const auto [content, unit] = contents.at(static_cast<std::size_t>(table.content) - 1);
    const auto ray = [&table](const Indices& i, const Indices& size) {
        return table.texels[(i[2] * size[1] + i[1]) * size[0] + i[0]];
    };
    return {table.name, content, {table.size.begin(), table.size.end()}, unit, "your own", ray, table.per_sun};
}

std::vector<TableLayout> table_layouts(const Scene& scene, const ReferenceTableOptions& options) {
    std::vector<TableLayout> all;
    std::ranges::transform(options.own, std::back_inserter(all), layout_of);
    if (all.empty() && options.mapping == TableMapping::bruneton)
        all = bruneton_layouts(scene, options.max_sun_zenith_deg);
    if (all.empty() && options.mapping == TableMapping::unreal) all = unreal_layouts(scene);
    if (all.empty() && options.mapping == TableMapping::bevy) all = bevy_layouts(scene);
    if (all.empty()) all = hillaire_layouts(scene);
    std::vector<std::string> names;
    for (const TableLayout& layout : all) names.push_back(layout.name);
    for (const auto& [name, size] : options.tables) {
        const auto layout = std::ranges::find(all, name, &TableLayout::name);
        if (layout == all.end())
            throw Error(fmt::format("this mapping has no table '{}'. It has {}", name, fmt::join(names, ", ")));
        if (!size.empty() && !options.own.empty()) throw Error(fmt::format("{} has the size of its pass", name));
        if (!size.empty()) resize(*layout, size);
    }
    std::erase_if(all, [&](const TableLayout& layout) {
        return !options.tables.empty() && !options.tables.contains(layout.name);
    });
    return all;
}

}  // namespace airlight
