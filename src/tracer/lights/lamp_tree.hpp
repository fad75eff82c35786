#pragma once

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

    /// From a uniform number, which may be stratified. Only if the tree shines.
    template <class Importance>
    Choice pick(const Importance& importance, double u) const {
        double probability = 1;
        std::size_t at = 0;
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
        return {nodes_[at].lamp, probability};
    }

    template <class Importance>
    double probability(const Importance& importance, const Lamp& lamp) const {
        double product = 1;
        for (std::size_t at = 0; at != lamp.leaf;) {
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

    void build(std::span<std::unique_ptr<Lamp>> lamps);
    const Lamp* nearest(std::size_t at, const Ray& ray, double& distance, const Lamp* ignored) const;

    std::vector<std::unique_ptr<Lamp>> lamps_;
    std::vector<Node> nodes_;
};

}  // namespace airlight
