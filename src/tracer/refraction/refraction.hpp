#pragma once

#include "tracer/refraction/curved_ray.hpp"

namespace airlight {

/// How the rays of each band bend. A path has one course, so its lanes share the mean of their refractivities. The
/// light that it gathers from a sun, and a disc in direct view, are refracted lane by lane.
class Refraction {
public:
    Refraction(const Scene& scene, const Bands& bands);

    const Bending& of(const Band& band) const { return bendings_[band_places_[band.index]]; }

    /// The exit direction of one lane's ray, unless it meets the ground.
    std::optional<Vec3> exit_direction(const Ray& ray, const Band& band, int lane) const;

    /// For each lane. Radiance over this is the same all along a ray, and is what paths carry.
    Packet index_squared(const Vec3& point, const Band& band) const;

    /// The most that any ray turns, and about the most that it does for each metre.
    double most_bending() const { return 2 * bendings_[strongest_].from_level(0); }
    double most_curvature() const;

    /// Those of the least and the most refracted wavelengths.
    std::array<const Bending*, 2> extremes() const { return {&bendings_[weakest_], &bendings_[strongest_]}; }
    /// For each lane, from 0 at the first of those to 1 at the second.
    const Packet& place_between_extremes(const Band& band) const { return lane_places_[band.index]; }

private:
    std::vector<Bending> bendings_;
    std::size_t weakest_ = 0;
    std::size_t strongest_ = 0;
    std::vector<std::size_t> band_places_;
    std::vector<Packet> lane_places_;
};

/// Whether the scene asks for refraction, and has anything that refracts.
bool refracts(const Scene& scene);

}  // namespace airlight
