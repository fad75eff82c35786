#include "tracer/glints/patch_tree.hpp"

#include <numeric>

#include <tbb/parallel_invoke.h>

namespace airlight {

PatchTree::PatchTree(const std::vector<MirrorPatch>& leaves)
    : nodes_(2 * leaves.size() - 1), order_(leaves.size()), places_(leaves.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    build(whole(), leaves);
    for (std::uint32_t place = 0; place < order_.size(); ++place) places_[order_[place]] = place;
}

/// It halves the leaves along the longest side of their box.
void PatchTree::build(const Span& span, const std::vector<MirrorPatch>& leaves) {
    if (span.is_leaf()) {
        nodes_[span.node] = leaves[order_[span.begin]];
        return;
    }
    Box box;
    for (std::uint32_t place = span.begin; place < span.end; ++place) box.add(leaves[order_[place]].centre);
    const Vec3 size = box.high - box.low;
    const auto side = size.x >= std::max(size.y, size.z) ? &Vec3::x : size.y >= size.z ? &Vec3::y : &Vec3::z;
    std::ranges::nth_element(order_.begin() + span.begin, order_.begin() + span.middle(), order_.begin() + span.end, {},
                             [&](std::uint32_t leaf) { return leaves[leaf].centre.*side; });
    constexpr std::uint32_t leaves_per_task = 4096;
    if (span.end - span.begin > leaves_per_task) {
        tbb::parallel_invoke([&] { build(span.left(), leaves); }, [&] { build(span.right(), leaves); });
    } else {
        build(span.left(), leaves);
        build(span.right(), leaves);
    }
    nodes_[span.node] = MirrorPatch(nodes_[span.left().node], nodes_[span.right().node]);
}

double PatchTree::chance_of(std::uint32_t leaf, const GlintSearch& search, double chance) const {
    for (Span span = whole();; span = places_[leaf] < span.middle() ? span.left() : span.right()) {
        chance = chance_at(span, search, chance);
        if (span.is_leaf()) return chance;
    }
}

std::uint32_t PatchTree::pick_near(const Box& box, double& chance, Random& random) const {
    const auto weight = [&](const Span& span) {
        const MirrorPatch& patch = nodes_[span.node];
        return patch.area / (square(length(box.nearest(patch.centre) - patch.centre)) + patch.area + 1e-30) + 1e-30;
    };
    Span span = whole();
    while (!span.is_leaf()) {
        const double left = weight(span.left()) / (weight(span.left()) + weight(span.right()));
        const bool goes_left = random.uniform() < left;
        chance *= goes_left ? left : 1 - left;
        span = goes_left ? span.left() : span.right();
    }
    return order_[span.begin];
}

}  // namespace airlight
