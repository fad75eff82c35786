#include "analysis/view_geometry.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include "airlight/error.hpp"
#include "image/bitmap.hpp"
#include "math/constants.hpp"
#include "math/sampling.hpp"
#include "scene/contents.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

constexpr double horizon_band_deg = 3;
constexpr double about_sun_deg = 10;
/// Neighbours that differ by more than this share of the brighter lie on an edge.
constexpr float edge_contrast = 0.2F;

constexpr std::array<std::string_view, 4> region_names = {"sky", "horizon", "sun", "ground"};

Mask empty_mask(const Image& image) {
    return {image.width, image.height, std::vector<std::uint8_t>(image.pixel_count())};
}

/// The level unit vector toward a direction's azimuth.
Vec3 level_toward(const Vec3& direction, const Vec3& up) {
    const Vec3 level = direction - dot(direction, up) * up;
    return length(level) > 1e-9 ? normalize(level) : tangents_of(up)[0];
}

/// The planet's outline is known. A mesh's is known only to lie somewhere beside the pixels whose centres see it.
void add_fringe_of_ground(const Image& reference, Mask& pixels) {
    const std::optional<ViewGeometry> view = ViewGeometry::of(reference);
    for (int y = 0; y < reference.height; ++y) {
        for (int x = 0; x < reference.width; ++x) {
            const std::size_t pixel = static_cast<std::size_t>(y) * reference.width + x;
            if (view && view->touches_planet(x, y)) {
                pixels.inside[pixel] = 1;
            } else if (reference.depth[pixel] < Image::no_surface) {
                for (int row = std::max(y - 1, 0); row <= std::min(y + 1, reference.height - 1); ++row) {
                    for (int column = std::max(x - 1, 0); column <= std::min(x + 1, reference.width - 1); ++column)
                        pixels.inside[static_cast<std::size_t>(row) * reference.width + column] = 1;
                }
            }
        }
    }
}

}  // namespace

ViewGeometry::ViewGeometry(const Scene& scene)
    : view_(scene.camera),
      centre_{0, 0, -scene.planet.radius_km * metres_per_km},
      sun_(direction_from_angles(suns_of(scene).front().elevation_deg, suns_of(scene).front().azimuth_deg)),
      radius_(-centre_.z) {}

std::optional<ViewGeometry> ViewGeometry::of(const Image& image) {
    const std::optional<Scene> scene = recorded_scene(image);
    if (!scene || scene->camera.resolution != std::array{image.width, image.height}) return std::nullopt;
    return ViewGeometry(*scene);
}

std::optional<ViewGeometry::Look> ViewGeometry::look(int x, int y) const {
    if (!view_.covers(x + 0.5, y + 0.5)) return std::nullopt;
    const Ray ray = view_.ray(x + 0.5, y + 0.5);
    const double r = length(ray.origin - centre_);
    const auto elevation =
        std::asin(static_cast<float>(std::clamp(dot(ray.origin - centre_, ray.direction) / r, -1.0, 1.0)));
    const auto dip = std::asin(static_cast<float>(std::sqrt(std::max(1 - square(radius_ / r), 0.0))));
    return Look{ray.direction, elevation + dip, dot(ray.direction, sun_)};
}

bool ViewGeometry::touches_planet(int x, int y) const {
    constexpr double inset = 1e-3;  // a horizon along a pixel's very edge is not in it
    const std::array sides = {inset, 1 - inset};
    return std::ranges::any_of(sides, [&](double across) {
        return std::ranges::any_of(sides,
                                   [&](double down) { return meets_planet(view_.ray(x + across, y + down), radius_); });
    });
}

/// `place` gives a pixel's angle along the track, if it lies on it.
template <class Place>
ViewGeometry::Track ViewGeometry::track(Place place) const {
    std::vector<std::pair<double, int>> found;
    for (int pixel = 0; pixel < view_.width * view_.height; ++pixel) {
        const int x = pixel % view_.width;
        const int y = pixel / view_.width;
        const std::optional<Look> seen = look(x, y);
        if (const std::optional<double> angle = seen ? place(*seen, x, y) : std::nullopt)
            found.emplace_back(*angle * 180 / pi, pixel);
    }
    std::sort(found.begin(), found.end());
    Track result;
    for (const auto& [degrees, pixel] : found) {
        result.degrees.push_back(degrees);
        result.pixels.push_back(pixel);
    }
    return result;
}

ViewGeometry::Track ViewGeometry::horizon() const {
    const Vec3 up = normalize(view_.position - centre_);
    const Vec3 ahead = level_toward(view_.forward, up);
    const auto planet_within = [&](int x, int y, int reach) {
        const std::array beside = {look(x - reach, y), look(x + reach, y), look(x, y - reach), look(x, y + reach)};
        return std::any_of(beside.begin(), beside.end(), [](auto& seen) { return seen && seen->above_horizon <= 0; });
    };
    // Counted in pixels, which are smaller toward a view's sides. A band of angles would take in two rows there.
    return track([&](const Look& seen, int x, int y) -> std::optional<double> {
        const bool near = seen.above_horizon > 0 && seen.above_horizon < 3 * pixel_angle();
        if (!near || planet_within(x, y, 1) || !planet_within(x, y, 2)) return std::nullopt;
        return std::atan2(dot(seen.direction, cross(ahead, up)), dot(seen.direction, ahead));
    });
}

