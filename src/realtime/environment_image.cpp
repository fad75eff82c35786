#include "realtime/environment_image.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "math/constants.hpp"
#include "realtime/scenery_parameters.hpp"
#include "scene/camera.hpp"

namespace airlight {
namespace {

/// Each sun costs one more drawing of the scene.
constexpr int most_image_suns = 4;
constexpr double least_share_of_sun = 0.03;
/// A sun is what lies within this angle of a bright place, and is this many times as bright as the image's mean.
constexpr double reach_of_sun = radians(12);
constexpr double contrast_of_sun = 3;

/// The widths at which suns are cut out, at which they are looked for, and at which the rest is kept.
constexpr int finest_width = 2048;
constexpr int searched_width = 64;
constexpr int mirrored_width = 256;

Vec3 colour_of(const std::array<float, 4>& texel) { return {texel[0], texel[1], texel[2]}; }
double brightness_of(const Vec3& colour) { return (colour.x + colour.y + colour.z) / 3; }

/// Calls visit(texel, direction, solid angle). The image's middle looks along `azimuth_deg`.
template <class Panorama, class Visit>
void for_each_texel(Panorama& map, double azimuth_deg, Visit visit) {
    std::vector<Vec3> headings(map.width);
    for (int x = 0; x < map.width; ++x)
        headings[x] = direction_from_angles(0, azimuth_deg + 360 * ((x + 0.5) / map.width - 0.5));
    for (int y = 0; y < map.height; ++y) {
        const double level = std::sin(pi * (y + 0.5) / map.height);
        const Vec3 rise{0, 0, std::cos(pi * (y + 0.5) / map.height)};
        const double solid_angle = 4 * pi * level * std::sin(pi / 2 / map.height) / map.width;
        for (int x = 0; x < map.width; ++x)
            visit(map.texels[static_cast<std::size_t>(y) * map.width + x], level * headings[x] + rise, solid_angle);
    }
}

Vec3 mean_of(const Bitmap& map) {
    Vec3 sum;
    for_each_texel(map, 0, [&](const auto& texel, const Vec3&, double solid_angle) {
        sum = sum + solid_angle / (4 * pi) * colour_of(texel);
    });
    return sum;
}

/// By the share of each old texel's solid angle, so that no light is lost at any size.
Bitmap resized(const Bitmap& map, int width) {
    Bitmap result{.width = width, .height = width / 2, .linear = true};
    result.texels.resize(static_cast<std::size_t>(width) * result.height);
    const auto for_each_overlap = [](int old_count, int count, auto measure, auto visit) {
        for (int i = 0, j = 0; i < old_count && j < count; (1LL + i) * count < (1LL + j) * old_count ? ++i : ++j) {
            const double begin = std::max(1.0 * i / old_count, 1.0 * j / count);
            const double end = std::min((i + 1.0) / old_count, (j + 1.0) / count);
            visit(i, j, (measure(end) - measure(begin)) / (measure((j + 1.0) / count) - measure(1.0 * j / count)));
        }
    };
    const auto down = [](double unit) { return std::cos(pi * unit); };
    for_each_overlap(map.height, result.height, down, [&](int old_y, int y, double tall) {
        for_each_overlap(map.width, width, std::identity(), [&](int old_x, int x, double wide) {
            for (std::size_t c = 0; c < 3; ++c) {
                result.texels[static_cast<std::size_t>(y) * width + x][c] +=
                    static_cast<float>(tall * wide) *
                    map.texels[static_cast<std::size_t>(old_y) * map.width + old_x][c];
            }
        });
    });
    return result;
}

Vec3 brightest_direction(const Bitmap& map) {
    std::pair<double, Vec3> brightest{-1, {}};
    const Bitmap coarse = resized(map, searched_width);
    for_each_texel(coarse, 0, [&](const auto& texel, const Vec3& direction, double) {
        if (brightness_of(colour_of(texel)) > brightest.first) brightest = {brightness_of(colour_of(texel)), direction};
    });
    return brightest.second;
}

/// Takes the brightest sun out of the image, if its irradiance is at least `least`. A disc of radius α has a mean
/// direction whose length is 1 − α² / 4, and a texel's own size counts too.
std::optional<ImageSun> take_sun(Bitmap& map, double least) {
    const Vec3 peak = brightest_direction(map);
    const double ceiling = contrast_of_sun * brightness_of(mean_of(map));
    const double nearest_cosine = std::cos(reach_of_sun);
    const auto share_of_sun = [&](const auto& texel, const Vec3& direction) {
        const double brightness = brightness_of(colour_of(texel));
        return dot(direction, peak) > nearest_cosine && brightness > ceiling ? 1 - ceiling / brightness : 0;
    };
    Vec3 colour;
    Vec3 pull;
    for_each_texel(map, 0, [&](const auto& texel, const Vec3& direction, double solid_angle) {
        const Vec3 taken = share_of_sun(texel, direction) * solid_angle * colour_of(texel);
        colour = colour + taken;
        pull = pull + brightness_of(taken) * direction;
    });
    if (!(brightness_of(colour) > least)) return std::nullopt;
    for_each_texel(map, 0, [&](auto& texel, const Vec3& direction, double) {
        const auto kept = static_cast<float>(1 - share_of_sun(texel, direction));
        for (std::size_t c = 0; c < 3; ++c) texel[c] *= kept;
    });
    const double focus = length(pull) / brightness_of(colour);
    const double radius = std::sqrt(std::max(4 * (1 - focus), 0.0) + pi / square(map.height));
    return ImageSun{{.elevation_deg = std::atan2(pull.z, std::hypot(pull.x, pull.y)) * 180 / pi,
                     .azimuth_deg = std::atan2(pull.x, pull.y) * 180 / pi,
                     .angular_diameter_deg = 2 * std::min(radius, reach_of_sun) * 180 / pi},
                    focus * colour};
}

}  // namespace

OpenSky::OpenSky(const Scene& scene, const Vec3& eye) {
    constexpr double steps = 64;
    const double radius = scene.planet.radius_km * metres_per_km;
    const Vec3 from_centre = eye + Vec3{0, 0, radius};
    if (scene.environment.image.empty() || length(from_centre) == 0) return;
    const Vec3 fine = steps * normalize(from_centre);
    up = normalize(Vec3{std::round(fine.x), std::round(fine.y), std::round(fine.z)});
    dip = std::round(steps * std::sqrt(std::max(1 - square(radius / length(from_centre)), 0.0))) / steps;
}

EnvironmentImage::EnvironmentImage(const Bitmap& image) : mean_(mean_of(image)) {
    Bitmap panorama = image.width > finest_width ? resized(image, finest_width) : image;
    for (int i = 0; i < most_image_suns; ++i) {
        const std::optional<ImageSun> sun = take_sun(panorama, least_share_of_sun * 4 * pi * brightness_of(mean_));
        if (!sun) break;
        suns_.push_back(*sun);
    }
    rest_ = resized(panorama, mirrored_width);
}

EnvironmentParts EnvironmentImage::light_under(const Environment& environment, const OpenSky& sky) const {
    EnvironmentParts light{.suns = suns_};
    if (rest_.texels.empty() || environment.image_scale == 0) return {};
    for (ImageSun& one : light.suns) {
        one.sun.azimuth_deg += environment.azimuth_deg;
        one.sun.volumetric_scale = environment.volumetric_scale;
    }

    struct Patch {
        Vec3 colour;
        Vec3 direction;
        double solid_angle;
    };
    std::vector<Patch> seen;
    double weights = 0;
    const Bitmap coarse = resized(rest_, searched_width);
    for_each_texel(coarse, environment.azimuth_deg, [&](const auto& texel, const Vec3& direction, double solid_angle) {
        const double height = dot(direction, sky.up) + sky.dip;
        if (height <= 0) return;
        seen.push_back({colour_of(texel), direction, solid_angle});
        light.level = light.level + height * solid_angle * colour_of(texel);
        weights += height * solid_angle;
    });
    light.level = (1 / weights) * light.level;

    for (int row = 0; row < shader::unevenness_rows; ++row) {
        for (int column = 0; column < shader::unevenness_columns; ++column) {
            const Vec3 normal = direction_from_angles(90 - 180.0 * row / (shader::unevenness_rows - 1),
                                                      360.0 * column / shader::unevenness_columns);
            Vec3& sum = light.unevenness.emplace_back();
            for (const auto& [colour, direction, solid_angle] : seen)
                sum = sum + std::max(dot(normal, direction), 0.0) * solid_angle / pi * (colour - light.level);
        }
    }
    return light;
}

}  // namespace airlight
