#include "geometry/file_finishes.hpp"

#include <algorithm>
#include <cmath>

#include <assimp/GltfMaterial.h>

#include "airlight/error.hpp"
#include "scene/named_files.hpp"

namespace airlight {
namespace {

constexpr double bare_albedo = 0.5;

template <class T>
T property(const aiMaterial& source, const char* key, unsigned type, unsigned index, T fallback) {
    source.Get(key, type, index, fallback);
    return fallback;
}

double bounded(float value, double low, double high) {
    if (!std::isfinite(value)) throw Error("a material has a value that is not finite");
    return std::clamp<double>(value, low, high);
}

Spectrum spectrum_of(const aiColor3D& colour, double most) {
    return {.form = Spectrum::Form::rgb,
            .rgb = std::array{bounded(colour.r, 0, most), bounded(colour.g, 0, most), bounded(colour.b, 0, most)}};
}

std::string texture_name(const aiMaterial& source, aiTextureType type) {
    aiString name;
    source.GetTexture(type, 0, &name);
    return name.C_Str();
}

}  // namespace

std::optional<Bitmap> FileFinishes::bitmap(const aiMaterial& source, aiTextureType type) const {
    const std::string name = texture_name(source, type);
    if (name.empty()) return std::nullopt;
    const aiTexture* embedded = scene_.GetEmbeddedTexture(name.c_str());
    if (embedded == nullptr) return read_bitmap(find_named_file(file_.parent_path(), name));
    const std::string_view bytes(reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth);
    return decode_bitmap(bytes, bytes.starts_with("\x89PNG") ? "png" : "jpeg", "its texture " + name);
}

int FileFinishes::add_texture(const aiMaterial& source, aiTextureType type, std::optional<float> cutoff) {
    const auto [entry, is_new] = textures_.try_emplace({texture_name(source, type), cutoff}, no_texture);
    std::optional<Bitmap> map = is_new ? bitmap(source, type) : std::nullopt;
    if (!map) return entry->second;
    if (cutoff) {
        for (std::array<float, 4>& texel : map->texels) texel[3] = texel[3] >= *cutoff ? 1 : 0;
    }
    model_.textures.emplace_back(*map);
    return entry->second = static_cast<int>(model_.textures.size()) - 1;
}

Finish FileFinishes::convert(const aiMaterial& source) {
    const std::string mode = gltf_ ? property(source, AI_MATKEY_GLTF_ALPHAMODE, aiString("OPAQUE")).C_Str() : "BLEND";
    std::optional<float> cutoff;
    if (mode != "BLEND") cutoff = mode == "MASK" ? property(source, AI_MATKEY_GLTF_ALPHACUTOFF, 0.5F) : 0;

    float roughness = property(source, AI_MATKEY_ROUGHNESS_FACTOR, 1.0F);
    float metallic = property(source, AI_MATKEY_METALLIC_FACTOR, 0.0F);
    // A texture of roughness and metalness counts by its mean.
    if (const std::optional<Bitmap> map = gltf_ ? bitmap(source, aiTextureType_UNKNOWN) : std::nullopt) {
        Vec3 sum;
        for (const std::array<float, 4>& texel : map->texels) sum = sum + Vec3{texel[0], texel[1], texel[2]};
        roughness *= static_cast<float>(sum.y / static_cast<double>(map->texels.size()));
        metallic *= static_cast<float>(sum.z / static_cast<double>(map->texels.size()));
    }
    const bool glossy = gltf_ || metallic > 0 || (roughness > 0 && roughness < 1);
    return {{.type = glossy ? Material::Type::ggx : Material::Type::diffuse,
             .albedo = spectrum_of(property(source, AI_MATKEY_COLOR_DIFFUSE, aiColor3D(1)), 1),
             .emission = spectrum_of(property(source, AI_MATKEY_COLOR_EMISSIVE, aiColor3D(0)), 1e15),
             .opacity = cutoff ? 1 : bounded(property(source, AI_MATKEY_OPACITY, 1.0F), 0, 1),
             .roughness = bounded(roughness, 0.03, 1),
             .metallic = bounded(metallic, 0, 1)},
            add_texture(source, aiTextureType_DIFFUSE, cutoff),
            add_texture(source, aiTextureType_EMISSIVE, 0)};
}

std::size_t FileFinishes::add(unsigned material, bool coloured) {
    const auto [entry, is_new] = finishes_.try_emplace({material, coloured}, model_.finishes.size());
    if (!is_new) return entry->second;
    const aiMaterial& source = *scene_.mMaterials[material];
    // Assimp makes up a material where the file gives none. In glTF it comes last.
    const std::string name = property(source, AI_MATKEY_NAME, aiString()).C_Str();
    const bool made_up = gltf_ ? material + 1 == scene_.mNumMaterials
                               : (name.empty() || name == AI_DEFAULT_MATERIAL_NAME) &&
                                     source.GetTextureCount(aiTextureType_DIFFUSE) == 0;
    const Material bare{.type = Material::Type::diffuse, .albedo = {.value = coloured ? 1 : bare_albedo}, .opacity = 1};
    model_.finishes.push_back(made_up ? Finish{bare} : convert(source));
    return entry->second;
}

}  // namespace airlight
