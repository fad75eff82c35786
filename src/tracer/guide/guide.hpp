#pragma once

#include <array>
#include <span>
#include <vector>

#include "tracer/guide/coarse_sky.hpp"
#include "tracer/guide/local_light.hpp"

namespace airlight {

/// A coarse solution of the sky: how much light a ray will find, where along it, and from which directions. At twilight
/// nearly all light arrives along paths too rare to find without one.
class Guide {
public:
    /// Solves the coarse sky, on the threads of the current arena.
    Guide(const Scene& scene, const Bands& bands);

    /// Whether a scene has the guide's symmetry, and a view in which the guide is worth its cost.
    static bool suits(const Scene& scene, const Bands& bands);

    /// Whether a camera ray should be guided.
    bool helps(const Ray& ray) const;
    bool helps_always() const { return trusted_by_day_; }

    /// The cosine of the highest sun, where a ray meets the thickest air.
    double sun_height(const Ray& ray) const;
    /// Whether predictions under such a sun are good enough to be a control variate.
    bool predicts(double sun_height, int max_order) const;

    /// Suns are numbered as the world's lights are.
    void march(const Ray& ray, Interval span, bool grounded, std::size_t sun, RayProfile& profile) const {
        sky_.march(ray, span, grounded, suns_[sun], profile);
    }
    LocalLight light_at(const Vec3& point, std::size_t sun) const;
    const Packet& irradiance(std::size_t sun, const Band& band) const { return irradiances_[sun][band.index]; }

    /// A profile knows only the middle band, under an irradiance of 1. Another band's wavelengths lie between its
    /// lanes. This map is linear, so a prediction's integral stays exact.
    Packet in_band(const Packet& prediction, std::size_t sun, const Band& band) const {
        const float offset = band_offsets_[band.index];
        if (offset == 0) return irradiance(sun, band) * prediction;
        const Packet::Lanes v = prediction.lanes();
        const Packet beside(offset < 0 ? Packet::Lanes{2 * v[0] - v[1], v[0], v[1], v[2], v[3], v[4], v[5], v[6]}
                                       : Packet::Lanes{v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[7]});
        return irradiance(sun, band) * (prediction + (beside - prediction) * std::abs(offset));
    }

    /// In spectral mode, adds the mean of that over all bands to red, green and blue.
    void add_colour(const Packet& prediction, std::size_t sun, std::span<double> channels) const {
        for (std::size_t c = 0; c < 3; ++c) channels[c] += (prediction * colours_[sun][c]).sum();
    }

private:
    /// The mean radiance at one sun angle for each altitude, and then the ground's irradiance.
    using Column = std::array<Packet, CoarseSky::altitudes + 1>;

    std::array<Packet, 3> colour_of_lanes(const Bands& bands, std::size_t sun) const;
    void solve();
    void store(int column, const Column& light);
    void gather(int column, int row, Column& light);

    CoarseSky sky_;
    bool trusted_by_day_;
    std::vector<Vec3> suns_;
    std::vector<std::vector<Packet>> irradiances_;
    std::vector<float> band_offsets_;  ///< From the middle band, in lanes
    std::vector<std::array<Packet, 3>> colours_;
    std::array<double, CoarseSky::altitudes> peaked_shares_{};
    std::vector<Directions> cells_;
};

}  // namespace airlight
