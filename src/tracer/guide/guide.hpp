#pragma once

#include <array>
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

    /// Suns are numbered as the world's lights are.
    void march(const Ray& ray, Interval span, bool grounded, std::size_t sun, RayProfile& profile) const {
        sky_.march(ray, span, grounded, suns_[sun], profile);
    }
    LocalLight light_at(const Vec3& point, std::size_t sun) const;
    const Packet& irradiance(std::size_t sun, const Band& band) const { return irradiances_[sun][band.index]; }

private:
    /// The mean radiance at one sun angle for each altitude, and then the ground's irradiance.
    using Column = std::array<Packet, CoarseSky::altitudes + 1>;

    void solve();
    void store(int column, const Column& light);
    void gather(int column, int row, Column& light);

    CoarseSky sky_;
    bool trusted_by_day_;
    std::vector<Vec3> suns_;
    std::vector<std::vector<Packet>> irradiances_;
    std::array<double, CoarseSky::altitudes> peaked_shares_{};
    std::vector<Directions> cells_;
};

}  // namespace airlight
