#pragma once

#include <array>
#include <vector>

#include "math/random.hpp"
#include "tracer/guide/coarse_sky.hpp"

namespace airlight {

/// Where the light comes from at twilight, when nearly all of it arrives along rare paths. It only shapes
/// probabilities, so its errors cost noise and never bias.
class Guide {
public:
    static constexpr int zeniths = 24;
    static constexpr int azimuths = 8;  ///< Over half a turn from the sun, about whose plane the light mirrors

    /// The directions at one point, in proportion to the diffuse light that comes from them.
    class Directions {
    public:
        Vec3 sample(Random& random) const;
        double pdf(const Vec3& direction) const;

    private:
        friend Guide;

        Vec3 up_;
        Vec3 sunward_;
        Vec3 sideways_;
        const double* cosines_ = nullptr;
        const double* angles_ = nullptr;
        const double* sums_ = nullptr;
    };

    /// Solves the coarse sky, on the threads of the current arena.
    Guide(const Scene& scene, const Bands& bands);

    /// Whether a scene has the guide's symmetry, and a view in which the guide is worth its cost.
    static bool suits(const Scene& scene, const Bands& bands);

    /// Whether the sun is low where a camera ray meets the thickest air.
    bool helps(const Ray& ray) const;

    void march(const Ray& ray, Interval span, bool grounded, RayProfile& profile) const {
        sky_.march(ray, span, grounded, sun_, profile);
    }
    Directions directions_at(const Vec3& point) const;

private:
    static constexpr int bins = zeniths * azimuths;

    struct Gathered {
        Packet mean;
        Packet downward;
    };
    Gathered gather(int column, int row);

    CoarseSky sky_;
    Vec3 sun_;
    std::array<double, azimuths + 1> angles_{};
    std::vector<std::array<double, zeniths + 1>> cosines_;  ///< The edges of the bins, for each altitude
    std::vector<std::array<double, bins + 1>> sums_;        ///< Their cumulative probabilities, for each cell
};

}  // namespace airlight
