#pragma once

#include <cstdint>
#include <vector>

#include "math/random.hpp"
#include "tracer/glints/patch.hpp"

namespace airlight {

/// A search for the glints of a source that a point sees.
struct GlintSearch {
    Vec3 point;
    GlintSource source;
    double rate;  ///< A patch is looked into for certain if its importance is above 1 over this
};

/// A hierarchy of mirrors' patches. A search plays Russian roulette at each node, and may go down both of its branches.
/// So the chance that it reaches a leaf is the least of rate × importance on the way there, and depends on no other.
class PatchTree {
public:
    explicit PatchTree(const std::vector<MirrorPatch>& leaves);

    const MirrorPatch& root() const { return nodes_.front(); }

    /// Calls visit(leaf, chance) for each leaf that the search reaches. `chance` is that with which it came this far.
    template <class Visit>
    void search(const GlintSearch& search, double chance, Random& random, const Visit& visit) const {
        search_from(whole(), search, chance, random, visit);
    }

    double chance_of(std::uint32_t leaf, const GlintSearch& search, double chance) const;

    /// A leaf, by about the solid angle that it fills from the nearest point of a box. Multiplies `chance` by its own.
    std::uint32_t pick_near(const Box& box, double& chance, Random& random) const;

private:
    /// A node, and the places of its leaves in `order_`. Its left child follows it.
    struct Span {
        std::size_t node;
        std::uint32_t begin;
        std::uint32_t end;

        bool is_leaf() const { return end - begin == 1; }
        std::uint32_t middle() const { return begin + (end - begin) / 2; }
        Span left() const { return {node + 1, begin, middle()}; }
        Span right() const { return {node + 2 * std::size_t{middle() - begin}, middle(), end}; }
    };

    Span whole() const { return {0, 0, static_cast<std::uint32_t>(order_.size())}; }
    void build(const Span& span, const std::vector<MirrorPatch>& leaves);

    double chance_at(const Span& span, const GlintSearch& search, double before) const {
        return std::min(before, search.rate * nodes_[span.node].importance(search.point, search.source));
    }

    template <class Visit>
    void search_from(const Span& span, const GlintSearch& search, double before, Random& random,
                     const Visit& visit) const {
        const double chance = chance_at(span, search, before);
        if (chance < before && random.uniform() * before >= chance) return;
        if (span.is_leaf()) return visit(order_[span.begin], chance);
        search_from(span.left(), search, chance, random, visit);
        search_from(span.right(), search, chance, random, visit);
    }

    std::vector<MirrorPatch> nodes_;
    std::vector<std::uint32_t> order_;
    std::vector<std::uint32_t> places_;  ///< Of each leaf in that
};

}  // namespace airlight
