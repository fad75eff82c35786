#include "geometry/model.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "geometry/mesh_files/mesh_file.hpp"
#include "geometry/shapes.hpp"
#include "scene/camera.hpp"

namespace airlight {
namespace {

constexpr double farthest_m = 1e14;

/// A mesh is aimed as a camera is, with its y axis forward.
Transform transform_of(const Placement& placement) {
    const View view({.elevation_deg = placement.elevation_deg,
                     .azimuth_deg = placement.azimuth_deg,
                     .roll_deg = placement.roll_deg,
                     .resolution = {1, 1}});
    const double s = placement.scale;
    return {s * view.right, s * view.forward, s * view.up, to_vec3(placement.position_m)};
}

/// Puts the middle of a part at its own origin, where floats are finest. Returns where that was.
Vec3 centre_part(Part& part) {
    Box before;
    for (const Point3& p : part.positions) before.add(to_vec3(p));
    const Vec3 middle = before.centre();
    const Point3 shift = length(middle) > 4 * before.radius() ? to_point3(middle) : Point3{};
    for (Point3& p : part.positions) {
        p = {p[0] - shift[0], p[1] - shift[1], p[2] - shift[2]};
        part.bounds.add(to_vec3(p));
    }
    return to_vec3(shift);
}

/// Files are right-handed, and these two engines are not. Unity writes (−x, y, z) and Unreal (X, Z, Y), so what stood
/// to the east in them lies along a file's −x or its z. Either way, a turn about the vertical puts it back.
Transform from_export_of(Axes axes) {
    if (axes == Axes::unity) return {{-1, 0, 0}, {0, -1, 0}};
    return axes == Axes::unreal ? Transform{{0, 1, 0}, {-1, 0, 0}} : Transform();
}

void add_mesh(Model& model, const Mesh& mesh, const Scene& scene) {
    const std::size_t first_part = model.parts.size();
    std::vector<Instance> pieces;
    if (mesh.type == Mesh::Type::file) {
        pieces = read_mesh_file(mesh, model);
        for (Instance& piece : pieces) piece.to_world = from_export_of(scene.axes) * piece.to_world;
    } else {
        pieces = {{first_part}};
        model.parts.push_back(make_shape(mesh, scene.planet.radius_km * metres_per_km, model.warnings));
    }
    if (mesh.material.type != Material::Type::file) {
        for (std::size_t i = first_part; i < model.parts.size(); ++i) model.parts[i].material = model.materials.size();
        TexturedMaterial& material = model.materials.emplace_back(TexturedMaterial{mesh.material});
        if (!mesh.material.texture.empty()) {
            const auto has_uvs = [](const Part& part) { return !part.uvs.empty(); };
            if (std::none_of(&model.parts[first_part], &model.parts.back() + 1, has_uvs)) {
                throw Error(fmt::format("{} has no texture coordinates for {}", mesh.file.string(),
                                        mesh.material.texture.string()));
            }
            material.texture = static_cast<int>(model.textures.size());
            const Bitmap bitmap = read_bitmap(mesh.material.texture);
            model.textures.emplace_back(bitmap);
            model.warnings.insert(model.warnings.end(), bitmap.warnings.begin(), bitmap.warnings.end());
        }
    }

    std::vector<Vec3> shifts;
    for (std::size_t i = first_part; i < model.parts.size(); ++i) shifts.push_back(centre_part(model.parts[i]));
    for (const Placement& copy : mesh.instances.empty() ? std::vector<Placement>{{.scale = 1}} : mesh.instances) {
        const Transform placed = transform_of(mesh.placement) * transform_of(copy);
        for (const Instance& piece : pieces) {
            const Instance instance{piece.part,
                                    placed * piece.to_world * Transform{.origin = shifts[piece.part - first_part]}};
            const Box box = model.bounds_of(instance);
            if (!(length(box.low) + length(box.high) < farthest_m)) {
                throw Error(fmt::format("the mesh {} reaches beyond {:g} m",
                                        mesh.file.empty() ? mesh.name : mesh.file.string(), farthest_m));
            }
            model.bounds.add(box.low);
            model.bounds.add(box.high);
            model.instances.push_back(instance);
        }
    }
}

}  // namespace

Box Model::bounds_of(const Instance& instance) const {
    Box box;
    for (unsigned i = 0; i < 8; ++i) box.add(instance.to_world.point(parts[instance.part].bounds.corner(i)));
    return box;
}

bool Model::is_opaque(const TexturedMaterial& material) const {
    return material.factors.opacity == 1 && (material.texture == no_texture || textures[material.texture].is_opaque());
}

bool Model::is_opaque() const {
    return std::all_of(materials.begin(), materials.end(),
                       [&](const TexturedMaterial& material) { return is_opaque(material); });
}

Model load_model(const Scene& scene) {
    Model model;
    for (const Mesh& mesh : scene.meshes) add_mesh(model, mesh, scene);
    return model;
}

}  // namespace airlight
