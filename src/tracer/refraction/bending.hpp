#pragma once

#include <optional>

#include "tracer/refraction/refractivity.hpp"

namespace airlight {

/// How rays bend at one wavelength, from tables.
class Bending {
public:
    explicit Bending(Refractivity refractivity);

    /// As `Refractivity::bending`.
    double on_way_up(double altitude, double zenith_cosine) const;
    /// From its lowest point.
    double from_level(double altitude) const;

    /// The direction in which a ray leaves the air, unless it meets the ground.
    std::optional<Vec3> exit_direction(const Ray& ray) const;

    /// The angle through which a ray turns before it leaves the air or meets the ground.
    double turning(const Ray& ray) const;

    struct Image {
        Vec3 direction;
        double spreading;  ///< The solid angle that is seen, over the true one: sin θ dθ / (sin ζ dζ)
    };
    /// From far behind the planet, its air is a lens that shows a thing twice: over the limb on its own side, and over
    /// the opposite one.
    enum class Limb { own, opposite };
    /// Where something at infinity is seen from a point, unless the planet hides it.
    std::optional<Image> image_of(const Vec3& point, const Vec3& true_direction, Limb limb = Limb::own) const;

    std::size_t bytes() const { return air.bytes() + level_.size() * sizeof(double) + rising_.size() * sizeof(float); }

    const Refractivity air;

private:
    /// ζ − θ, for a ray from an altitude with the zenith angle θ, that does not meet the ground.
    double whole_bending(double altitude, double optical_radius, double zenith) const;

    std::vector<double> level_;
    std::vector<float> rising_;  ///< By altitude and zenith cosine, each even in its root, and over `level_`'s value
};

}  // namespace airlight
