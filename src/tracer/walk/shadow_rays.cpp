#include "tracer/walk/shadow_rays.hpp"

namespace airlight {

ShadowRays::ShadowRays(PathTracer& tracer, const WalkRegion& region, const Kernels& kernels)
    : tracer_(tracer), region_(region), kernels_(kernels) {
    clear_lanes(lanes_, region);
    lanes_.reach.fill(-1);
}

void ShadowRays::add(const Item& item) {
    tracer_.counters.add(Counters::shadow_rays);
    if (region_.shadow_tables.volume_count == 0) return deliver(item);
    waiting_.push_back(item);
}

void ShadowRays::refill() {
    for (; ~live_ != 0 && !waiting_.empty(); waiting_.pop_back()) {
        const int lane = std::countr_one(live_);
        live_ |= LaneSet{1} << lane;
        const Item& item = items_[lane] = waiting_.back();
        region_.load(lanes_, lane, item.ray, item.stream, region_.shadow_tables.volume_count);
        lanes_.state[lane] = lane_state::flying;
    }
}

void ShadowRays::trace(bool to_the_end) {
    for (refill(); to_the_end ? live_ != 0 : ~live_ == 0; refill()) {
        tracer_.counters.add(Counters::shadow_steps, std::popcount(live_));
        const Stopped stopped = kernels_.step(region_.shadow_tables, lanes_, live_);
        for_each_lane(stopped.at_vertices | stopped.elsewhere, [&](int lane) {
            const float state = std::exchange(lanes_.state[lane], lane_state::idle);
            if (state == lane_state::outside) deliver(items_[lane]);
            if (state == lane_state::in_volume) filter(lane);
            if (lanes_.state[lane] == lane_state::idle) live_ &= ~(LaneSet{1} << lane);
        });
    }
}

/// A collision in a coloured cloud is null for some wavelengths. Roulette keeps the brightest of them as it was.
void ShadowRays::filter(int lane) {
    Item& item = items_[lane];
    const auto volume = static_cast<std::size_t>(lanes_.scatterer[lane]);
    const Packet left = item.light * (1 - region_.scatterers()[volume].sigma_t[item.tree->band->index] *
                                              (1 / region_.tables.volumes[volume].sigma_t));
    const float survival = left.largest() / item.light.largest();
    if (!(uniform_from(stream_of(lanes_, lane, 0)) < survival)) return;
    item.light = left * (1 / survival);
    lanes_.state[lane] = lane_state::flying;
}

void ShadowRays::deliver(const Item& item) {
    const float visibility = tracer_.scenery.visibility(item.ray, infinity, nullptr);
    if (visibility == 0) return;
    tracer_.counters.add(Counters::lit_shadow_rays);
    const Band& band = *item.tree->band;
    vertex_.reset(item.ray.origin, Vertex::Place::medium);
    region_.add_lobes(vertex_, item.scatterer, item.axis, 1, band);
    const Packet phase = vertex_.toward(item.ray.direction).value;
    Packet light = item.light * phase * visibility;
    if (item.light_pdf < infinity) light *= power_heuristic(item.light_pdf, band.mean(phase));
    for (const Medium* medium : region_.analytic) light *= medium->transmittance(item.ray, infinity, band).value();
    tracer_.layers.add(light, item.order, item.inscattered);
    item.tree->bank(tracer_.layers);
}

}  // namespace airlight
