#include "tracer/lights/lamp_tree.hpp"

#include <algorithm>

namespace airlight {

LampTree::LampTree(std::vector<std::unique_ptr<Lamp>> lamps) : lamps_(std::move(lamps)) {
    if (!lamps_.empty()) build(lamps_, most_boughs);
}

void LampTree::build(std::span<std::unique_ptr<Lamp>> lamps, std::size_t boughs) {
    Box box;
    for (const auto& lamp : lamps) box.add(lamp->centre);
    Node node{{box.centre()}};
    for (const auto& lamp : lamps) {
        node.radius = std::max(node.radius, length(lamp->centre - node.centre) + lamp->radius);
        node.brightness += lamp->brightness;
        node.power += lamp->brightness * lamp->beam_versine / 2;
        node.solid = node.solid || lamp->solid;
    }
    const std::size_t at = nodes_.size();
    nodes_.push_back(node);
    if (boughs == 1 || (boughs > 1 && lamps.size() == 1)) boughs_.push_back(at);
    if (lamps.size() == 1) {
        nodes_[at].lamp = lamps.front().get();
        lamps.front()->leaf = at;
        return;
    }
    const Vec3 size = box.high - box.low;
    const auto longest = size.x >= std::max(size.y, size.z) ? &Vec3::x : (size.y >= size.z ? &Vec3::y : &Vec3::z);
    std::stable_sort(lamps.begin(), lamps.end(),
                     [&](const auto& a, const auto& b) { return a->centre.*longest < b->centre.*longest; });
    build(lamps.first(lamps.size() / 2), boughs / 2);
    nodes_[at].right = nodes_.size();
    build(lamps.subspan(lamps.size() / 2), boughs / 2);
}

const Lamp* LampTree::nearest(std::size_t at, const Ray& ray, double& distance, const Lamp* ignored) const {
    const Node& node = nodes_[at];
    const Vec3 miss = node.centre - ray.at(std::clamp(dot(node.centre - ray.origin, ray.direction), 0.0, distance));
    if (!node.solid || dot(miss, miss) > square(node.radius)) return nullptr;
    if (node.lamp != nullptr) {
        const double here = node.lamp == ignored ? infinity : node.lamp->intersect(ray);
        if (here >= distance) return nullptr;
        distance = here;
        return node.lamp;
    }
    const Lamp* left = nearest(at + 1, ray, distance, ignored);
    const Lamp* right = nearest(node.right, ray, distance, ignored);
    return right != nullptr ? right : left;
}

}  // namespace airlight
