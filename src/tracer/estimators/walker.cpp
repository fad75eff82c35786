#include "tracer/estimators/walker.hpp"

#include "tracer/estimators/rays.hpp"

namespace airlight {
namespace {

/// A look-up of the sky may miss about this share of its mean radiance.
constexpr float sky_missed = 0.5F;

/// A path that is watched costs several times as much at each vertex, and lamplight has no grid to share walks out by.
float walks_per_path(const PathTracer& tracer, const PathTree& tree) {
    const float usual = tracer.world.tuning.walks_per_path;
    return tree.lights->has_lamps ? 1 : (tracer.remembers_paths() ? std::max(usual / 4, 1.0F) : usual);
}

}  // namespace

void Walker::launch(const Branch& branch, const Hit& hit, Interval inside) {
    if (branch.weight.throughput().is_zero()) return;
    PathTree& tree = *branch.tree;
    std::unique_ptr<Wavefront>& wavefront = wavefronts_[tree.lights];
    if (!wavefront)
        wavefront = std::make_unique<Wavefront>(tracer_, *tree.lights->region, static_cast<WalkHost&>(*this),
                                                tracer_.remembers_paths() || tree.lights->has_lamps);
    tree.sums.resize(tracer_.layers.values().size() * tree.band->lane_count);

    const Vec3 entry = branch.ray.at(inside.begin);
    Walk walk{.branch = branch,
              .daylight = tree.daylight(tracer_.world, entry),
              .daylight_place = entry,
              .position = entry,
              .end = hit,
              .gain = branch.importance};
    if (branch.order == 0) walk.branch.inscattered = true;
    const int count = branch.in_region ? 1 : share_out(walk, inside);
    const double first_hero = tracer_.random().uniform();
    for (int i = 0; i < count; ++i) {
        walk.branch.weight.draw_hero((i + first_hero) / count);
        walk.light = sample_light(tree);
        walk.stream = mix_bits(static_cast<std::uint64_t>(tracer_.random().fine_uniform() * 0x1p52));
        wavefront->launch(walk);
    }
}

/// Returns the number of walks that a ray becomes as it enters. One from the camera is a poor judge of its own light,
/// so each of its walks takes its gain from its first vertex.
int Walker::share_out(Walk& walk, Interval inside) {
    Branch& branch = walk.branch;
    PathTree& tree = *branch.tree;
    Packet transmittance = 1;
    for (const Medium* medium : tree.lights->region->thin)
        transmittance *=
            medium->transmittance({walk.position, branch.ray.direction}, inside.end - inside.begin, *tree.band).value();
    const Packet radiance = guess_radiance(walk, transmittance, inside);
    const bool from_camera = tree.is_on_camera_ray(branch, 0);
    if (from_camera) tree.splitter.expect_on_camera_ray(0, branch.worth() * radiance);

    const float most = walks_per_path(tracer_, tree);
    branch.importance *= most;
    branch.in_region = true;
    const float count = std::max(
        std::floor(std::min({tree.splitter.deserved(branch.worth() * radiance) + 0.5F, most, branch.splits})), 1.0F);
    walk.weight = 1 / count;
    walk.gain = from_camera ? 0 : branch.importance;
    if (!from_camera) branch.splits /= count;
    if (const float depth = -std::log(1 - ((1 - transmittance) * tree.band->used).largest()); from_camera && depth > 0)
        walk.boost = std::max(tracer_.world.tuning.thin_collisions / depth, 1.0F);
    return static_cast<int>(count);
}

/// Too low a guess only makes a sample dearer, but too high a one makes it noisier. It has the colour of the light in
/// the region, which is never so far from the pixel's that a wavelength is starved.
Packet Walker::guess_radiance(const Walk& walk, const Packet& transmittance, Interval inside) const {
    const PathTree& tree = *walk.branch.tree;
    const WalkRegion& region = *tree.lights->region;
    const Packet mean = region.mean_radiance(walk.position, walk.daylight);
    if (tree.lights->has_lamps) return mean;
    Packet behind = 0.2F;
    if (walk.end->kind == Hit::Kind::ground) {
        behind = region.scatterers().back().sigma_s[tree.band->index];
    } else if (walk.end->kind == Hit::Kind::space && tree.is_guided()) {
        behind = min(ratio(sky_along(tree, {walk.position, walk.branch.ray.direction}), mean), 1);
    }
    // A ray that comes in from outside is likely to meet the media that the region is for.
    return mean * std::max(tree.band->mean(mix(1, behind, transmittance)), inside.begin > 0 ? 0.3F : 0.02F);
}

Packet Walker::sky_along(const PathTree& tree, const Ray& ray) const {
    const Guide& guide = *tracer_.world.guide;
    return guide.in_band(guide.radiance_along(ray, tree.sun(), *tree.band), tree.sun(), *tree.band);
}

/// A guided sun's samples take all of its light, since the paths toward it are those that make its peak safe.
WalkLight Walker::sample_light(const PathTree& tree) const {
    const float all = tree.lights->sunlight();
    double rest = tracer_.random().uniform();
    for (const Light* light : tree.lights->distant) {
        const float chance = light->is_sampled && all > 0 ? static_cast<float>(4 * pi) * light->mean_radiance / all : 0;
        rest -= chance;
        if (rest >= 0) continue;
        std::optional<LightSample> sample = light->sample(*tree.band, tracer_.random());
        if (!sample) break;
        sample->weight *= 1 / chance;
        if (tree.is_guided()) sample->pdf = infinity;
        return {*sample, light->volumetric_scale};
    }
    return {{.direction = {0, 0, 1}}};
}

void Walker::finish() {
    for (const auto& [lights, wavefront] : wavefronts_) {
        while (wavefront->advance()) tracer_.keep_watch();
    }
}

/// Goes on with the walk's own random numbers, and banks all that follows.
template <class Resume>
void Walker::take_back(Walk& walk, Resume resume) {
    Branch& branch = walk.branch;
    Random random(walk.stream);
    tracer_.turn_to(*branch.tree->band, random, branch.tree->lights);
    branch.weight.scale(walk.weight);
    if (walk.gain > 0) branch.importance = walk.gain;
    resume(branch);
    rays_.trace_waiting();
    branch.tree->bank(tracer_.layers);
}

/// With no guide, there are no media beyond the region.
void Walker::leave(Walk& walk) {
    take_back(walk, [&](Branch& branch) {
        branch.importance /= walks_per_path(tracer_, *branch.tree);
        branch.in_region = false;
        if (!branch.tree->is_guided()) return rays_.arrive(branch, walk.end ? *walk.end : tracer_.intersect(branch));
        if (walk.end)
            walk.end->distance =
                std::max(walk.end->distance - dot(walk.position - branch.ray.origin, branch.ray.direction), 0.0);
        branch.ray.origin = walk.position;
        if (branch.order > 0) branch.under_open_sky = !tracer_.scenery.solids();
        if (survives_leaving(branch, walk.daylight))
            rays_.pass(branch, walk.end ? *walk.end : tracer_.intersect(branch));
    });
}

/// The sky is costly to trace beside a walk, and the guide knows it roughly from a look-up. So roulette is played for
/// the residual of that. The table knows nothing of meshes or of polarisation.
bool Walker::survives_leaving(Branch& branch, const Daylight& daylight) {
    if (branch.order == tracer_.world.max_order) return true;
    const Packet predicted = sky_along(*branch.tree, branch.ray);
    const std::optional<Box>& solids = tracer_.scenery.solids();
    const bool is_known = !tracer_.remembers_paths() && (!solids || solids->clip(branch.ray, {0, infinity}).empty());
    // The deeper the twilight, the less the table can be trusted.
    const auto sunk =
        static_cast<float>(-dot(tracer_.world.globe.up(branch.ray.origin), branch.tree->lights->key_direction));
    const float error =
        std::max(is_known ? tracer_.world.tuning.sky_error : 1, square(10 * std::clamp(sunk, 0.0F, 0.3F)));
    const float survival =
        branch.tree->splitter.survival(branch.worth() * error * (predicted + daylight.sky * sky_missed));
    if (survival == 1) return true;
    const float weight = tracer_.random().uniform() < survival ? 1 / survival : 0;
    tracer_.add_weighted(branch, branch.weight.throughput() * predicted * (1 - weight), branch.order + 1,
                         branch.inscattered);
    branch.weight.scale(weight);
    return weight > 0;
}

void Walker::arrive(Walk& walk) {
    take_back(walk, [&](Branch& branch) { walk.end ? rays_.arrive(branch, *walk.end) : rays_.add(branch); });
}

/// Its lobes are those of the one thing that has scattered. The lamps' heuristic goes by the strength of them all.
void Walker::make_vertex(Walk& walk) {
    const PathTree& tree = *walk.branch.tree;
    const WalkRegion& region = *tree.lights->region;
    const bool on_ground = walk.scatterer == region.ground();
    const Ray ray{walk.position, on_ground ? tracer_.world.globe.up(walk.position) : walk.branch.ray.direction};
    Packet strength = 1;
    if (tree.lights->has_lamps && !on_ground) {
        tracer_.tracker.make_vertex(ray, 0, *tree.band, vertex_);
        strength = tree.band->mean(vertex_.strength()) + 1e-30F;
    }
    vertex_.reset(walk.position, on_ground ? Vertex::Place::surface : Vertex::Place::medium);
    region.add_lobes(vertex_, walk.scatterer, ray.direction, strength, *tree.band);
    walk.branch.mirror = 0;
}

void Walker::light(Walk& walk, int count, float mean_count) {
    take_back(walk, [&](Branch& branch) {
        make_vertex(walk);
        const float scale = vertex_.place == Vertex::Place::medium ? walk.light.volumetric_scale : 1;
        for (int i = 0; i < count; ++i)
            tracer_.add(branch, vertex_, tracer_.light_from(branch, vertex_, walk.light.sample), scale / mean_count);
        if (branch.tree->lights->has_lamps) lamplight_.gather(branch, vertex_);
        glints_.gather(branch, vertex_, *branch.tree->lights);
    });
}

void Walker::turn(Walk& walk, const Vec3& direction) {
    take_back(walk, [&](Branch& branch) {
        make_vertex(walk);
        tracer_.leave(vertex_, branch, direction);
        branch.direction_pdf = branch.tree->is_guided() ? 0 : tracer_.band().mean(vertex_.toward(direction).pdf);
        rays_.add(branch);
    });
}

}  // namespace airlight
