#include "tracer/glints/mirrors.hpp"

#include <map>

#include "tracer/glints/glint_lobe.hpp"

namespace airlight {
namespace {

/// Of the effort, at a vertex after the first, and at least at one on a mirror.
constexpr float share_of_later_vertex = 0.25F;
constexpr float least_share_on_mirror = 1.0F / 16;
/// A thorough search goes by each patch's share of the importance of all the mirrors, down to this.
constexpr double faintest_sure_glint = 1.0 / 1024;

MirrorTriangle mirror_triangle(const Model& model, const Instance& instance, std::uint32_t number) {
    const Part& part = model.parts[instance.part];
    MirrorTriangle triangle{.alpha = square(material_of(model, instance).roughness)};
    for (std::size_t i = 0; i < 3; ++i) {
        const std::uint32_t corner = part.triangles[number][i];
        triangle.corners[i] = instance.to_world.point(to_vec3(part.positions[corner]));
        if (!part.normals.empty()) triangle.normals[i] = instance.to_world.normal(to_vec3(part.normals[corner]));
    }
    const auto& [a, b, c] = triangle.corners;
    if (!std::ranges::all_of(triangle.normals, [](const Vec3& normal) { return length(normal) > 0; }))
        triangle.normals.fill(cross(b - a, c - a));
    return triangle;
}

PatchTree tree_of(const Model& model, const Instance& instance) {
    std::vector<MirrorPatch> leaves;
    leaves.reserve(model.parts[instance.part].triangles.size());
    for (std::uint32_t i = 0; i < model.parts[instance.part].triangles.size(); ++i)
        leaves.emplace_back(mirror_triangle(model, instance, i));
    return PatchTree(leaves);
}

bool keeps_angles(const Transform& t) {
    const double scale = dot(t.x, t.x);
    const double worst = std::max({std::abs(dot(t.y, t.y) - scale), std::abs(dot(t.z, t.z) - scale),
                                   std::abs(dot(t.x, t.y)), std::abs(dot(t.y, t.z)), std::abs(dot(t.z, t.x))});
    return worst < 1e-5 * scale;
}

}  // namespace

/// A mirror's own lobe finds what it reflects, so there the search is mostly for the sake of its diffuse base.
GlintEffort::GlintEffort(const Vertex& vertex, int order) : is_thorough(order == 1) {
    if (order > 1) rate *= share_of_later_vertex;
    if (vertex.gloss() && vertex.gloss()->alpha < roughest_mirror)
        rate *= std::max(ratio(vertex.lobes().front().strength, vertex.strength()).largest(), least_share_on_mirror);
}

Mirrors::Mirrors(const Model& model)
    : model_(model), places_(model.instances.size(), no_place), whole_(place_instances()) {}

std::vector<MirrorPatch> Mirrors::place_instances() {
    std::vector<MirrorPatch> patches;
    std::map<std::size_t, std::size_t> tree_of_part;
    for (std::uint32_t i = 0; i < model_.instances.size(); ++i) {
        const Instance& instance = model_.instances[i];
        if (!is_mirror(model_, instance)) continue;
        const bool shares = keeps_angles(instance.to_world);
        const Transform to_world = shares ? instance.to_world : Transform{};
        const std::size_t tree =
            shares ? tree_of_part.try_emplace(instance.part, trees_.size()).first->second : trees_.size();
        if (tree == trees_.size()) trees_.push_back(tree_of(model_, shares ? Instance{instance.part} : instance));
        places_[i] = static_cast<std::uint32_t>(placed_.size());
        placed_.push_back({i, tree, to_world.inverse()});

        MirrorPatch& patch = patches.emplace_back(trees_[tree].root());
        patch.set_bounds(model_.bounds_of(instance));
        patch.axis = to_point3(normalize(to_world.vector(to_vec3(patch.axis))));
        patch.area *= static_cast<float>(dot(to_world.x, to_world.x));
        patch.glare *= static_cast<float>(dot(to_world.x, to_world.x));
    }
    return patches;
}

MirrorTriangle Mirrors::triangle_at(const MeshPoint& point) const {
    return mirror_triangle(model_, model_.instances[point.instance], point.triangle);
}

GlintSearch Mirrors::in_tree(const Placed& placed, const GlintSearch& search) {
    GlintSearch local = search;
    local.point = placed.to_tree.point(search.point);
    local.source.place = search.source.is_distant ? normalize(placed.to_tree.vector(search.source.place))
                                                  : placed.to_tree.point(search.source.place);
    return local;
}

GlintSearch Mirrors::search_for(const Vec3& point, const GlintSource& source, const GlintEffort& effort) const {
    const double all =
        effort.is_thorough ? std::clamp(whole_.root().importance(point, source), faintest_sure_glint, 1.0) : 1;
    return {point, source, effort.rate / all};
}

void Mirrors::aim(const GlintSearch& search, Random& random, std::vector<Aim>& aims) const {
    aims.clear();
    whole_.search(search, 1, random, [&](std::uint32_t place, double so_far) {
        const Placed& placed = placed_[place];
        trees_[placed.tree].search(in_tree(placed, search), so_far, random, [&](std::uint32_t number, double chance) {
            const MeshPoint triangle{placed.instance, number};
            const GlintLobe lobe(triangle_at(triangle), search.point, search.source);
            const std::optional<Vec3> direction = lobe.sample(random);
            if (const double pdf = direction ? lobe.pdf(*direction) : 0; pdf > 0)
                aims.push_back({*direction, chance * pdf, triangle});
        });
    });
}

double Mirrors::density(const GlintSearch& search, const Vec3& direction, const MeshPoint& triangle) const {
    const std::uint32_t place = places_[triangle.instance];
    const Placed& placed = placed_[place];
    return trees_[placed.tree].chance_of(triangle.triangle, in_tree(placed, search),
                                         whole_.chance_of(place, search, 1)) *
           GlintLobe(triangle_at(triangle), search.point, search.source).pdf(direction);
}

Mirrors::Spot Mirrors::sample_near(const Box& box, Random& random) const {
    double chance = 1;
    const Placed& placed = placed_[whole_.pick_near(box, chance, random)];
    Box local;
    for (unsigned i = 0; i < 8; ++i) local.add(placed.to_tree.point(box.corner(i)));
    const std::uint32_t number = trees_[placed.tree].pick_near(local, chance, random);
    const double along = std::sqrt(random.uniform());
    const double across = random.uniform();
    const MeshPoint point{placed.instance, number, along * across, along * (1 - across)};
    const auto [a, b, c] = triangle_at(point).corners;
    return {point, a + point.u * (b - a) + point.v * (c - a), (0.5 / chance) * cross(b - a, c - a)};
}

}  // namespace airlight
