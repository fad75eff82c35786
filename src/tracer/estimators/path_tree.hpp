#pragma once

#include <vector>

#include "math/exact_sum.hpp"
#include "tracer/estimators/path_tracer.hpp"
#include "tracer/estimators/splitting.hpp"
#include "tracer/walk/region.hpp"

namespace airlight {

struct PathTree;

/// A ray of such a tree.
struct Branch : Path {
    /// What decides its share of the samples, as a factor on the light that it is expected to find.
    Packet worth() const { return weight.throughput() * importance; }

    PathTree* tree = nullptr;
    float importance = 1;
    float splits = 1024;  ///< About how many rays it may yet become. That bounds the harm of a wrong expectation
    /// Whether the sky is open to the ray, so that the prediction is a useful control variate. In a room, the control
    /// variate's coefficient is 0.
    bool under_open_sky = true;
    bool in_region = false;  ///< It starts there, and has been given its share of the walks
};

/// The rays that gather one group's light for one camera path, and what they share. Its walks outlast the camera's ray.
struct PathTree {
    bool is_guided() const { return lights->guided_sun.has_value(); }
    std::size_t sun() const { return *lights->guided_sun; }

    /// Whether a branch is on the camera's ray, where it would have the given order.
    bool is_on_camera_ray(const Path& branch, int order) const { return camera != nullptr && branch.order == order; }

    /// A uniform number, which is stratified there. Each draw takes a new point, so whether one is made must not depend
    /// on the values of earlier ones in its dimension.
    double draw(const Path& branch, int order, unsigned dimension, Random& random) {
        if (!is_stratified || !is_on_camera_ray(branch, order)) return random.uniform();
        if (branch.inscattered) dimension += dimension_count;
        return camera->strata.at(camera->index + camera->count * draws[dimension]++, dimension);
    }
    std::array<double, 2> draw_pair(const Path& branch, int order, unsigned dimension, Random& random) {
        return {draw(branch, order, dimension, random), draw(branch, order, dimension + 1, random)};
    }

    /// Over a point of the group's region. Lamplight has no unit there.
    Daylight daylight(const World& world, const Vec3& point) const {
        if (!is_guided()) return {lights->sunlight(), lights->has_lamps ? 1 : lights->skylight()};
        const LocalLight light = world.guide->light_at(lights->region->top_over(point), sun(), *band);
        const Packet sky = light.mean_radiance(world.globe.up(point));
        // A walk may yet get to where the sun has not set.
        return {world.guide->in_band(max(light.sunlight(), sky), sun(), *band),
                world.guide->in_band(sky, sun(), *band)};
    }

    /// Moves light that a walk has led to out of some layers. Walks end in an order that depends on those of other
    /// trees, so the sums are exact.
    void bank(Layers& layers) {
        ExactSum* sum = sums.data();
        for (const Packet& value : layers.values()) {
            const Packet::Lanes lanes = value.lanes();
            for (int lane = 0; lane < band->lane_count; ++lane) sum++->add(lanes[lane]);
        }
        layers.clear();
    }

    /// Moves all that has been banked back.
    void withdraw(Layers& layers) {
        const ExactSum* sum = sums.data();
        for (std::size_t place = 0; place < layers.values().size(); ++place) {
            Packet::Lanes lanes{};
            for (int lane = 0; lane < band->lane_count; ++lane) lanes[lane] = sum++->value();
            layers.set(place, Packet(lanes));
        }
        sums.clear();
    }

    const LightGroup* lights = nullptr;
    const Band* band = nullptr;
    const CameraPath* camera = nullptr;  ///< Null once its ray has been traced
    std::size_t sample = 0;              ///< These two are the camera path's
    float weight = 1;
    Splitter splitter;
    bool is_stratified = true;
    /// So far in each dimension, and then in each for vertices in a medium.
    std::array<std::uint16_t, std::size_t{2} * dimension_count> draws{};
    bool expects_whole_ray = false;  ///< The splitter has been told of all parts of a refracted ray
    Packet found;                    ///< By the camera's ray, once that has been traced
    std::vector<ExactSum> sums;      ///< By layer and lane. It is empty until a walk is launched
};

}  // namespace airlight
