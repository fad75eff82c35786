#pragma once

#include "math/vec3.hpp"

namespace airlight {

/// An affine map, as the images of the three axes and of the origin.
struct Transform {
    Vec3 x{1, 0, 0};
    Vec3 y{0, 1, 0};
    Vec3 z{0, 0, 1};
    Vec3 origin;

    Vec3 vector(const Vec3& v) const { return v.x * x + v.y * y + v.z * z; }
    Vec3 point(const Vec3& p) const { return vector(p) + origin; }

    /// By the cofactors, so the result has any length and either sign.
    Vec3 normal(const Vec3& n) const { return n.x * cross(y, z) + n.y * cross(z, x) + n.z * cross(x, y); }

    double determinant() const { return dot(x, cross(y, z)); }

    Transform inverse() const {
        const double over = 1 / determinant();
        const Vec3 a = over * cross(y, z);
        const Vec3 b = over * cross(z, x);
        const Vec3 c = over * cross(x, y);
        return {
            {a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}, -Vec3{dot(a, origin), dot(b, origin), dot(c, origin)}};
    }

    /// `inner` first.
    friend Transform operator*(const Transform& outer, const Transform& inner) {
        return {outer.vector(inner.x), outer.vector(inner.y), outer.vector(inner.z), outer.point(inner.origin)};
    }
};

}  // namespace airlight
