#include "tracer/revisions.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "scene/contents.hpp"
#include "scene/provenance.hpp"
#include "tracer/glints/source.hpp"
#include "tracer/refraction/refraction.hpp"

namespace airlight {
namespace {

bool shows_mirrors(const Scene& scene, const Model* model) {
    if (model != nullptr) return has_mirrors(*model);
    const auto may_be = [](const Mesh& mesh) {
        return is_mirror(mesh.material) ||
               (mesh.type == Mesh::Type::file && mesh.material.type == Material::Type::file);
    };
    return std::ranges::any_of(scene.meshes, may_be) && has_mirrors(load_model(scene));
}

/// Within some kilometres of the origin, the fog's cylinder stands as good as along z.
bool has_tilted_fog(const Scene& scene, const Model* /*model*/) {
    constexpr double slight_tilt = 1e-3;
    const Vec3 centre{0, 0, -scene.planet.radius_km * metres_per_km};
    return has_fog(scene) && is_round(scene.fog) &&
           angle_between(to_vec3(scene.camera.position_m) - centre, {0, 0, 1}) > slight_tilt;
}

struct Revision {
    const char* name;
    bool (*concerns)(const Scene&, const Model*);
};

/// Stored files hold these names. A second correction of one thing takes a new name, and a new row.
constexpr std::array<Revision, 4> revisions = {{
    {"refraction", [](const Scene& scene, const Model* /*model*/) { return refracts(scene); }},
    {"round fog", has_tilted_fog},
    {"glints", shows_mirrors},
    {"exported meshes", [](const Scene& scene, const Model* /*model*/) { return has_exported_meshes(scene); }},
}};

}  // namespace

Metadata reference_header(const Scene& scene, const Model* model) {
    std::vector<const char*> names;
    for (const Revision& revision : revisions) {
        if (revision.concerns(scene, model)) names.push_back(revision.name);
    }
    Metadata header = header_for(scene, "reference");
    if (!names.empty()) header["revisions"] = fmt::format("{}", fmt::join(names, ", "));
    return header;
}

void check_is_reference(const Image& image, const Scene& scene) {
    if (!recorded_scene(image)) return;
    if (header_text(image, "method") == "realtime")
        throw Error("the reference is from the real-time path, not the truth");
    if (header_text(image, "sky").starts_with("cached"))
        throw Error("the reference has the cached sky, which is not the truth");
    if (const auto difference = physical_difference(image.metadata, reference_header(scene)))
        throw Error("the reference is of another scene: " + *difference);
}

}  // namespace airlight
