#pragma once

#include <span>
#include <string>
#include <vector>

#include "tracer/guide/altitude_grid.hpp"
#include "tracer/guide/direction_histogram.hpp"
#include "tracer/guide/extra_nodes.hpp"
#include "tracer/guide/ray_profile.hpp"
#include "tracer/refraction/curved_ray.hpp"

namespace airlight {

/// 0 for a phase function as smooth as Rayleigh's, and toward 1 for one that is all peak.
double peakedness(const PhaseFunction& phase);

/// A value at each node of the grids for scattered light, by zenith angle and then by azimuth.
template <class T>
using SourceNodes = std::array<T, std::size_t{SourceZenithGrid::count} * AzimuthGrid::count>;

/// All that decides a coarse sky, besides the media and how they bend light.
struct SkyConditions {
    /// Tells apart any two for the same media.
    std::string fingerprint() const;

    Globe<double> globe;
    Band band;
    SunGrid sun_angles;
    Packet albedo;
    float sun_radius;
    Packet from_sun = 1;  ///< The irradiance of the sun, and the radiance of space, that the tables are for
    Packet from_space;
};

/// A rough model of the light in the layered media, under one sun and for one band. By symmetry it
/// depends only on altitude, the sun's local elevation and the direction. `solved_sky` fills in its diffuse light.
struct CoarseSky : SkyConditions {
    /// The radiance from one direction is `smooth` + `aureole` × the aureole's phase function toward the sun. The two
    /// are kept apart because an aureole is too sharp for the grid.
    struct Radiance {
        Packet smooth;
        Packet aureole;
    };

    /// Means of the diffuse radiance: over all directions, and by the cosine over each hemisphere.
    struct Means {
        Packet all;
        Packet above;
        Packet below;
    };

    /// The diffuse light at one altitude and sun angle. Its packets are eighth roots.
    struct Cell {
        alignas(64) RadianceNodes<Radiance> radiance;
        DirectionHistogram histogram;
        float aureole_share = 0;  ///< Of the mean radiance
    };

    /// `bending` is null with no refraction. Otherwise it bends the sun's rays, and all others stay straight.
    CoarseSky(Media media, AltitudeGrid grid, const SkyConditions& conditions, const Bending* bending);

    std::size_t bytes() const;

    /// The table is small. Widening before the product would crash GCC 12's vectoriser under AVX-512.
    std::size_t index(int row, int column) const { return column * altitudes.rows() + row; }

    /// The zenith cosine of the horizon. Far from a tiny planet it is held back, so that the bins below keep some size.
    double horizon_at(double excess) const {
        return -std::min(std::sqrt(excess / (excess + square(globe.radius()))), 0.99);
    }

    /// Where a sun lies in a row of `sunlight`, given the sine of the horizon's dip.
    Packet sunlight_place(const Packet& mu_sun, const Packet& dip) const {
        return sqrt(sqrt(min(max(ratio(mu_sun + dip + sun_reach, 1 + dip + sun_reach), 0), 1))) * (sunlight_count - 1);
    }

    /// The eighth root of the transmittance to the sun's disc.
    Packet sunlight_root(int row, const Between& place) const {
        return blend(place, [&](int i) { return sunlight[row * sunlight_count + i]; });
    }

    /// The likely error of predicted sunlight, as a share of it. Under a low sun it varies quickly, even across the
    /// disc.
    Packet sunlight_uncertainty(const Packet& mu_sun) const {
        constexpr float least = 0.03F;
        const Packet height = max(mu_sun, 0) * static_cast<float>(2 / altitudes.twilight_angle());
        return least + (1 - least) * reciprocal(multiply_add(height, height, 1));
    }

    /// The radiance of the planet's ground where a ray meets it.
    Packet ground_radiance(const Vec3& point, const Vec3& sun) const;

    /// Fills in a profile's nodes, as far as `distance` or the ground, and leaves it to be integrated. `phases` are the
    /// values of the grid's phase functions toward the sun. It adds its own to the `extra` nodes.
    void march(const Ray& ray, double distance, const Vec3& sun, std::span<const float> phases, ExtraNodes& extra,
               RayProfile& profile) const;

    static constexpr int sunlight_count = 64;
    static constexpr int most_own_nodes = 2 * Packet::size;

    AltitudeGrid altitudes;
    float sun_reach;               ///< How far below the horizon its centre can be while it still shines
    std::vector<Packet> sunlight;  ///< Eighth roots, like the next two
    /// The diffuse light that is scattered into each direction, over σs.
    std::vector<SourceNodes<Packet>> sources;
    std::vector<Means> means;
    std::vector<Cell> cells;
};

/// The lobes that make the aureole about a sun, each as strong as its vertical optical depth. There may be none.
Vertex aureole_about(const Vec3& sun, const AltitudeGrid& altitudes);

}  // namespace airlight
