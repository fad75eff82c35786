#include "tracer/guide/directions.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr int bins_below_horizon = 6;
/// The share of directions that is drawn uniformly, in case the coarse sky has missed something.
constexpr float uniform_share = 0.03F;

struct BinEdges {
    BinEdges() {
        for (int i = 0; i <= Directions::zeniths; ++i) {
            const double k = i - bins_below_horizon;
            heights[i] = static_cast<float>(k < 0 ? -square(k / bins_below_horizon)
                                                  : std::pow(k / (Directions::zeniths - bins_below_horizon), 2.3));
        }
        for (int j = 0; j <= Directions::azimuths; ++j) {
            angles[j] = static_cast<float>(pi * std::pow(static_cast<double>(j) / Directions::azimuths, 1.6));
            minus_cosines[j] = -std::cos(angles[j]);
        }
        for (int j = 0; j < Directions::azimuths; ++j) {
            const double middle = (angles[j] + angles[j + 1]) / 2;
            middles[j] = {std::cos(middle), std::sin(middle)};
        }
    }

    std::array<float, Directions::zeniths + 1> heights{};  ///< From −1 at the nadir through 0 at the horizon to 1
    std::array<float, Directions::azimuths + 1> angles{};
    std::array<float, Directions::azimuths + 1> minus_cosines{};
    std::array<std::array<double, 2>, Directions::azimuths> middles{};
};
const BinEdges bin_edges;

double cosines_per_height(bool above, double horizon) { return above ? 1 - horizon : 1 + horizon; }
double cosine_at(double height, double horizon) { return horizon + height * cosines_per_height(height >= 0, horizon); }

/// Of a bin and its mirror image.
double bin_solid_angle(int i, int j, double horizon) {
    return 2 * cosines_per_height(i >= bins_below_horizon, horizon) *
           (bin_edges.heights[i + 1] - bin_edges.heights[i]) * (bin_edges.angles[j + 1] - bin_edges.angles[j]);
}

/// The bin that holds x, among a few ascending edges. Counting takes no branches.
template <std::size_t Count>
int bin_of(const std::array<float, Count>& edges, double x) {
    int bin = -1;
    for (std::size_t i = 0; i + 1 < Count; ++i) bin += edges[i] <= static_cast<float>(x) ? 1 : 0;
    return std::max(bin, 0);
}

/// Inverts a distribution that is uniform within each bin.
template <std::size_t Count>
double invert(const std::array<float, Count>& sums, const std::array<float, Count>& edges, int bin, double u) {
    return edges[bin] +
           (edges[bin + 1] - edges[bin]) * std::clamp((u - sums[bin]) / (sums[bin + 1] - sums[bin]), 0.0, 1.0);
}

}  // namespace

Vec3 Directions::centre(int zenith, int azimuth, double horizon) {
    const double mu = cosine_at((bin_edges.heights[zenith] + bin_edges.heights[zenith + 1]) / 2, horizon);
    const double sine = std::sqrt(1 - mu * mu);
    return {sine * bin_edges.middles[azimuth][0], sine * bin_edges.middles[azimuth][1], mu};
}

Directions::Totals Directions::set(const Bins<Packet>& radiance, double horizon) {
    Packet all;
    for (int i = 0; i < zeniths; ++i) {
        for (int j = 0; j < azimuths; ++j) all += radiance[i][j] * static_cast<float>(bin_solid_angle(i, j, horizon));
    }
    // A wavelength with no light is given an even spread, so that its shares too add up to 1.
    const Packet lit = ratio(all, all);
    const Packet per_lane = ratio(Packet(1), std::max(lit.sum(), 1.0F));

    xx_ = yy_ = zz_ = xz_ = rise_ = 0;
    for (int i = 0; i < zeniths; ++i) {
        auto& sums = by_azimuth_[i];
        for (int j = 0; j < azimuths; ++j) {
            const auto solid_angle = static_cast<float>(bin_solid_angle(i, j, horizon));
            const float even = solid_angle / static_cast<float>(4 * pi);
            const Packet light = ratio(radiance[i][j] * solid_angle, all);
            const Packet share = shares_[i][j] = light + (1 - lit) * even;
            const Vec3 c = centre(i, j, horizon);
            xx_ += share * static_cast<float>(c.x * c.x);
            yy_ += share * static_cast<float>(c.y * c.y);
            zz_ += share * static_cast<float>(c.z * c.z);
            xz_ += share * static_cast<float>(c.x * c.z);
            rise_ += share * static_cast<float>(std::max(c.z, 0.0));
            cosine_and_sine_[i] = {static_cast<float>(c.z), static_cast<float>(std::hypot(c.x, c.y))};
            // The root mean square minimises the wavelengths' summed variance. No bin is so rare that a float loses it.
            sums[j + 1] = sums[j] + std::sqrt((light * light * per_lane).sum()) + uniform_share * even + 1e-5F;
        }
        const float total = sums.back();
        by_zenith_[i + 1] = by_zenith_[i] + total;
        for (float& sum : sums) sum /= total;
    }
    const float total = by_zenith_.back();
    for (float& sum : by_zenith_) sum /= total;
    return {all * static_cast<float>(1 / (4 * pi)), all * rise_};
}

Vec3 Directions::sample(double u, double v, double horizon) const {
    const int i = bin_of(by_zenith_, u);
    const double mu = std::clamp(cosine_at(invert(by_zenith_, bin_edges.heights, i, u), horizon), -1.0, 1.0);
    const double side = 2 * v - 1;
    const int j = bin_of(by_azimuth_[i], std::abs(side));
    const auto phi =
        static_cast<float>(std::copysign(invert(by_azimuth_[i], bin_edges.angles, j, std::abs(side)), side));
    const double sine = std::sqrt(1 - mu * mu);
    return {sine * std::cos(phi), sine * std::sin(phi), mu};
}

Directions::Lookup Directions::look_up(const Vec3& direction, double horizon) const {
    const auto [x, y, z] = direction;
    const int i = bin_of(bin_edges.heights, (z - horizon) / cosines_per_height(z >= horizon, horizon));
    const int j = bin_of(bin_edges.minus_cosines, -x / std::sqrt(x * x + y * y + 1e-300));
    const double per_steradian = 1 / bin_solid_angle(i, j, horizon);
    const auto [cosine, sine] = cosine_and_sine_[i];
    return {(by_zenith_[i + 1] - by_zenith_[i]) * (by_azimuth_[i][j + 1] - by_azimuth_[i][j]) * per_steradian,
            shares_[i][j] * static_cast<float>(per_steradian),
            {sine * bin_edges.middles[j][0], std::copysign(sine * bin_edges.middles[j][1], y), cosine}};
}

Packet Directions::mean_square(const Vec3& axis) const {
    return xx_ * static_cast<float>(axis.x * axis.x) + yy_ * static_cast<float>(axis.y * axis.y) +
           zz_ * static_cast<float>(axis.z * axis.z) + xz_ * static_cast<float>(2 * axis.x * axis.z);
}

}  // namespace airlight
