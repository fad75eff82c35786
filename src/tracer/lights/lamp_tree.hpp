#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <vector>

#include "tracer/lights/lamp.hpp"

namespace airlight {

/// Lamps, or one lamp, as seen from afar.
struct Cluster {
    Vec3 centre;
    double radius = 0;
    double brightness = 0;
    double power = 0;            ///< About its mean intensity over all directions
    const Lamp* lamp = nullptr;  ///< If it is only one
};

/// The irradiance that a cluster is likely to give a point.
inline auto importance_at(const Vec3& point) {
    return [point](const Cluster& cluster) {
        const Vec3 offset = cluster.centre - point;
        return cluster.brightness * (cluster.lamp != nullptr ? cluster.lamp->aim(point) : 1) /
               std::max(dot(offset, offset), square(cluster.radius));
    };
}

/// The same for light that scatters on its way, which a spot may send to any point.
inline auto importance_near(const Vec3& point) {
    return [point](const Cluster& cluster) {
        const Vec3 offset = cluster.centre - point;
        return cluster.brightness / std::max(dot(offset, offset), square(cluster.radius));
    };
}

/// Chooses among many lamps by their likely contribution, in a time that grows as the logarithm of their number: from
/// the root down, each branch is taken in proportion to the importance of its cluster.
class LampTree {
public:
    struct Choice {
        const Lamp* lamp = nullptr;  ///< None, if no lamp has any importance
        double probability = 0;
        double rest = 0;  ///< Uniform, and as stratified as the number that made the choice
    };

    LampTree() = default;
    explicit LampTree(std::vector<std::unique_ptr<Lamp>> lamps);

    const std::vector<std::unique_ptr<Lamp>>& all() const { return lamps_; }
    bool shines() const { return !nodes_.empty() && nodes_.front().brightness > 0; }

    /// A bound on the irradiance that the lamps give any point of a ray. It is infinite if the ray runs among them.
    double most_irradiance(const Ray& ray, double distance) const {
        const Node& all = nodes_.front();
        const Vec3 nearest = ray.at(std::clamp(dot(all.centre - ray.origin, ray.direction), 0.0, distance));
        return all.brightness / square(std::max(length(nearest - all.centre) - all.radius, 0.0));
    }

    /// Up to eight branches that hold all the lamps between them. A cluster's importance ignores where its spots point,
    /// so the choices that matter most weigh all of these.
    static constexpr std::size_t most_boughs = 8;
    const std::vector<std::size_t>& boughs() const { return boughs_; }
    std::size_t bough_of(const Lamp& lamp) const {
        return std::ranges::upper_bound(boughs_, lamp.leaf) - boughs_.begin() - 1;
    }
    const Cluster& cluster(std::size_t bough) const { return nodes_[bough]; }

    /// From a uniform number, which may be stratified, and within the branch `at`. Only if the tree shines.
    template <class Importance>
    Choice pick(const Importance& importance, double u, std::size_t at = 0) const {
        double probability = 1;
        while (nodes_[at].lamp == nullptr) {
            const double left = importance(nodes_[at + 1]);
            const double right = importance(nodes_[nodes_[at].right]);
            if (!(left + right > 0)) return {};
            u *= left + right;
            const bool go_left = u < left || right == 0;
            u = go_left ? u / left : (u - left) / right;
            probability *= (go_left ? left : right) / (left + right);
            at = go_left ? at + 1 : nodes_[at].right;
        }
        return {nodes_[at].lamp, probability, u};
    }

    template <class Importance>
    double probability(const Importance& importance, const Lamp& lamp, std::size_t at = 0) const {
        double product = 1;
        while (at != lamp.leaf) {
            const double left = importance(nodes_[at + 1]);
            const double right = importance(nodes_[nodes_[at].right]);
            if (!(left + right > 0)) return 0;
            const bool go_left = lamp.leaf < nodes_[at].right;
            product *= (go_left ? left : right) / (left + right);
            at = go_left ? at + 1 : nodes_[at].right;
        }
        return product;
    }

    /// The nearest solid lamp within a distance along a ray, other than the one ignored.
    const Lamp* intersect(const Ray& ray, double distance, const Lamp* ignored) const {
        return !nodes_.empty() && nodes_.front().solid ? nearest(0, ray, distance, ignored) : nullptr;
    }

private:
    /// The left child follows its parent.
    struct Node : Cluster {
        std::size_t right = 0;
        bool solid = false;
    };

    void build(std::span<std::unique_ptr<Lamp>> lamps, std::size_t boughs);
    const Lamp* nearest(std::size_t at, const Ray& ray, double& distance, const Lamp* ignored) const;

    std::vector<std::unique_ptr<Lamp>> lamps_;
    std::vector<Node> nodes_;
    std::vector<std::size_t> boughs_;  ///< Ascending
};

/// A choice of lamps that starts from the tree's boughs. Each call must be given the same importance.
class BoughChoice {
public:
    template <class Importance>
    void weigh(const LampTree& tree, const Importance& importance) {
        tree_ = &tree;
        for (std::size_t i = 0; i < tree.boughs().size(); ++i)
            sums_[i + 1] = sums_[i] + importance(tree.cluster(tree.boughs()[i]));
    }

    template <class Importance>
    LampTree::Choice pick(const Importance& importance, double u) const {
        const double target = u * total();
        if (!(target < total())) return {};
        std::size_t i = 0;
        while (sums_[i + 1] <= target) ++i;
        const double own = sums_[i + 1] - sums_[i];
        LampTree::Choice choice = tree_->pick(importance, (target - sums_[i]) / own, tree_->boughs()[i]);
        choice.probability *= own / total();
        return choice;
    }

    template <class Importance>
    double probability(const Importance& importance, const Lamp& lamp) const {
        const std::size_t i = tree_->bough_of(lamp);
        const double own = sums_[i + 1] - sums_[i];
        return own > 0 ? own / total() * tree_->probability(importance, lamp, tree_->boughs()[i]) : 0;
    }

private:
    double total() const { return sums_[tree_->boughs().size()]; }

    const LampTree* tree_ = nullptr;
    std::array<double, LampTree::most_boughs + 1> sums_{};
};

}  // namespace airlight
