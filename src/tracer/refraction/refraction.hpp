#pragma once

#include <memory>

#include "math/random.hpp"
#include "tracer/refraction/curved_ray.hpp"

namespace airlight {

/// How each wavelength's rays bend. A *course* is the number of one `Bending`. The lanes of a path share their band's
/// middle one until they come to a ray on which that would matter, and there they part.
class Refraction {
public:
    Refraction(const Scene& scene, const Bands& bands);

    using Course = std::uint8_t;
    static constexpr Course shared = UINT8_MAX;

    const Bending& of(const Band& band, Course course = shared) const {
        return bendings_[course == shared ? bands_[band.index].middle : course];
    }

    /// Lanes that take one course.
    struct Group {
        Course course = shared;
        Packet lanes;  ///< 1 in each
    };
    struct Groups {
        const Group* begin() const { return all.data(); }
        const Group* end() const { return all.data() + count; }

        std::array<Group, Packet::size> all;
        std::size_t count = 0;
    };

    /// The groups in which the lanes that have some `weight` must follow a ray, if none is to be turned by more than
    /// an angle from its own course.
    Groups groups_along(const Ray& ray, double most_angle, const Band& band, const Packet& weight,
                        Random& random) const;

    /// The angles that are allowed: on a ray from the camera or to a light, and on a scattered ray, whose direction is
    /// integrated over. Either changes a radiance by under 0.1%.
    static constexpr double most_direct_angle = 2e-5;
    static constexpr double most_scattered_angle = 1e-4;

    /// The exit direction of one lane's ray, unless it meets the ground.
    std::optional<Vec3> exit_direction(const Ray& ray, const Band& band, int lane) const;

    /// For each lane. Radiance over this is the same all along a ray, and is what paths carry.
    Packet index_squared(const Vec3& point, const Band& band) const;

    /// The most that any ray turns, and about the most that it does for each metre.
    double most_bending() const { return 2 * strongest().from_level(0); }
    double most_curvature() const;

    /// Those of the least and the most refracted wavelengths.
    const Bending& weakest() const { return bendings_.front(); }
    const Bending& strongest() const { return bendings_.back(); }

    std::size_t bytes() const;

private:
    /// A lane that has no course of its own takes one of the two about it at random, and so is interpolated.
    struct Lane {
        Course below = 0;
        float share_above = 0;
        float deviation = 0;  ///< Of its refractivity from the shared course's, over the strongest's
    };
    struct BandCourses {
        Course middle = 0;
        std::array<Lane, Packet::size> lanes;
        Packet places;  ///< From 0 at the weakest to 1 at the strongest
    };

    std::vector<Bending> bendings_;  ///< From the weakest
    std::vector<BandCourses> bands_;
};

/// Whether the scene asks for refraction, and has anything that refracts.
bool refracts(const Scene& scene);

/// Null if it does not. The tables are made only if they have not been kept from an earlier call.
std::shared_ptr<const Refraction> kept_refraction(const Scene& scene, const Bands& bands);

}  // namespace airlight
