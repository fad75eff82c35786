#include <cmath>

#include <assimp/scene.h>

#include "files/text_file.hpp"
#include "geometry/mesh_files/assimp_mesh.hpp"
#include "scene/named_files.hpp"

namespace airlight {
namespace {

template <class T>
T property(const aiMaterial& source, const char* key, unsigned type, unsigned index, T fallback) {
    source.Get(key, type, index, fallback);
    return fallback;
}

Sampler::Wrap wrap_of_mode(int mode) {
    if (mode == aiTextureMapMode_Mirror) return Sampler::Wrap::mirror;
    return mode == aiTextureMapMode_Wrap ? Sampler::Wrap::repeat : Sampler::Wrap::clamp;
}

/// The first of some types that the material has.
std::optional<TextureUse> assimp_texture(const aiMaterial& source, const aiScene& scene,
                                         const std::filesystem::path& file,
                                         std::initializer_list<aiTextureType> types) {
    for (const aiTextureType type : types) {
        aiString name;
        if (source.GetTexture(type, 0, &name) != AI_SUCCESS || name.length == 0) continue;
        TextureUse use{name.C_Str()};
        use.load = [embedded = scene.GetEmbeddedTexture(name.C_Str()), folder = file.parent_path(), image = use.image] {
            if (embedded == nullptr || embedded->mHeight != 0) return read_bitmap(find_named_file(folder, image));
            return decode_bitmap({reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth},
                                 "its texture " + image);
        };
        use.uv_set = property(source, AI_MATKEY_UVWSRC(type, 0), 0);
        const aiUVTransform uv = property(source, AI_MATKEY_UVTRANSFORM(type, 0), aiUVTransform());
        const double cosine = std::cos(uv.mRotation);
        const double sine = std::sin(uv.mRotation);
        use.transform = {cosine * uv.mScaling.x, -sine * uv.mScaling.y,  uv.mTranslation.x,
                         sine * uv.mScaling.x,   cosine * uv.mScaling.y, uv.mTranslation.y};
        use.sampler.wrap = {wrap_of_mode(property(source, AI_MATKEY_MAPPINGMODE_U(type, 0), 0)),
                            wrap_of_mode(property(source, AI_MATKEY_MAPPINGMODE_V(type, 0), 0))};
        return use;
    }
    return std::nullopt;
}

}  // namespace

std::optional<FileMaterial> material_from_assimp(const aiMaterial& source, const aiScene& scene,
                                                 const std::filesystem::path& file) {
    const auto texture = [&](std::initializer_list<aiTextureType> types) {
        return assimp_texture(source, scene, file, types);
    };
    FileMaterial result{property(source, AI_MATKEY_NAME, aiString()).C_Str()};
    result.colour = texture({aiTextureType_DIFFUSE, aiTextureType_BASE_COLOR});
    if ((result.name.empty() || result.name == AI_DEFAULT_MATERIAL_NAME) && !result.colour) return std::nullopt;
    result.emission = texture({aiTextureType_EMISSIVE, aiTextureType_EMISSION_COLOR});
    result.opacity = texture({aiTextureType_OPACITY});

    // In FBX, a texture takes the place of its colour.
    const bool is_fbx = extension_of(file) == ".fbx";
    const auto colour = [&](const aiColor3D& given, bool has_texture, double most) {
        return colour_spectrum(
            is_fbx && has_texture ? std::array{1.0, 1.0, 1.0} : std::array<double, 3>{given.r, given.g, given.b}, most);
    };
    Material& material = result.material;
    material.albedo = colour(property(source, AI_MATKEY_COLOR_DIFFUSE, aiColor3D(1)), result.colour.has_value(), 1);
    material.emission =
        colour(property(source, AI_MATKEY_COLOR_EMISSIVE, aiColor3D(0)), result.emission.has_value(), 1e15);
    if (is_fbx) {
        const double strength = property(source, "$raw.EmissiveFactor", 0, 0, 1.0F);
        const auto [r, g, b] = material.emission.rgb.value_or(std::array<double, 3>{});
        if (result.emission) material.emission = colour_spectrum({strength * r, strength * g, strength * b}, 1e15);
    }
    material.opacity = result.opacity ? 1 : property(source, AI_MATKEY_OPACITY, 1.0F);
    material.roughness = property(source, AI_MATKEY_ROUGHNESS_FACTOR, 1.0F);
    material.metallic = property(source, AI_MATKEY_METALLIC_FACTOR, 0.0F);
    const bool is_glossy = material.metallic > 0 || (material.roughness > 0 && material.roughness < 1);
    material.type = is_glossy ? Material::Type::ggx : Material::Type::diffuse;

    if (is_fbx && material.metallic == 0 && property(source, AI_MATKEY_REFLECTIVITY, 0.0F) > 0.5F)
        result.left_out.emplace_back("mirror reflection or metalness");
    if (texture({aiTextureType_NORMALS, aiTextureType_HEIGHT, aiTextureType_NORMAL_CAMERA, aiTextureType_DISPLACEMENT}))
        result.left_out.emplace_back("a bump or normal map");
    if (texture({aiTextureType_SPECULAR, aiTextureType_SHININESS, aiTextureType_METALNESS,
                 aiTextureType_DIFFUSE_ROUGHNESS, aiTextureType_REFLECTION}))
        result.left_out.emplace_back("a texture of gloss");
    if (source.GetTextureCount(aiTextureType_DIFFUSE) > 1)
        result.left_out.emplace_back("all but the first of layered textures");
    return result;
}

}  // namespace airlight
