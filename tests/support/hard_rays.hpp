#pragma once

#include <cmath>
#include <vector>

#include "math/constants.hpp"
#include "math/random.hpp"
#include "math/sampling.hpp"

/// Rays on which planet arithmetic goes wrong, and their answers in quad precision.
namespace airlight::test {

#ifdef __SIZEOF_FLOAT128__
__extension__ using Quad = __float128;
#else
using Quad = long double;  // which is quad precision where there is no __float128
#endif

inline Quad quad_sqrt(Quad x) {
    Quad root = std::sqrt(static_cast<double>(x));
    for (int i = 0; i < 3 && root > 0; ++i) root = (root + x / root) / 2;
    return root;
}

struct Exact {
    double altitude = 0;
    double distance = infinity;
};

/// By the textbook formula. The direction may have any length.
inline Exact exact_hit(const Vector3<Quad>& origin, const Vector3<Quad>& direction, Quad radius) {
    const Vector3<Quad> p = origin + Vector3<Quad>{0, 0, radius};
    const Quad b = dot(p, direction) / quad_sqrt(dot(direction, direction));
    const Quad discriminant = b * b - (dot(p, p) - radius * radius);
    Exact exact{static_cast<double>(quad_sqrt(dot(p, p)) - radius)};
    if (b < 0 && discriminant > 0) exact.distance = static_cast<double>(-b - quad_sqrt(discriminant));
    return exact;
}

/// In metres: from 1 mm to 1e9 m up, above the origin and far round the planet, aimed from straight down to a
/// millionth of the horizon's dip on either side of it.
inline std::vector<Ray> hard_rays(double radius) {
    std::vector<Ray> rays;
    Random random(1);
    for (int decade = -3; decade <= 9; ++decade) {
        const double altitude = std::pow(10.0, decade);
        const double dip = std::atan2(std::sqrt(altitude * (2 * radius + altitude)), radius);
        for (const double round : {0.0, 1e-6, 1e-3, 2.0}) {
            for (const double share : {-0.1, -1e-3, -1e-6, 1e-6, 1e-3, 0.1, 1e9}) {
                const Vec3 up = direction_about({0, 0, 1}, std::cos(round), std::sin(round), random.uniform());
                const double angle = std::min(dip + share * std::min(dip, pi / 2 - dip), pi / 2);
                rays.push_back({(radius + altitude) * up - Vec3{0, 0, radius},
                                direction_about(up, -std::sin(angle), std::cos(angle), random.uniform())});
            }
        }
    }
    return rays;
}

}  // namespace airlight::test
