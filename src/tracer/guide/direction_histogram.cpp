#include "tracer/guide/direction_histogram.hpp"

namespace airlight {
namespace {

/// The share of directions that is drawn uniformly, in case the coarse sky has missed something.
constexpr float uniform_share = 0.03F;

struct BinEdges {
    BinEdges() {
        for (std::size_t i = 0; i < heights.size(); ++i)
            heights[i] = static_cast<float>(RadianceZenithGrid::height(static_cast<double>(i)));
        for (std::size_t j = 0; j < angles.size(); ++j)
            angles[j] = static_cast<float>(AzimuthGrid::angle(static_cast<double>(j)));
    }

    /// Of a bin and its mirror image. The bin between the horizon's two nodes has none.
    float solid_angle(int i, int j, float horizon) const {
        return 2 * (1 + (i < RadianceZenithGrid::below ? horizon : -horizon)) * (heights[i + 1] - heights[i]) *
               (angles[j + 1] - angles[j]);
    }

    std::array<float, RadianceZenithGrid::count> heights{};
    std::array<float, AzimuthGrid::count> angles{};
};
const BinEdges bin_edges;

/// The bin that holds u, and the value in it, for a distribution that is uniform within each bin.
template <std::size_t Count>
std::pair<int, float> invert(const std::array<float, Count>& sums, const std::array<float, Count>& edges, double u) {
    const float target = std::min(static_cast<float>(u), 0.99999994F);
    int bin = -1;
    for (const float sum : sums) bin += sum <= target ? 1 : 0;  // counting takes no branches
    const auto share = static_cast<float>(std::clamp(u - sums[bin], 0.0, 1.0)) / (sums[bin + 1] - sums[bin]);
    return {bin, edges[bin] + (edges[bin + 1] - edges[bin]) * std::min(share, 1.0F)};
}

}  // namespace

void DirectionHistogram::set(const RadianceNodes<Packet>& radiance, const Packet& mean, double horizon) {
    const Packet lit_mean = where_positive(mean - 1e-30F, mean, 0);
    const Packet per_mean = ratio(0.25F / std::sqrt(std::max(ratio(lit_mean, lit_mean).sum(), 1.0F)), lit_mean);
    for (int i = 0; i + 1 < RadianceZenithGrid::count; ++i) {
        auto& sums = by_azimuth_[i];
        for (int j = 0; j + 1 < AzimuthGrid::count; ++j) {
            const Packet light =
                (radiance[i][j] + radiance[i][j + 1] + radiance[i + 1][j] + radiance[i + 1][j + 1]) * per_mean;
            const float solid_angle = bin_edges.solid_angle(i, j, static_cast<float>(horizon));
            // The root mean square minimises the wavelengths' summed variance. No bin is so rare that a float loses it.
            const float mass = (std::sqrt((light * light).sum()) + uniform_share) * solid_angle + 1e-4F;
            sums[j + 1] = sums[j] + mass;
        }
        const float total = sums.back();
        by_zenith_[i + 1] = by_zenith_[i] + (i + 1 == RadianceZenithGrid::below ? 0 : total);
        for (float& sum : sums) sum /= total;
    }
    const float total = by_zenith_.back();
    for (float& sum : by_zenith_) sum /= total;
}

DirectionHistogram::Sample DirectionHistogram::sample(double u, double v, double horizon) const {
    const auto [zenith, height] = invert(by_zenith_, bin_edges.heights, u);
    const double side = 2 * v - 1;
    const float azimuth = invert(by_azimuth_[zenith], bin_edges.angles, std::abs(side)).second;
    return {static_cast<float>(RadianceZenithGrid::cosine(height, horizon)),
            std::copysign(azimuth, static_cast<float>(side))};
}

float DirectionHistogram::pdf(int zenith, int azimuth, float horizon) const {
    const auto& sums = by_azimuth_[zenith];
    return (by_zenith_[zenith + 1] - by_zenith_[zenith]) * (sums[azimuth + 1] - sums[azimuth]) /
           bin_edges.solid_angle(zenith, azimuth, horizon);
}

}  // namespace airlight
