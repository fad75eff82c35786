#pragma once

#include <algorithm>

#include "math/constants.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// A stretch of a ray. It is empty unless begin < end.
struct Interval {
    double begin = 0;
    double end = 0;

    bool empty() const { return !(begin < end); }

    Interval overlap(Interval other) const { return {std::max(begin, other.begin), std::min(end, other.end)}; }

    /// The part on which start + t slope lies between two bounds.
    Interval within(double start, double slope, double low, double high) const {
        if (slope == 0) return start >= low && start <= high ? *this : Interval{};
        const double a = (low - start) / slope;
        const double b = (high - start) / slope;
        return {std::max(begin, std::min(a, b)), std::min(end, std::max(a, b))};
    }
};

struct Box {
    Vec3 low{infinity, infinity, infinity};
    Vec3 high{-infinity, -infinity, -infinity};

    void add(const Vec3& p) {
        low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
    }

    Vec3 centre() const { return 0.5 * (low + high); }
    double radius() const { return length(high - low) / 2; }
    Vec3 corner(unsigned i) const {
        return {(i & 1U) != 0 ? high.x : low.x, (i & 2U) != 0 ? high.y : low.y, (i & 4U) != 0 ? high.z : low.z};
    }
    Vec3 nearest(const Vec3& p) const {
        return {std::clamp(p.x, low.x, high.x), std::clamp(p.y, low.y, high.y), std::clamp(p.z, low.z, high.z)};
    }
    Box grown(double margin) const { return {low - Vec3{margin, margin, margin}, high + Vec3{margin, margin, margin}}; }

    Interval clip(const Ray& ray, Interval interval) const {
        return interval.within(ray.origin.x, ray.direction.x, low.x, high.x)
            .within(ray.origin.y, ray.direction.y, low.y, high.y)
            .within(ray.origin.z, ray.direction.z, low.z, high.z);
    }
};

}  // namespace airlight
