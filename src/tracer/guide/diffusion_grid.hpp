#pragma once

#include <vector>

#include "tracer/media/lattice.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// The light in and about one thick medium, by the diffusion approximation on a coarse grid. It tells a random walk
/// which way the light lies and how much there is. It only shapes probabilities, so its errors cost noise and never
/// bias.
class DiffusionGrid {
public:
    struct Lighting {
        Vec3 sun;
        float sky_per_sun;  ///< The sky's mean radiance over the sun's irradiance, roughly
        float ground_albedo;
    };

    /// Solves it for the sun's elevation over `camera`, on the threads of the current arena.
    DiffusionGrid(const Medium& thick, Media all, const Globe<double>& globe, const Band& band, const Vec3& camera,
                  const Lighting& lighting);

    /// The diffuse radiance that a ray finds in a direction ω is its mean times 1 + anisotropy · ω.
    struct Sample {
        Vec3 anisotropy;
        float from_sun;   ///< The mean radiance for each unit of irradiance
        float from_sky;   ///< And for each unit of the sky's radiance
        float beam;       ///< The same as `from_sun`, of the light that has at most been turned forward
        float sun_depth;  ///< About the least optical depth toward the sun from anywhere near
    };

    /// Outside the grid, it is the nearest cell's light, with no direction and no shadow.
    Sample at(const Vec3& point) const;

    /// Whether a point lies in or under a layer that hides nearly all of the sky.
    bool is_covered(const Vec3& point) const { return closed_ && height_of(point) < 0.5; }

private:
    struct Cell {
        std::array<float, 3> anisotropy;
        float from_sun;
        float from_sky;
        float beam;
        float sun_depth;
    };

    /// From 0 at the bottom to 1 at the top. It goes by r² − R², which needs no root.
    double height_of(const Vec3& point) const {
        return (dot(point, point) + 2 * globe_.radius() * point.z - bottom_excess_) * per_size_.z;
    }

    Lattice lattice_;
    Globe<double> globe_;
    double bottom_excess_;
    Vec3 per_size_;
    double per_radius_;
    Vec3 sun_;
    double solved_height_of_sun_;  ///< The sine of its elevation
    double per_change_of_sun_;     ///< One over the change in that which undoes the grid's shadows
    bool closed_ = false;
    std::vector<Cell> cells_;
};

}  // namespace airlight
