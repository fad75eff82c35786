#pragma once

#include "tracer/walk/walk.hpp"

namespace airlight {

/// The queue of a wavefront's shadow rays, and their own lanes. Most are stopped within a step or two, so the phase
/// function and the media with closed forms are left until one has got through.
class ShadowRays {
public:
    struct Item {
        Packet light;  ///< All but those
        Ray ray;
        Vec3 axis;  ///< Of the vertex's lobes
        double light_pdf;
        PathTree* tree;
        std::uint64_t stream;
        std::uint32_t scatterer;
        int order;
        bool inscattered;
    };

    ShadowRays(PathTracer& tracer, const WalkRegion& region, const Kernels& kernels);

    void add(const Item& item);

    /// Traces for as long as the queue can keep the lanes full, or until all are done.
    void trace(bool to_the_end);

private:
    void refill();
    void filter(int lane);
    void deliver(const Item& item);

    PathTracer& tracer_;
    const WalkRegion& region_;
    Kernels kernels_;
    Flights lanes_{};
    LaneSet live_ = 0;
    std::array<Item, wavefront_lanes> items_;
    std::vector<Item> waiting_;
    Vertex vertex_;
};

}  // namespace airlight
