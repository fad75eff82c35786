#include "geometry/mesh_files/mesh_builder.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"

namespace airlight {
namespace {

constexpr double bare_albedo = 0.5;

template <class List>
void require_finite(const List& list, const char* what) {
    for (const auto& values : list) {
        if (std::all_of(values.begin(), values.end(), [](float value) { return std::isfinite(value); })) continue;
        throw Error(fmt::format("the {} of a vertex is not finite", what));
    }
}

Uvs mapped(const std::function<Uvs(int)>& uv_set, const TextureUse& use) {
    Uvs uvs = uv_set(use.uv_set);
    const std::array<double, 6>& m = use.transform;
    for (std::array<float, 2>& uv : uvs)
        uv = {static_cast<float>(m[0] * uv[0] + m[1] * uv[1] + m[2]),
              static_cast<float>(m[3] * uv[0] + m[4] * uv[1] + m[5])};
    return uvs;
}

/// At the size of the larger.
Bitmap with_alpha_of(const Bitmap& colour, const Bitmap& opacity) {
    const bool has_alpha = std::ranges::any_of(opacity.texels, [](const auto& texel) { return texel[3] < 1; });
    Bitmap both{std::max(colour.width, opacity.width), std::max(colour.height, opacity.height), colour.linear};
    for (int y = 0; y < both.height; ++y) {
        for (int x = 0; x < both.width; ++x) {
            const auto nearest = [&](const Bitmap& map) {
                return map.texels[std::size_t{1} * y * map.height / both.height * map.width +
                                  std::size_t{1} * x * map.width / both.width];
            };
            both.texels.push_back(nearest(colour));
            both.texels.back()[3] = nearest(opacity)[has_alpha ? 3 : 0];
        }
    }
    return both;
}

double finite_within(double value, double low, double high) {
    if (!std::isfinite(value)) throw Error("a material has a value that is not finite");
    return std::clamp(value, low, high);
}

}  // namespace

Spectrum colour_spectrum(const std::array<double, 3>& rgb, double most) {
    return {.form = Spectrum::Form::rgb,
            .rgb = std::array{finite_within(rgb[0], 0, most), finite_within(rgb[1], 0, most),
                              finite_within(rgb[2], 0, most)}};
}

void FileMaterial::average(double& factor, const Bitmap& map, std::size_t channel, const std::string& quantity) {
    double sum = 0;
    bool varies = false;
    for (const std::array<float, 4>& texel : map.texels) {
        sum += texel.at(channel);
        varies = varies || std::abs(texel.at(channel) - map.texels[0].at(channel)) > 0.01F;
    }
    if (varies && factor > 0) left_out.push_back(fmt::format("all but the mean of a texture of {}", quantity));
    factor *= sum / static_cast<double>(map.texels.size());
}

std::optional<std::size_t> MeshBuilder::add_part(Part part, const std::function<Uvs(int)>& uv_set,
                                                 const FileMaterial* material) {
    if (part.triangles.empty()) return std::nullopt;
    const std::optional<TextureUse> none;
    const auto& colour = material == nullptr ? none : (material->colour ? material->colour : material->opacity);
    const auto& emission = material == nullptr ? none : material->emission;
    part.uvs = mapped(uv_set, colour.value_or(emission.value_or(TextureUse())));
    if (colour && emission && !colour->is_mapped_like(*emission)) part.emission_uvs = mapped(uv_set, *emission);
    if (!keeps_materials()) part.colours = {};
    require_finite(part.positions, "position");
    require_finite(part.normals, "normal");
    require_finite(part.uvs, "texture coordinate");
    require_finite(part.emission_uvs, "texture coordinate");
    require_finite(part.colours, "colour");
    for (Point3& rgb : part.colours) {
        for (float& value : rgb) value = std::clamp(value, 0.0F, 1.0F);
    }
    if (keeps_materials()) part.material = add_material(material, !part.colours.empty(), !part.uvs.empty());
    model_.parts.push_back(std::move(part));
    return model_.parts.size() - 1;
}

std::size_t MeshBuilder::add_material(const FileMaterial* source, bool has_colours, bool has_uvs) {
    const auto [entry, is_new] = materials_.try_emplace({source, has_colours, has_uvs}, model_.materials.size());
    if (!is_new) return entry->second;
    if (source == nullptr) {
        model_.materials.push_back(
            {{.type = Material::Type::diffuse, .albedo = {.value = has_colours ? 1 : bare_albedo}, .opacity = 1}});
        return entry->second;
    }
    TexturedMaterial material{source->material};
    material.factors.opacity = finite_within(material.factors.opacity, 0, 1);
    material.factors.roughness = finite_within(material.factors.roughness, 0.03, 1);
    material.factors.metallic = finite_within(material.factors.metallic, 0, 1);
    material.texture = add_texture(source->colour, source->opacity, source->uses_alpha);
    material.emission_texture = add_texture(source->emission, std::nullopt, false);
    if (!has_uvs && std::max(material.texture, material.emission_texture) != no_texture) {
        leave_out("textures on triangles that have no coordinates for them", source->name);
        material.texture = material.emission_texture = no_texture;
    }
    if (source->colour && source->opacity && !source->colour->is_mapped_like(*source->opacity))
        leave_out("the separate mapping of a texture of opacity", source->name);
    for (const std::string& what : source->left_out) leave_out(what, source->name);
    model_.materials.push_back(material);
    return entry->second;
}

Bitmap MeshBuilder::loaded(const TextureUse& use) {
    Bitmap bitmap = use.load();
    model_.warnings.insert(model_.warnings.end(), bitmap.warnings.begin(), bitmap.warnings.end());
    if (std::ranges::any_of(bitmap.texels, [](const auto& texel) {
            return std::max({texel[0], texel[1], texel[2]}) > 1.01F;
        }))
        leave_out("a texture's values above 1");
    return bitmap;
}

int MeshBuilder::add_texture(const std::optional<TextureUse>& colour, const std::optional<TextureUse>& opacity,
                             bool uses_alpha) {
    if (!colour && !opacity) return no_texture;
    const Sampler sampler = colour ? colour->sampler : opacity->sampler;
    const auto [entry, is_new] =
        textures_.try_emplace({colour ? colour->image : "", opacity ? opacity->image : "", uses_alpha, sampler},
                              static_cast<int>(model_.textures.size()));
    if (!is_new) return entry->second;
    Bitmap map = colour ? loaded(*colour) : Bitmap{1, 1, false, {{1, 1, 1, 1}}};
    if (opacity) map = with_alpha_of(map, loaded(*opacity));
    for (std::array<float, 4>& texel : map.texels) texel[3] = uses_alpha ? texel[3] : 1;
    model_.textures.emplace_back(map, sampler);
    return entry->second;
}

/// Exporters hide things by a scale of 0. A scale of 0 along one axis alone leaves something flat to see, but no ray
/// can be taken back through it, so it is applied to the vertices.
void MeshBuilder::place(std::size_t part, const Transform& transform) {
    if (!std::isfinite(transform.determinant() + length(transform.origin)))
        throw Error("a node's transform is not finite");
    if (transform.determinant() != 0) return pieces_.push_back({part, transform});
    if (length(transform.normal({1, 0, 0})) + length(transform.normal({0, 1, 0})) +
            length(transform.normal({0, 0, 1})) ==
        0)
        return;
    Part flat = model_.parts[part];
    for (Point3& position : flat.positions) position = to_point3(transform.vector(to_vec3(position)));
    flat.normals = {};
    pieces_.push_back({model_.parts.size(), {.origin = transform.origin}});
    model_.parts.push_back(std::move(flat));
}

void MeshBuilder::leave_out(const std::string& what, const std::string& owner) {
    std::vector<std::string>& owners = left_out_[what];
    if (!owner.empty() && std::ranges::find(owners, owner) == owners.end()) owners.push_back(owner);
}

std::vector<Instance> MeshBuilder::finish() {
    if (pieces_.empty()) throw Error("it has no triangles");
    std::vector<std::string> items;
    for (const auto& [what, owners] : left_out_) {
        const std::string others = owners.size() > 1 ? fmt::format(" and {} more", owners.size() - 1) : "";
        items.push_back(owners.empty() ? what : fmt::format("{} (in {:.60}{})", what, owners[0], others));
    }
    if (!items.empty())
        model_.warnings.push_back(
            fmt::format("{}: airlight leaves out {}", mesh_.file.string(), fmt::join(items, "; ")));

    const double unit = mesh_.unit_m;
    const Transform axes = mesh_.up == Mesh::Up::y ? Transform{{unit, 0, 0}, {0, 0, unit}, {0, -unit, 0}}
                                                   : Transform{{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}};
    for (Instance& piece : pieces_) piece.to_world = axes * piece.to_world;
    return std::move(pieces_);
}

}  // namespace airlight
