#pragma once

#include <array>
#include <cmath>

namespace airlight {

template <class T>
struct Vector3 {
    T x{};
    T y{};
    T z{};

    friend Vector3 operator+(const Vector3& a, const Vector3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend Vector3 operator-(const Vector3& a, const Vector3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
    friend Vector3 operator-(const Vector3& a) { return {-a.x, -a.y, -a.z}; }
    friend Vector3 operator*(T s, const Vector3& a) { return {s * a.x, s * a.y, s * a.z}; }

    friend T dot(const Vector3& a, const Vector3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
    friend Vector3 cross(const Vector3& a, const Vector3& b) {
        return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    }
    friend T length(const Vector3& a) { return std::sqrt(dot(a, a)); }
    friend Vector3 normalize(const Vector3& a) { return (1 / length(a)) * a; }

    /// Accurate at small angles too, where the arc cosine is not.
    friend T angle_between(const Vector3& a, const Vector3& b) { return std::atan2(length(cross(a, b)), dot(a, b)); }
};

using Vec3 = Vector3<double>;

inline Vec3 to_vec3(const std::array<double, 3>& a) { return {a[0], a[1], a[2]}; }

/// The direction has unit length.
struct Ray {
    Vec3 origin;
    Vec3 direction;

    Vec3 at(double t) const { return origin + t * direction; }
};

}  // namespace airlight
