#pragma once

#include <array>

#include "math/box.hpp"
#include "tracer/glints/source.hpp"

namespace airlight {

/// A mirror's triangle, with the shading normals at its corners.
struct MirrorTriangle {
    std::array<Vec3, 3> corners;
    std::array<Vec3, 3> normals;
    double alpha = 0;
};

/// Any number of mirrors' triangles, as seen from afar.
struct MirrorPatch {
    MirrorPatch() = default;
    explicit MirrorPatch(const MirrorTriangle& triangle);
    MirrorPatch(const MirrorPatch& a, const MirrorPatch& b);

    Box bounds() const { return {centre - to_vec3(half), centre + to_vec3(half)}; }
    void set_bounds(const Box& box);

    /// About how much light it sends to a point, as a share of the irradiance that a source gives it. This errs on the
    /// high side, and is infinite if the point or the source is among the triangles.
    double importance(const Vec3& point, const GlintSource& source) const;

    Vec3 centre;
    Point3 half{};         ///< Of its box's sides
    Point3 axis{0, 0, 1};  ///< Its normals lie within `spread` of this or of its opposite
    float spread = 0;
    float alpha = 0;
    float area = 0;
    float glare = 0;  ///< The most that any part of it has of area / (α² + spread²)
};

}  // namespace airlight
