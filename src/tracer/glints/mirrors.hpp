#pragma once

#include <optional>
#include <vector>

#include "tracer/glints/patch_tree.hpp"
#include "tracer/surfaces/meshes.hpp"
#include "tracer/vertex.hpp"

namespace airlight {

/// How hard a vertex looks for its glints.
struct GlintEffort {
    GlintEffort() = default;
    /// `order` counts the vertex itself.
    GlintEffort(const Vertex& vertex, int order);

    float rate = 16;  ///< A glint that roulette may miss is worth about 1 over this of the source's direct light
    bool is_thorough = false;  ///< It makes sure of faint glints too, if they are the only ones
};

/// All the triangles that have smooth gloss. It draws the directions in which a point sees a source reflected in them.
class Mirrors {
public:
    /// The model must have some, and must outlive this.
    explicit Mirrors(const Model& model);

    bool holds(const MeshPoint& point) const { return places_[point.instance] != no_place; }
    Box bounds() const { return whole_.root().bounds(); }

    GlintSearch search_for(const Vec3& point, const GlintSource& source, const GlintEffort& effort) const;

    /// A direction toward a triangle. The density is that of the number of such directions, so its integral is not 1.
    struct Aim {
        Vec3 direction;
        double density;
        MeshPoint triangle;
    };
    /// At most one for each triangle.
    void aim(const GlintSearch& search, Random& random, std::vector<Aim>& aims) const;
    double density(const GlintSearch& search, const Vec3& direction, const MeshPoint& triangle) const;

    struct Spot {
        MeshPoint point;
        Vec3 position;
        Vec3 area;  ///< The normal, over the density for each square metre
    };
    /// Those that look large from a box are the likeliest.
    Spot sample_near(const Box& box, Random& random) const;

private:
    static constexpr std::uint32_t no_place = UINT32_MAX;

    /// Instances that are only turned, moved and enlarged share their part's tree.
    struct Placed {
        std::uint32_t instance;
        std::size_t tree;
        Transform to_tree;
    };

    static GlintSearch in_tree(const Placed& placed, const GlintSearch& search);
    MirrorTriangle triangle_at(const MeshPoint& point) const;
    std::vector<MirrorPatch> place_instances();

    const Model& model_;
    std::vector<PatchTree> trees_;
    std::vector<Placed> placed_;
    std::vector<std::uint32_t> places_;  ///< Of each instance among those
    PatchTree whole_;                    ///< Whose leaves are those too
};

}  // namespace airlight
