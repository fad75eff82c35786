#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "math/double_word.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// A ray's relation to the planet and to the spheres about it.
///
/// A sphere is named by its excess r² − R², which keeps an altitude's digits where the radius itself would lose them.
/// Along the ray the excess is `excess` + 2 `along` t + t².
template <class T>
struct Chord {
    T excess;        ///< At the ray's origin
    T along;         ///< (origin − centre) · direction. Negative while the ray descends
    T discriminant;  ///< along² − excess: minus the excess at the line's lowest point

    bool descends_into(T sphere) const { return along < 0 && discriminant + sphere > 0; }

    /// Where the ray enters a sphere that it descends into. This form of the root has no cancellation.
    T entry(T sphere) const { return std::max(T(0), (excess - sphere) / (std::sqrt(discriminant + sphere) - along)); }

    /// Where the ray leaves a sphere that it starts in or descends into.
    T exit(T sphere) const {
        const T root = std::sqrt(std::max(T(0), discriminant + sphere));
        return along > 0 ? (sphere - excess) / (root + along) : root - along;
    }
};

/// The planet: a sphere with its top at the origin. The differences of nearly equal squares that give altitudes and
/// grazing hits are taken in double-word arithmetic, so the results are good to the last few bits of T.
template <class T>
class Globe {
public:
    explicit Globe(T radius) : radius_(radius) {}

    T radius() const { return radius_; }
    Vector3<T> centre() const { return {0, 0, -radius_}; }
    Vector3<T> up(const Vector3<T>& point) const { return normalize(point - centre()); }

    T excess_at(T altitude) const { return altitude * (2 * radius_ + altitude); }
    T altitude_at(T excess) const { return excess / (std::sqrt(std::max(T(0), radius_ * radius_ + excess)) + radius_); }
    T altitude(const Vector3<T>& point) const { return altitude_at(exact_excess(point).hi); }

    Chord<T> chord(const Vector3<T>& origin, const Vector3<T>& direction) const {
        const DoubleWord<T> excess = exact_excess(origin);
        const DoubleWord<T> along = double_word_dot(origin, direction) + two_product(radius_, direction.z);
        // A unit vector's length is 1 only to rounding, and from far away that rounding would move the limb.
        const DoubleWord<T> discriminant = along * along - double_word_dot(direction, direction) * excess;
        return {excess.hi, along.hi, discriminant.hi};
    }

    /// For a point that was itself computed, and so is rounded already. Within a few radii, plain arithmetic adds no
    /// more error than that rounding did, at a tenth of the cost.
    T quick_altitude(const Vector3<T>& p) const {
        return is_near(p) ? altitude_at(dot(p, p) + 2 * radius_ * p.z) : altitude(p);
    }
    Chord<T> quick_chord(const Vector3<T>& origin, const Vector3<T>& direction) const {
        if (!is_near(origin)) return chord(origin, direction);
        const T excess = dot(origin, origin) + 2 * radius_ * origin.z;
        const T along = dot(origin, direction) + radius_ * direction.z;
        return {excess, along, along * along - excess};
    }

    /// The distance to the ground. Only a descending ray can hit it, so a ray that leaves it needs no offset.
    std::optional<T> hit(const Vector3<T>& origin, const Vector3<T>& direction) const {
        const Chord<T> line = chord(origin, direction);
        return line.descends_into(0) ? std::optional(line.entry(0)) : std::nullopt;
    }

private:
    bool is_near(const Vector3<T>& p) const { return dot(p, p) < 9 * radius_ * radius_; }

    /// |p − centre|² − R² = p · p + 2 R p.z
    DoubleWord<T> exact_excess(const Vector3<T>& p) const {
        return double_word_dot(p, p) + two_product(2 * radius_, p.z);
    }

    T radius_;
};

}  // namespace airlight
