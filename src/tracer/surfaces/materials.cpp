#include "tracer/surfaces/materials.hpp"

namespace airlight {
namespace {

/// At normal incidence, for a refractive index of 1.5.
constexpr float coat_reflectance = 0.04F;

template <class Attribute>
Vec3 blended(const std::vector<Attribute>& values, const Part& part, const MeshPoint& point) {
    const auto corner = [&](int i) {
        const Attribute& value = values[part.triangles[point.triangle][i]];
        return Vec3{value[0], value[1], value.back()};
    };
    return (1 - point.u - point.v) * corner(0) + point.u * corner(1) + point.v * corner(2);
}

}  // namespace

Materials::Materials(const Meshes& meshes, const Bands& bands)
    : meshes_(meshes), model_(meshes.model()), basis_(bands.colour_basis(Quantity::reflectance)) {
    for (const TexturedMaterial& material : model_.materials) {
        spectra_.push_back({bands.tabulate(material.factors.albedo, Quantity::reflectance),
                            bands.tabulate(material.factors.emission, Quantity::light)});
    }
}

std::array<float, 4> Materials::texel(int texture, const MeshPoint& point, bool of_emission) const {
    const Part& part = part_at(point);
    const auto& uvs = of_emission && !part.emission_uvs.empty() ? part.emission_uvs : part.uvs;
    if (texture == no_texture || uvs.empty()) return {1, 1, 1, 1};
    const Vec3 uv = blended(uvs, part, point);
    return model_.textures[texture].at(uv.x, uv.y);
}

float Materials::opacity(const MeshPoint& point) const {
    const TexturedMaterial& material = model_.materials[part_at(point).material];
    return model_.is_opaque(material)
               ? 1
               : static_cast<float>(material.factors.opacity) * texel(material.texture, point)[3];
}

Packet Materials::emission(const MeshPoint& point, const Band& band) const {
    const std::size_t material = part_at(point).material;
    const Packet& radiance = spectra_[material].emission[band.index];
    const int texture = model_.materials[material].emission_texture;
    if (texture == no_texture) return radiance;
    const std::array<float, 4> colour = texel(texture, point, true);
    return radiance * tint({colour[0], colour[1], colour[2]}, band);
}

Vec3 Materials::shading_normal(const MeshPoint& point, const Vec3& facing, const Vec3& direction) const {
    const Part& part = part_at(point);
    if (part.normals.empty()) return facing;
    const Vec3 smooth = model_.instances[point.instance].to_world.normal(blended(part.normals, part, point));
    if (!(length(smooth) > 0)) return facing;
    const Vec3 normal = normalize(dot(smooth, facing) < 0 ? -smooth : smooth);
    return dot(normal, direction) < 0 ? normal : facing;
}

void Materials::shade(const MeshPoint& point, const Vec3& direction, const Band& band, Vertex& vertex) const {
    const Facet facet = meshes_.facet(point);
    const Vec3 facing = dot(facet.normal, direction) < 0 ? facet.normal : -facet.normal;
    const Vec3 normal = shading_normal(point, facing, direction);
    vertex.reset(facet.position + facet.margin * facing, Vertex::Place::surface);

    const Part& part = part_at(point);
    const TexturedMaterial& material = model_.materials[part.material];
    Packet albedo = spectra_[part.material].albedo[band.index];
    if (material.texture != no_texture) {
        const std::array<float, 4> colour = texel(material.texture, point);
        albedo *= tint({colour[0], colour[1], colour[2]}, band);
    }
    if (!part.colours.empty()) albedo *= tint(blended(part.colours, part, point), band);
    const double cosine = -dot(direction, normal);
    if (material.factors.type != Material::Type::ggx || cosine <= 0) return vertex.add_lobe(lambert_, normal, albedo);

    // Light that the coat reflects, going in or coming out, is lost to the diffuse base.
    const auto metallic = static_cast<float>(material.factors.metallic);
    const float through_coat = square(1 - coat_reflectance) * (1 - grazing_share(cosine));
    vertex.add_lobe(lambert_, normal, albedo * ((1 - metallic) * through_coat));
    vertex.add_gloss({albedo * metallic + coat_reflectance * (1 - metallic), normal, -direction,
                      square(material.factors.roughness)});
}

}  // namespace airlight