ViewGeometry::Track ViewGeometry::meridian(bool of_sun) const {
    const Vec3 up = normalize(view_.position - centre_);
    Vec3 ahead = level_toward(of_sun ? sun_ : view_.forward, up);
    if (dot(ahead, view_.forward) < 0) ahead = -ahead;
    return track([&](const Look& seen, int /*x*/, int /*y*/) -> std::optional<double> {
        const double aside = dot(seen.direction, cross(ahead, up)) / pixel_angle();
        if (!(aside > -0.4 && aside <= 0.6)) return std::nullopt;
        return std::atan2(dot(seen.direction, up), dot(seen.direction, ahead));
    });
}

std::vector<NamedMask> standard_regions(const Image& reference) {
    enum Name { sky, horizon, sun, ground };
    const std::optional<ViewGeometry> view = ViewGeometry::of(reference);
    const auto is_surface = [](float depth) { return depth < Image::no_surface; };
    if (!view && std::none_of(reference.depth.begin(), reference.depth.end(), is_surface)) return {};

    std::vector<NamedMask> regions;
    for (const std::string_view name : region_names) regions.push_back({std::string(name), empty_mask(reference)});
    const double band = view ? std::max(radians(horizon_band_deg), view->pixel_angle()) : 0;
    const double near_sun = std::cos(radians(about_sun_deg));
    tbb::parallel_for(0, reference.height, [&](int y) {
        for (int x = 0; x < reference.width; ++x) {
            const std::size_t pixel = static_cast<std::size_t>(y) * reference.width + x;
            Name name = is_surface(reference.depth[pixel]) ? ground : sky;
            if (view && name == sky) {
                const std::optional<ViewGeometry::Look> seen = view->look(x, y);
                if (!seen) continue;
                if (seen->above_horizon < band) name = horizon;
                if (seen->sun_cosine > near_sun) name = sun;
            }
            regions[name].mask.inside[pixel] = 1;
        }
    });
    return regions;
}

void check_region_names(const std::vector<std::string>& names) {
    for (const std::string& name : names) {
        if (std::ranges::find(region_names, name) == region_names.end())
            throw Error(
                fmt::format("there is no region '{}'. The regions are {}", name, fmt::join(region_names, ", ")));
    }
}

Mask pixels_of_regions(const Image& reference, const std::vector<std::string>& names) {
    Mask pixels = empty_mask(reference);
    if (names.empty()) return pixels;
    check_region_names(names);
    const std::vector<NamedMask> regions = standard_regions(reference);
    const bool needs_view = std::ranges::count(names, "sun") + std::ranges::count(names, "horizon") > 0;
    if (regions.empty() || (needs_view && !ViewGeometry::of(reference)))
        throw Error("the reference does not say where its regions lie. One that airlight rendered does");
    for (const NamedMask& region : regions) {
        if (std::ranges::count(names, region.name) == 0) continue;
        for (std::size_t i = 0; i < pixels.inside.size(); ++i) pixels.inside[i] |= region.mask.inside[i];
        if (region.name == "ground") add_fringe_of_ground(reference, pixels);
    }
    return pixels;
}

Mask edges_of(const Image& reference, const std::vector<float>& floors) {
    const std::size_t count = reference.channels.size();
    const auto jumps = [&](std::size_t a, std::size_t b) {
        for (std::size_t c = 0; c < count; ++c) {
            const float first = reference.radiance[a * count + c];
            const float second = reference.radiance[b * count + c];
            const float noise = reference.error[a * count + c] + reference.error[b * count + c];
            if (std::abs(first - second) > edge_contrast * std::max({first, second, floors[c]}) + 3 * noise)
                return true;
        }
        return (reference.depth[a] < Image::no_surface) != (reference.depth[b] < Image::no_surface);
    };
    Mask edges = empty_mask(reference);
    for (std::size_t pixel = 0; pixel < reference.pixel_count(); ++pixel) {
        const std::size_t right = (pixel + 1) % reference.width == 0 ? pixel : pixel + 1;
        for (const std::size_t other : {right, pixel + reference.width}) {
            if (other < reference.pixel_count() && jumps(pixel, other)) edges.inside[pixel] = edges.inside[other] = 1;
        }
    }
    return edges;
}

Mask read_mask(const std::filesystem::path& file) {
    const Bitmap bitmap = read_bitmap(file);
    Mask mask{bitmap.width, bitmap.height};
    for (const auto& [r, g, b, alpha] : bitmap.texels)
        mask.inside.push_back(std::max({r, g, b}) > 0.5F && alpha > 0.5F ? 1 : 0);
    return mask;
}

}  // namespace airlight
