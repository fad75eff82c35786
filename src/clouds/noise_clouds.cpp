#include "clouds/noise_clouds.hpp"

#include <tbb/parallel_for.h>

#include "clouds/tiling_noise.hpp"
#include "image/bitmap.hpp"

/// Noise and the height profile give every point a strength. Cloud is where that passes a threshold, which is taken
/// from the strengths themselves, so that `coverage` is the share that is covered whatever the seed.
namespace airlight {
namespace {

/// How far past the threshold the density reaches 1.
constexpr float soft_edge = 0.03F;
/// The most that detail takes from the strength.
constexpr float deepest_erosion = 0.3F;

std::vector<double> profile_of(const Clouds& clouds) {
    if (!clouds.profile.empty()) return clouds.profile;
    if (clouds.type == Clouds::Type::stratus) return {0.2, 0.7, 1, 1, 1, 1, 1, 0.95, 0.8, 0.55, 0.1};
    return {0.9, 1, 0.97, 0.93, 0.88, 0.83, 0.78, 0.73, 0.67, 0.58, 0.2};
}

class Strength {
public:
    explicit Strength(const Clouds& clouds)
        : perlin_(TilingNoise::perlin(Random(clouds.seed, 0))),
          worley_(TilingNoise::worley(Random(clouds.seed, 1))),
          profile_(profile_of(clouds)),
          repeats_(std::clamp(std::round(clouds.tile_km / clouds.feature_km / TilingNoise::cells), 1.0, 1e3)),
          height_(clouds.thickness_km / clouds.tile_km),
          erosion_(deepest_erosion * static_cast<float>(clouds.detail)) {}

    /// Each coordinate runs from 0 to 1.
    float operator()(double u, double v, double w) const {
        const Vec3 p = repeats_ * Vec3{u, v, w * height_};
        const Vec3 flat{p.x, p.y, 0.37};
        const float weather = 0.6F * worley_(flat) + 0.4F * perlin_({u, v, 0.81});
        const float shape = 0.45F * worley_(2 * p) + 0.3F * perlin_(2 * p) + 0.25F * worley_(5 * p);
        const float detail = 0.6F * worley_(9 * p) + 0.4F * worley_(17 * p);

        const double place = w * static_cast<double>(profile_.size() - 1);
        const auto below = static_cast<std::size_t>(place);
        const double profile = std::lerp(profile_[below], profile_[below + 1], place - std::floor(place));
        return static_cast<float>(profile) * (0.5F * weather + 0.5F * shape + erosion_ * (detail - 0.5F));
    }

private:
    TilingNoise perlin_;
    TilingNoise worley_;
    std::vector<double> profile_;
    double repeats_;
    double height_;  ///< The layer's, in tiles
    float erosion_;
};

/// The share of the coverage that each place has.
Voxels weather_of(const Clouds& clouds) {
    if (clouds.weather_map.empty()) return Voxels({1, 1, 1}, 1);
    const Bitmap map = read_bitmap(clouds.weather_map);
    Voxels weather({map.width, map.height, 1});
    weather.for_each([&](int x, int y, int) {
        weather.at(x, y, 0) = std::clamp(map.texels[weather.index(x, map.height - 1 - y, 0)][0], 0.0F, 1.0F);
    });
    return weather;
}

/// The greatest strength of each column, from the greatest down.
std::vector<float> column_peaks(const Voxels& strengths) {
    std::vector<float> peaks(strengths.index(0, 0, 1));
    strengths.for_each([&](int x, int y, int z) {
        float& peak = peaks[strengths.index(x, y, 0)];
        peak = std::max(peak, strengths.at(x, y, z));
    });
    std::sort(peaks.begin(), peaks.end(), std::greater<>());
    return peaks;
}

}  // namespace

Voxels noise_clouds(const Clouds& clouds) {
    const int side = clouds.voxels[0];
    const int layers = clouds.voxels[1];
    const Voxels weather = weather_of(clouds);
    const Strength strength(clouds);
    Voxels voxels({side, side, layers});
    tbb::parallel_for(0, layers * side, [&](int row) {
        const int y = row % side;
        const int z = row / side;
        for (int x = 0; x < side; ++x)
            voxels.at(x, y, z) = strength((x + 0.5) / side, (y + 0.5) / side, (z + 0.5) / layers);
    });

    const std::vector<float> peaks = column_peaks(voxels);
    Voxels thresholds({side, side, 1});
    thresholds.for_each([&](int x, int y, int) {
        const double coverage = clouds.coverage * weather.trilinear(weather.pair(0, (x + 0.5) / side, true),
                                                                    weather.pair(1, (y + 0.5) / side, true), {});
        const auto covered = static_cast<std::size_t>(coverage * static_cast<double>(peaks.size()));
        thresholds.at(x, y, 0) = covered < peaks.size() ? peaks[covered] : std::max(peaks.back() - soft_edge, 0.0F);
    });
    voxels.for_each([&](int x, int y, int z) {
        voxels.at(x, y, z) = std::clamp((voxels.at(x, y, z) - thresholds.at(x, y, 0)) / soft_edge, 0.0F, 1.0F);
    });
    return voxels;
}

}  // namespace airlight
