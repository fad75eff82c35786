#include "geometry/mesh_files/gltf_primitive.hpp"

#include <numeric>

namespace airlight::gltf {

Primitive::Primitive(Document& document, const Json& source, std::vector<double> weights)
    : document_(document), source_(source), weights_(std::move(weights)) {
    if (!extension(source, "KHR_draco_mesh_compression").empty()) draco_ = decode_draco(document, source);
}

std::vector<float> Primitive::attribute(const std::string& name, std::size_t components) {
    const Json& attributes = source_.at("attributes");
    if (!attributes.contains(name)) return {};
    std::vector<float> values;
    if (draco_ && draco_->attributes.contains(name)) {
        const std::vector<float>& all = draco_->attributes[name];
        for (std::size_t i = 0; i < all.size(); ++i) {
            if (i % 4 < components) values.push_back(all[i]);
        }
    } else {
        values = document_.floats(attributes[name], components);
    }
    if (!vertex_count_) vertex_count_ = values.size() / components;
    if (values.size() != *vertex_count_ * components) damaged("a primitive's attributes differ in length");
    const Json& targets = member(source_, "targets");
    for (std::size_t t = 0; t < std::min(targets.size(), weights_.size()); ++t) {
        if (weights_[t] == 0 || !targets.at(t).contains(name)) continue;
        const std::vector<float> changes = document_.floats(targets[t][name], components);
        if (changes.size() != values.size()) damaged("a morph target differs in length from its primitive");
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = static_cast<float>(values[i] + weights_[t] * changes[i]);
    }
    return values;
}

std::vector<Point3> Primitive::points(const std::string& name) {
    const std::vector<float> values = attribute(name, 3);
    std::vector<Point3> result;
    result.reserve(values.size() / 3 + 1);
    for (std::size_t i = 0; i < values.size(); i += 3) result.push_back({values[i], values[i + 1], values[i + 2]});
    return result;
}

Uvs Primitive::uvs(int set) {
    const std::vector<float> values = attribute("TEXCOORD_" + std::to_string(set), 2);
    Uvs result;
    for (std::size_t i = 0; i < values.size(); i += 2) result.push_back({values[i], 1 - values[i + 1]});
    return result;
}

bool Primitive::has_vertex_alpha() {
    const Json& colours = member(source_.at("attributes"), "COLOR_0");
    if (colours.is_object() || document_.item("accessors", colours).at("type") != "VEC4") return false;
    const std::vector<float> values = attribute("COLOR_0", 4);
    for (std::size_t i = 3; i < values.size(); i += 4) {
        if (values[i] < 1) return true;
    }
    return false;
}

std::vector<std::array<std::uint32_t, 3>> Primitive::triangles() {
    constexpr double list = 4;  // and a strip is 5
    constexpr double fan = 6;
    const double mode = draco_ ? list : source_.value("mode", list);
    const std::size_t count = vertex_count_.value_or(0);
    if (mode < list || count == 0) return {};
    std::vector<std::uint32_t> corners;
    if (draco_ || source_.contains("indices")) {
        corners = draco_ ? draco_->indices : document_.indices(source_["indices"]);
    } else {
        corners.resize(count);
        std::iota(corners.begin(), corners.end(), 0);
    }
    if (!corners.empty() && std::ranges::max(corners) >= count)
        damaged("a triangle's corner is not among its vertices");
    const bool is_list = mode == list;
    std::vector<std::array<std::uint32_t, 3>> result;
    result.reserve(corners.size() / (is_list ? 3 : 1));
    for (std::size_t i = 0; i + 2 < corners.size(); i += is_list ? 3 : 1)
        result.push_back({corners[mode == fan ? 0 : i], corners[i + 1], corners[i + 2]});
    return result;
}

void Primitive::pose(Part& part, const std::vector<Transform>& joints) {
    std::vector<Transform> blends(part.positions.size(), Transform{{}, {}, {}});
    for (int set = 0;; ++set) {
        const std::vector<float> numbers = attribute("JOINTS_" + std::to_string(set), 4);
        const std::vector<float> weights = attribute("WEIGHTS_" + std::to_string(set), 4);
        if (numbers.empty() && set == 0) return;
        if (numbers.empty() || weights.empty()) break;
        for (std::size_t i = 0; i < weights.size(); ++i) {
            if (weights[i] == 0) continue;
            if (!(numbers[i] >= 0 && numbers[i] < static_cast<float>(joints.size())))
                damaged("a vertex's joint is not in its skin");
            for (const auto column : {&Transform::x, &Transform::y, &Transform::z, &Transform::origin})
                blends[i / 4].*column =
                    blends[i / 4].*column + double{weights[i]} * (joints[static_cast<std::size_t>(numbers[i])].*column);
        }
    }
    for (std::size_t i = 0; i < blends.size(); ++i) {
        part.positions[i] = to_point3(blends[i].point(to_vec3(part.positions[i])));
        if (part.normals.empty()) continue;
        const Vec3 normal = blends[i].normal(to_vec3(part.normals[i]));
        part.normals[i] = to_point3(length(normal) > 0 ? normalize(normal) : normal);
    }
}

Part Primitive::part(const std::vector<Transform>& joints) {
    Part result;
    result.positions = points("POSITION");
    if (result.positions.empty()) return result;
    result.triangles = triangles();
    result.normals = points("NORMAL");
    result.colours = points("COLOR_0");
    if (!joints.empty()) pose(result, joints);
    return result;
}

}  // namespace airlight::gltf
