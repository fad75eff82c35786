#include "tracer/walk/wavefront.hpp"

namespace airlight {
namespace {

/// The uses of random numbers at one step. The last two take one number each for several things.
enum StreamUse : std::uint64_t {
    for_collision,
    for_table,
    for_child,
    for_sunward,
    for_host,
    for_shadows = 8,
    for_copies = 16
};

/// The table of a phase function that the hero wavelength draws.
float table_for(const Scatterer& scatterer, const Walk& walk, std::uint64_t stream) {
    const std::vector<Scatterer::Part>& parts = scatterer.parts[walk.branch.tree->band->index];
    auto part = parts.begin();
    for (float rest = uniform_from(stream); part + 1 != parts.end(); ++part) {
        rest -= part->share[walk.branch.weight.hero()];
        if (rest < 0) break;
    }
    return static_cast<float>(part->table);
}

}  // namespace

Wavefront::Wavefront(PathTracer& tracer, const WalkRegion& region, WalkHost& host, bool watched)
    : tracer_(tracer),
      region_(region),
      host_(host),
      watched_(watched),
      kernels_(widest_kernels(static_cast<int>(region.tables.tuning.lanes))),
      shadow_rays_(tracer, region, kernels_) {
    clear_lanes(lanes_, region);
    lanes_.sun.z.fill(1);
}

bool Wavefront::advance() {
    tracer_.counters.add(Counters::walk_steps, std::popcount(live_));
    tracer_.counters.add(Counters::walk_lanes, wavefront_lanes);
    for_each_lane(kernels_.step(region_.tables, lanes_, live_).elsewhere, [&](int lane) { stop(lane); });
    refill();

    const Scattered scattered = kernels_.scatter(region_.tables, lanes_, live_);
    tracer_.counters.add(Counters::collisions, std::popcount(scattered.vertices));
    live_ &= ~scattered.absorbed;
    for_each_lane(scattered.sunward, [&](int lane) { send_sunward(lane); });
    for_each_lane(watched_ ? scattered.vertices : scattered.shadow_rays,
                  [&](int lane) { watched_ ? show_vertex(lane) : send_shadow_rays(lane); });
    for_each_lane(scattered.coloured, [&](int lane) { colour_turn(lane); });
    for_each_lane(watched_ ? scattered.all : scattered.windowed,
                  [&](int lane) { watched_ ? show_turns(lane) : copy_or_end(lane); });

    const bool is_done = live_ == 0 && waiting_.empty();
    shadow_rays_.trace(is_done);
    return !is_done;
}

void Wavefront::refill() {
    for (; ~live_ != 0 && !waiting_.empty(); waiting_.pop_back()) {
        tracer_.counters.add(Counters::walks);
        const int lane = std::countr_one(live_);
        live_ |= LaneSet{1} << lane;
        const Walk& walk = walks_[lane] = waiting_.back();
        const Ray& ray = walk.branch.ray;
        region_.load(lanes_, lane, {walk.position, ray.direction}, walk.stream, region_.tables.volume_count);
        if (walk.scatterer == region_.ground() && walk.state != lane_state::flying) face_up(lane);
        // The lanes find the ground for themselves.
        const double to_end = walk.end && walk.end->kind != Hit::Kind::ground ? walk.end->distance : infinity;
        lanes_.reach[lane] = walk.end ? static_cast<float>(std::clamp<double>(
                                            to_end - dot(walk.position - ray.origin, ray.direction), 0, endless))
                                      : -1;
        lanes_.state[lane] = walk.state;
        lanes_.boost[lane] = walk.boost;
        lanes_.rate[lane] = walk.rate;
        lanes_.air_scale[lane] = region_.air_scales[walk.branch.tree->band->index];
        lanes_.scatterer[lane] = static_cast<float>(walk.scatterer);
        lanes_.weight[lane] = walk.weight;
        lanes_.order[lane] = static_cast<float>(walk.branch.order);
        lanes_.splits[lane] = walk.branch.splits;
        lanes_.table[lane] = walk.table;
        lanes_.gain[lane] = walk.gain;
        lanes_.sunward_chance[lane] = walk.sunward_chance;
        lanes_.last_cell[lane] = -1;
        const Vec3& sun = walk.light.sample.direction;
        lanes_.sun.x[lane] = static_cast<float>(sun.x);
        lanes_.sun.y[lane] = static_cast<float>(sun.y);
        lanes_.sun.z[lane] = static_cast<float>(sun.z);
        weigh(lane);
    }
}

/// The ground's lobe is about the way up, as a medium's is about the direction of travel.
void Wavefront::face_up(int lane) {
    lanes_.direction.x[lane] = lanes_.up.x[lane];
    lanes_.direction.y[lane] = lanes_.up.y[lane];
    lanes_.direction.z[lane] = lanes_.up.z[lane];
}

/// Tells a lane what its colour is worth, in the wavelength that needs it most.
void Wavefront::weigh(int lane) {
    constexpr float most_worth = 1e18F;
    const Walk& walk = walks_[lane];
    const Splitter& splitter = walk.branch.tree->splitter;
    const Packet& throughput = walk.branch.weight.throughput();
    lanes_.sun_worth[lane] = std::min(splitter.deserved(throughput * walk.daylight.sun), most_worth);
    lanes_.sky_worth[lane] = std::min(splitter.deserved(throughput * walk.daylight.sky), most_worth);
}

/// Brings a lane's walk, or a copy of it, up to date. A watched one keeps the ray on which it was launched.
void Wavefront::read_back(int lane, Walk& walk, const VectorColumns& direction, std::uint64_t use) const {
    Branch& branch = walk.branch;
    walk.position = position_of(lane);
    branch.order = static_cast<int>(lanes_.order[lane]);
    branch.splits = lanes_.splits[lane];
    walk.weight = lanes_.weight[lane];
    walk.gain = lanes_.gain[lane];
    walk.state = lane_state::flying;
    walk.boost = lanes_.boost[lane];
    walk.rate = lanes_.rate[lane];
    walk.scatterer = static_cast<std::uint32_t>(lanes_.scatterer[lane]);
    walk.stream = stream_of(lanes_, lane, use);
    if (watched_ || lanes_.reach[lane] >= 0) return;
    const Vec3 rounded = vector_in(direction, lane);
    branch.ray = {walk.position, (1.5 - 0.5 * dot(rounded, rounded)) * rounded};
    // Parts of a phase function that depends on wavelength have left their mixture's density already.
    const float cell = lanes_.last_cell[lane];
    if (cell >= 0 && cell < region_.tables.grey_table_count * phase_cells)
        branch.direction_pdf = region_.phase_tables.density(0, static_cast<std::uint32_t>(cell));
    if (branch.tree->is_guided()) branch.direction_pdf = 0;
    branch.from_medium = branch.order != walk.order_on_ground;
    walk.end.reset();
}

Walk& Wavefront::copy_of(int lane, const VectorColumns& direction, std::uint64_t use) {
    Walk& copy = waiting_.emplace_back(walks_[lane]);
    read_back(lane, copy, direction, use);
    return copy;
}

void Wavefront::release(int lane) {
    lanes_.state[lane] = lane_state::idle;
    live_ &= ~(LaneSet{1} << lane);
}

void Wavefront::stop(int lane) {
    const float state = lanes_.state[lane];
    if (state == lane_state::in_air) return collide_with_air(lane);
    if (state == lane_state::in_volume) return collide_with_volume(lane);
    Walk& walk = walks_[lane];
    // A mesh may lie on the ground, to within rounding.
    const bool ends_on_mesh = lanes_.reach[lane] >= 0 && walk.end->kind == Hit::Kind::mesh;
    if (state == lane_state::on_ground && !ends_on_mesh) return bounce(lane);
    tracer_.counters.add(Counters::returns);
    read_back(lane, walk, lanes_.direction, for_host);
    release(lane);
    state == lane_state::outside ? host_.leave(walk) : host_.arrive(walk);
}

void Wavefront::collide_with_air(int lane) {
    Walk& walk = walks_[lane];
    const PathTree& tree = *walk.branch.tree;
    if (const Vec3 point = position_of(lane); length(point - walk.daylight_place) > region_.daylight_range) {
        walk.daylight = tree.daylight(tracer_.world, point);
        walk.daylight_place = point;
    }
    const double altitude = region_.altitude_of(lanes_.altitude[lane]);
    const float per_majorant = 1 / lanes_.majorant[lane];
    Packet extinction;
    candidates_.clear();
    for (auto i = static_cast<std::uint32_t>(region_.tables.volume_count); i < region_.ground(); ++i) {
        const Scatterer& species = region_.scatterers()[i];
        const float density =
            altitude <= region_.air_height ? static_cast<float>(species.density->at(altitude)) * per_majorant : 0;
        extinction += species.sigma_t[tree.band->index] * density;
        candidates_.push_back({species.sigma_s[tree.band->index] * density, i});
    }
    collide(lane, extinction, region_.tables.air_is_thin && lanes_.boost[lane] > 1);
}

/// A grey volume's albedo is left to the wide stage.
void Wavefront::collide_with_volume(int lane) {
    const auto index = static_cast<std::uint32_t>(lanes_.scatterer[lane]);
    const Volume& volume = region_.tables.volumes[index];
    const Scatterer& scatterer = region_.scatterers()[index];
    const int band = walks_[lane].branch.tree->band->index;
    const float boost = volume.is_thin ? lanes_.boost[lane] : 1;
    const float per_majorant = 1 / (volume.sigma_t * boost);
    candidates_.assign(1, {(volume.is_grey ? scatterer.sigma_t : scatterer.sigma_s)[band] * per_majorant, index});
    collide(lane, scatterer.sigma_t[band] * per_majorant, boost > 1);
}

/// Decides a tentative collision among the candidates, by spectral MIS. Absorption is never chosen, and only
/// lowers the weight. A boosted ray does both: it sends a copy to scatter, and flies on.
void Wavefront::collide(int lane, const Packet& extinction, bool is_boosted) {
    tracer_.counters.add(Counters::colour_events);
    Walk& walk = walks_[lane];
    PathWeight& weight = walk.branch.weight;
    Packet scattering;
    for (const Candidate& candidate : candidates_) scattering += candidate.chance;
    const Packet null = max(1 - extinction, 0);
    const Packet either = scattering + null;
    const auto share_of = [&](const Packet& chance) { return is_boosted ? chance.sum() : chance[weight.hero()]; };
    float rest =
        uniform_from(stream_of(lanes_, lane, for_collision)) * (is_boosted ? scattering.sum() : either[weight.hero()]);
    const auto chosen =
        std::ranges::find_if(candidates_, [&](const Candidate& one) { return (rest -= share_of(one.chance)) < 0; });
    const bool is_real = chosen != candidates_.end();
    const float table =
        is_real ? table_for(region_.scatterers()[chosen->scatterer], walk, stream_of(lanes_, lane, for_table)) : 0;
    lanes_.state[lane] = is_real && !is_boosted ? lane_state::vertex : lane_state::flying;
    if (is_boosted) {
        if (is_real) {
            Walk& child = copy_of(lane, lanes_.direction, for_child);
            child.branch.weight.scale(chosen->chance * (scattering.sum() / chosen->chance.sum()));
            child.state = lane_state::vertex;
            child.scatterer = chosen->scatterer;
            child.table = table;
            if (child.gain == 0) child.gain = child.branch.importance;
        }
        weight.scale(null);
    } else if (is_real) {
        weight.step(chosen->chance, ratio(chosen->chance, either));
        lanes_.scatterer[lane] = static_cast<float>(chosen->scatterer);
        lanes_.table[lane] = table;
    } else {
        weight.step(null, ratio(null, either));
    }
    if (weight.throughput().nowhere_above(1e-30F)) return release(lane);
    weigh(lane);
}

void Wavefront::bounce(int lane) {
    tracer_.counters.add(Counters::colour_events);
    Walk& walk = walks_[lane];
    walk.branch.weight.scale(region_.scatterers().back().sigma_s[walk.branch.tree->band->index]);
    if (walk.branch.weight.throughput().is_zero()) return release(lane);
    walk.order_on_ground = static_cast<int>(lanes_.order[lane]) + 1;
    if (walk.order_on_ground == 1) walk.branch.inscattered = false;
    if (lanes_.gain[lane] == 0) lanes_.gain[lane] = walk.branch.importance;
    lanes_.state[lane] = lane_state::vertex;
    lanes_.scatterer[lane] = static_cast<float>(region_.ground());
    lanes_.table[lane] = 0;
    face_up(lane);
    weigh(lane);
}

void Wavefront::send_shadow_rays(int lane) {
    const Walk& walk = walks_[lane];
    const auto scatterer = static_cast<std::uint32_t>(lanes_.scatterer[lane]);
    const float weight = lanes_.arriving_weight[lane] / lanes_.mean_shadow_rays[lane] *
                         (scatterer == region_.ground() ? 1 : walk.light.volumetric_scale);
    const Vec3 axis = vector_in(lanes_.incoming, lane);
    // With no cloud to fly through, several rays would all find the same.
    const int count = region_.shadow_tables.volume_count > 0 ? static_cast<int>(lanes_.shadow_rays[lane]) : 1;
    for (int i = 0; i < count; ++i) {
        shadow_rays_.add({.light = walk.branch.weight.throughput() * walk.light.sample.weight *
                                   (weight * lanes_.shadow_rays[lane] / static_cast<float>(count)),
                          .ray = {position_of(lane), walk.light.sample.direction},
                          .axis = (1.5 - 0.5 * dot(axis, axis)) * axis,
                          .light_pdf = walk.light.sample.pdf,
                          .tree = walk.branch.tree,
                          .stream = stream_of(lanes_, lane, for_shadows + i),
                          .scatterer = scatterer,
                          .order = static_cast<int>(lanes_.order[lane]),
                          .inscattered = walk.branch.inscattered});
    }
}

void Wavefront::send_sunward(int lane) {
    Walk& child = copy_of(lane, lanes_.incoming, for_sunward);
    child.state = lane_state::sunward;
    child.weight = lanes_.arriving_weight[lane];
    child.table = lanes_.table[lane];
    child.sunward_chance = lanes_.sunward_chance[lane];
    child.branch.splits = lanes_.arriving_splits[lane] * sunward_share_of_splits;
}

/// The hero wavelength has drawn the direction, and spectral MIS weights the others.
void Wavefront::colour_turn(int lane) {
    Branch& branch = walks_[lane].branch;
    Packet density;
    for (const Scatterer::Part& part :
         region_.scatterers()[static_cast<std::size_t>(lanes_.scatterer[lane])].parts[branch.tree->band->index])
        density += part.share * region_.phase_tables.density(
                                    part.table, static_cast<std::uint32_t>(lanes_.last_cell[lane]) % phase_cells);
    branch.weight.step(density, density);
    if (!watched_) branch.direction_pdf = branch.tree->band->mean(density);
    weigh(lane);
}

void Wavefront::copy_or_end(int lane) {
    const auto copies = static_cast<int>(lanes_.copies[lane]);
    if (copies == 0) release(lane);
    for (int i = 1; i < copies; ++i) copy_of(lane, lanes_.direction, for_copies + i);
}

void Wavefront::show_vertex(int lane) {
    Walk shown = walks_[lane];
    read_back(lane, shown, lanes_.incoming, for_host);
    shown.weight = lanes_.arriving_weight[lane];
    host_.light(shown, static_cast<int>(lanes_.shadow_rays[lane]), lanes_.mean_shadow_rays[lane]);
}

void Wavefront::show_turns(int lane) {
    for (int i = 0; i < static_cast<int>(lanes_.copies[lane]); ++i) {
        tracer_.counters.add(Counters::returns);
        Walk shown = walks_[lane];
        read_back(lane, shown, lanes_.incoming, for_copies + i);
        host_.turn(shown, normalize(vector_in(lanes_.direction, lane)));
    }
    release(lane);
}

}  // namespace airlight
