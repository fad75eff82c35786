#include "geometry/mesh_files/gltf.hpp"

#include <set>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "geometry/mesh_files/gltf_primitive.hpp"

namespace airlight::gltf {
namespace {

template <class Number>
Transform from_matrix(const Number* m) {
    return {{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

/// The rotation is a quaternion, with its real part last.
template <class Number>
Transform from_parts(const Number* translation, const Number* rotation, const Number* scale) {
    const Vec3 axis{rotation[0], rotation[1], rotation[2]};
    const double real = rotation[3];
    const double norm = dot(axis, axis) + real * real;
    const auto turned = [&](const Vec3& v) {
        return norm > 0 ? v + (2 / norm) * cross(axis, cross(axis, v) + real * v) : v;
    };
    return {turned({scale[0], 0, 0}),
            turned({0, scale[1], 0}),
            turned({0, 0, scale[2]}),
            {translation[0], translation[1], translation[2]}};
}

Transform local_transform(const Json& node) {
    if (node.contains("matrix")) return from_matrix(node["matrix"].get<std::array<double, 16>>().data());
    return from_parts(node.value("translation", std::array{0.0, 0.0, 0.0}).data(),
                      node.value("rotation", std::array{0.0, 0.0, 0.0, 1.0}).data(),
                      node.value("scale", std::array{1.0, 1.0, 1.0}).data());
}

class SceneReader {
public:
    SceneReader(Document& document, MeshBuilder& builder) : document_(document), builder_(builder) {}

    void read() {
        const Json& root = document_.root;
        std::set<const Json*> children;
        for (const Json& node : member(root, "nodes")) {
            for (const Json& child : member(node, "children")) {
                if (!children.insert(&document_.item("nodes", child)).second) damaged("a node has two parents");
            }
        }
        std::set<const Json*> shown;
        const bool has_scene = !member(root, "scenes").empty();
        if (has_scene) {
            const Json& scene =
                root.contains("scene") ? document_.item("scenes", root["scene"]) : document_.item("scenes", 0);
            for (const Json& index : member(scene, "nodes")) shown.insert(&document_.item("nodes", index));
        }
        for (const Json& node : member(root, "nodes")) {
            if (!children.contains(&node)) walk(node, !has_scene, shown);
        }
        for (const Json* node : visible_) add_node(*node);
        if (!member(root, "animations").empty()) builder_.leave_out("its animation");
    }

private:
    /// Joints may lie outside the scene, so every node gets its transform.
    void walk(const Json& top, bool is_shown, const std::set<const Json*>& scene_nodes) {
        std::vector<std::tuple<const Json*, Transform, bool>> waiting = {{&top, {}, is_shown}};
        while (!waiting.empty()) {
            const auto [node, parent, parent_is_shown] = waiting.back();
            waiting.pop_back();
            const Transform here = to_scene_[node] = parent * local_transform(*node);
            const bool shows = (parent_is_shown || scene_nodes.contains(node)) &&
                               extension(*node, "KHR_node_visibility").value("visible", true);
            if (shows) visible_.push_back(node);
            for (const Json& child : member(*node, "children"))
                waiting.emplace_back(&document_.item("nodes", child), here, shows);
        }
    }

    std::vector<Transform> joints_of(const Json& node) {
        if (!node.contains("skin")) return {};
        const Json& skin = document_.item("skins", node["skin"]);
        const std::vector<float> binds = skin.contains("inverseBindMatrices")
                                             ? document_.floats(skin["inverseBindMatrices"], 16)
                                             : std::vector<float>();
        std::vector<Transform> joints;
        for (const Json& index : skin.at("joints")) {
            const std::size_t first = 16 * joints.size();
            joints.push_back(to_scene_[&document_.item("nodes", index)] *
                             (first < binds.size() ? from_matrix(&binds[first]) : Transform()));
        }
        return joints;
    }

    std::vector<Transform> copies_of(const Json& node) {
        const Json& given = member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
        const auto column = [&](const char* name, std::size_t size) {
            return given.contains(name) ? document_.floats(given[name], size) : std::vector<float>();
        };
        const std::vector<float> moves = column("TRANSLATION", 3);
        const std::vector<float> turns = column("ROTATION", 4);
        const std::vector<float> scales = column("SCALE", 3);
        const auto element = [](const std::vector<float>& all, std::size_t first, const float* usual) {
            return first < all.size() ? &all[first] : usual;
        };
        constexpr std::array<float, 6> usual = {0, 0, 0, 1, 1, 1};
        std::vector<Transform> copies;
        for (std::size_t i = 0; i < std::max({moves.size() / 3, turns.size() / 4, scales.size() / 3, std::size_t{1}});
             ++i)
            copies.push_back(from_parts(element(moves, 3 * i, usual.data()), element(turns, 4 * i, usual.data()),
                                        element(scales, 3 * i, &usual[3])));
        return copies;
    }

    const FileMaterial* material_for(const Json& primitive) {
        if (!builder_.keeps_materials() || !primitive.contains("material")) return nullptr;
        const auto [entry, is_new] = materials_.try_emplace(&document_.item("materials", primitive["material"]));
        if (is_new) entry->second = material_of(document_, primitive["material"]);
        return &entry->second;
    }

    std::vector<std::size_t> add_parts(const Json& mesh, const std::vector<double>& weights,
                                       const std::vector<Transform>& joints) {
        std::vector<std::size_t> parts;
        for (const Json& source : mesh.at("primitives")) {
            Primitive primitive(document_, source, weights);
            const FileMaterial* material = material_for(source);
            if (source.value("mode", 4.0) < 4) builder_.leave_out("points and lines", mesh.value("name", ""));
            const auto part = builder_.add_part(
                primitive.part(joints), [&](int set) { return primitive.uvs(set); }, material);
            if (part) parts.push_back(*part);
            if (material != nullptr && material->uses_alpha && primitive.has_vertex_alpha())
                builder_.leave_out("the alpha of vertex colours", material->name);
        }
        return parts;
    }

    /// A skinned mesh goes where its joints put it, and not where its node is.
    void add_node(const Json& node) {
        if (!extension(node, "KHR_lights_punctual").empty())
            builder_.leave_out("its lights, which [[light]] can add", node.value("name", ""));
        if (!node.contains("mesh")) return;
        const Json& mesh = document_.item("meshes", node["mesh"]);
        const auto weights = node.value("weights", mesh.value("weights", std::vector<double>()));
        const std::vector<Transform> joints = joints_of(node);
        const auto [entry, is_new] = parts_.try_emplace({&mesh, joints.empty() ? nullptr : &node, weights});
        if (is_new) entry->second = add_parts(mesh, weights, joints);
        for (const Transform& copy : copies_of(node)) {
            for (const std::size_t part : entry->second)
                builder_.place(part, joints.empty() ? to_scene_[&node] * copy : copy);
        }
    }

    Document& document_;
    MeshBuilder& builder_;
    std::map<const Json*, Transform> to_scene_;
    std::vector<const Json*> visible_;
    std::map<const Json*, FileMaterial> materials_;
    std::map<std::tuple<const Json*, const Json*, std::vector<double>>, std::vector<std::size_t>> parts_;
};

bool read_document(const std::filesystem::path& file, MeshBuilder& builder) {
    Document document(file);
    const Json& version = member(member(document.root, "asset"), "version");
    if (version == 1 || (version.is_string() && version.get<std::string>().starts_with('1'))) return false;
    if (!version.is_string()) damaged("it gives no version of glTF");
    if (!version.get<std::string>().starts_with('2'))
        throw Error(fmt::format("it is glTF {:.20}, which is not supported", version.get<std::string>()));
    for (const Json& name : member(document.root, "extensionsRequired")) {
        if (!is_known_extension(name.get<std::string>()))
            throw Error(
                fmt::format("it requires the extension {:.80}, which is not supported", name.get<std::string>()));
    }
    for (const Json& name : member(document.root, "extensionsUsed")) {
        if (!is_known_extension(name.get<std::string>()))
            builder.leave_out(fmt::format("the extension {:.80}", name.get<std::string>()));
    }
    SceneReader(document, builder).read();
    return true;
}

}  // namespace
}  // namespace airlight::gltf

bool airlight::read_gltf(const std::filesystem::path& file, MeshBuilder& builder) {
    try {
        return gltf::read_document(file, builder);
    } catch (const gltf::Json::exception& error) {
        const std::string_view why = error.what();
        gltf::damaged(fmt::format("{:.200}", why.substr(why.find("] ") + 2)));
    }
}
