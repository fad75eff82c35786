#pragma once

#include <optional>

#include "math/random.hpp"
#include "tracer/glints/patch.hpp"

namespace airlight {

/// The directions in which a point sees one triangle reflect a source: GGX's lobe, about the brightest place on the
/// triangle, and no wider than the triangle itself. It is exact for a flat mirror, and of the first order for a curved
/// one. Its density is exact in any case, so a poor fit costs only noise.
class GlintLobe {
public:
    GlintLobe(const MirrorTriangle& triangle, const Vec3& point, const GlintSource& source);

    /// Nothing, if the direction that is drawn misses the triangle.
    std::optional<Vec3> sample(Random& random) const;
    double pdf(const Vec3& direction) const;

private:
    bool meets_triangle(const Vec3& direction) const;

    std::array<Vec3, 3> corners_;  ///< From the point
    Vec3 axis_;
    std::array<Vec3, 2> widths_;  ///< At right angles to the axis
    double size_ = 0;             ///< The signed area that those span. It is 0 if there is no lobe
};

}  // namespace airlight
