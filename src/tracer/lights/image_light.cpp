#include "tracer/lights/image_light.hpp"

#include <algorithm>
#include <cmath>

namespace airlight {

ImageLight::ImageLight(const Environment& environment, Bitmap panorama, const Bands& bands)
    : Light(environment.volumetric_scale),
      map_(std::move(panorama)),
      scale_(environment.image_scale),
      left_azimuth_(radians(environment.azimuth_deg) - pi),
      basis_(bands.colour_basis(Quantity::light)) {
    // A texel's mean under bilinear blending takes in an eighth of each neighbour along each axis.
    for (int row = 0; row < map_.height; ++row) {
        const double area = solid_angle(row);
        for (int column = 0; column < map_.width; ++column) {
            double mean = 0;
            for (int j = -1; j <= 1; ++j) {
                for (int i = -1; i <= 1; ++i)
                    mean += (i == 0 ? 6 : 1) * (j == 0 ? 6 : 1) * dot(texel(column + i, row + j), {1, 1, 1});
            }
            texels_.add(mean * area);
        }
    }
    mean_radiance = static_cast<float>(scale_ * texels_.total() / (64 * 4 * pi));
}

Vec3 ImageLight::texel(int column, int row) const {
    const auto& value = map_.texels[static_cast<std::size_t>(std::clamp(row, 0, map_.height - 1)) * map_.width +
                                    (column + map_.width) % map_.width];
    return {value[0], value[1], value[2]};
}

std::array<double, 2> ImageLight::place_of(const Vec3& direction) const {
    const double turns = (std::atan2(direction.x, direction.y) - left_azimuth_) / (2 * pi);
    return {(turns - std::floor(turns)) * map_.width, std::acos(std::clamp(direction.z, -1.0, 1.0)) / pi * map_.height};
}

Packet ImageLight::radiance(const Vec3& direction, const Band& band) const {
    const auto [x, y] = place_of(direction);
    const auto column = static_cast<int>(std::floor(x - 0.5));
    const auto row = static_cast<int>(std::floor(y - 0.5));
    const double across = x - 0.5 - column;
    const double down = y - 0.5 - row;
    const auto line = [&](int j) { return (1 - across) * texel(column, j) + across * texel(column + 1, j); };
    return basis_(scale_ * ((1 - down) * line(row) + down * line(row + 1)), band);
}

double ImageLight::pdf(const Vec3& direction) const {
    if (texels_.total() == 0) return 0;
    const auto [x, y] = place_of(direction);
    const int row = std::min(static_cast<int>(y), map_.height - 1);
    return texels_.probability(static_cast<std::size_t>(row) * map_.width + static_cast<int>(x) % map_.width) /
           solid_angle(row);
}

std::optional<LightSample> ImageLight::sample(const Band& band, Random& random) const {
    if (texels_.total() == 0) return std::nullopt;
    const std::size_t index = texels_.pick(random.fine_uniform());
    const auto row = static_cast<int>(index / map_.width);
    const double azimuth =
        left_azimuth_ + 2 * pi * (static_cast<double>(index % map_.width) + random.uniform()) / map_.width;
    const double z = std::lerp(cosine_at(row), cosine_at(row + 1), random.uniform());
    const Vec3 direction{std::sqrt(1 - z * z) * std::sin(azimuth), std::sqrt(1 - z * z) * std::cos(azimuth), z};
    const double density = texels_.probability(index) / solid_angle(row);
    return LightSample{radiance(direction, band) * static_cast<float>(1 / density), direction, density};
}

}  // namespace airlight
