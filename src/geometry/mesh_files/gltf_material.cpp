#include <cmath>

#include <fmt/format.h>

#include "geometry/mesh_files/gltf_document.hpp"

namespace airlight::gltf {
namespace {

using Rgb = std::array<double, 3>;

/// An extension of materials that is left out, and the factor without which it does nothing.
struct Unmodelled {
    const char* extension;
    const char* factor;
    double neutral;
    const char* words;
};

constexpr auto unmodelled = std::to_array<Unmodelled>(
    {{"KHR_materials_transmission", "transmissionFactor", 0, "transmission"},
     {"KHR_materials_diffuse_transmission", "diffuseTransmissionFactor", 0, "diffuse transmission"},
     {"KHR_materials_volume", "thicknessFactor", 0, "a volume within"},
     {"KHR_materials_clearcoat", "clearcoatFactor", 0, "a clear coat"},
     {"KHR_materials_sheen", "sheenColorFactor", 0, "sheen"},
     {"KHR_materials_iridescence", "iridescenceFactor", 0, "iridescence"},
     {"KHR_materials_anisotropy", "anisotropyStrength", 0, "anisotropy"},
     {"KHR_materials_dispersion", "dispersion", 0, "dispersion"},
     {"KHR_materials_ior", "ior", 1.5, "a refractive index other than 1.5"},
     {"KHR_materials_specular", "specularFactor", 1, "the strength of the specular layer"},
     {"KHR_materials_specular", "specularColorFactor", 1, "the colour of the specular layer"}});

bool is_all(const Json& value, double number) {
    return std::all_of(value.begin(), value.end(),
                       [&](const Json& one) { return std::abs(one.get<double>() - number) < 1e-3; });
}

Sampler::Wrap wrap_of(const Json& sampler, const char* key) {
    const double mode = sampler.value(key, 0.0);
    return mode == 33071 ? Sampler::Wrap::clamp : (mode == 33648 ? Sampler::Wrap::mirror : Sampler::Wrap::repeat);
}

std::optional<TextureUse> texture_of(Document& document, const Json& info, FileMaterial& material) {
    constexpr double nearest_filter = 9728;
    if (info.empty()) return std::nullopt;
    const Json& texture = document.item("textures", info.at("index"));
    const Json& holder = texture.contains("source") ? texture : extension(texture, "EXT_texture_webp");
    if (!holder.contains("source")) {
        material.left_out.emplace_back("a texture with no image in a format that is supported");
        return std::nullopt;
    }
    const Json& image = holder["source"];
    TextureUse use{std::to_string(image.get<double>()), [&document, &image] { return document.image(image); }};
    if (texture.contains("sampler")) {
        const Json& sampler = document.item("samplers", texture["sampler"]);
        use.sampler = {{wrap_of(sampler, "wrapS"), wrap_of(sampler, "wrapT")},
                       sampler.value("magFilter", 0.0) == nearest_filter};
    }
    // glTF's v runs down, so the transform is taken between two flips.
    const Json& transform = extension(info, "KHR_texture_transform");
    use.uv_set = static_cast<int>(std::clamp(transform.value("texCoord", info.value("texCoord", 0.0)), 0.0, 99.0));
    const auto offset = transform.value("offset", std::array{0.0, 0.0});
    const auto scale = transform.value("scale", std::array{1.0, 1.0});
    const double cosine = std::cos(transform.value("rotation", 0.0));
    const double sine = std::sin(transform.value("rotation", 0.0));
    use.transform = {cosine * scale[0], -sine * scale[1],  sine * scale[1] + offset[0],
                     sine * scale[0],   cosine * scale[1], 1 - cosine * scale[1] - offset[1]};
    return use;
}

void set_alpha(const Json& source, double alpha, FileMaterial& result) {
    const std::string mode = source.value("alphaMode", "OPAQUE");
    const double cutoff = source.value("alphaCutoff", 0.5);
    result.uses_alpha = mode == "BLEND" || (mode == "MASK" && cutoff > 0);
    result.material.opacity = mode == "BLEND" ? alpha : (result.uses_alpha && alpha < cutoff ? 0 : 1);
    if (mode == "MASK" && result.uses_alpha && result.colour && alpha >= cutoff)
        result.colour->sampler.cutoff =
            static_cast<std::uint8_t>(std::clamp(std::ceil(255 * cutoff / alpha), 1.0, 255.0));
}

void note_what_is_left(const Json& source, FileMaterial& result) {
    const auto note = [&](bool applies, const char* what) {
        if (applies) result.left_out.emplace_back(what);
    };
    const bool is_matt = result.material.type == Material::Type::diffuse;
    for (const Unmodelled& one : unmodelled) {
        const bool only_shapes_gloss = one.neutral != 0;
        note(!(is_matt && only_shapes_gloss) &&
                 !is_all(member(extension(source, one.extension), one.factor), one.neutral),
             one.words);
    }
    const Json& specular = extension(source, "KHR_materials_specular");
    note(!is_matt && (specular.contains("specularTexture") || specular.contains("specularColorTexture")),
         "a texture of the specular layer");
    note(source.contains("normalTexture"), "a normal map");
    note(source.contains("occlusionTexture"), "a texture of ambient occlusion");
    note(member(source, "extensions").contains("KHR_materials_unlit"), "that a material is unlit");
    note(!extension(source, "KHR_materials_pbrSpecularGlossiness").empty(),
         "the specular colour of a specular-glossiness material");
    note(!source.value("doubleSided", false) && result.material.emission.rgb != Rgb{},
         "that an emitter has one side, since both emit here");
}

}  // namespace

FileMaterial material_of(Document& document, const Json& index) {
    const Json& source = document.item("materials", index);
    FileMaterial result{source.value("name", fmt::format("material {}", index.get<double>()))};
    Material& material = result.material;
    const Json& older = extension(source, "KHR_materials_pbrSpecularGlossiness");
    const Json& pbr = older.empty() ? member(source, "pbrMetallicRoughness") : older;
    const auto base = pbr.value(older.empty() ? "baseColorFactor" : "diffuseFactor", std::array{1.0, 1.0, 1.0, 1.0});
    material.albedo = colour_spectrum({base[0], base[1], base[2]}, 1);
    result.colour = texture_of(document, member(pbr, older.empty() ? "baseColorTexture" : "diffuseTexture"), result);
    set_alpha(source, base[3], result);

    Rgb emission = source.value("emissiveFactor", Rgb{});
    for (double& value : emission)
        value *= extension(source, "KHR_materials_emissive_strength").value("emissiveStrength", 1.0);
    material.emission = colour_spectrum(emission, 1e15);
    result.emission = texture_of(document, member(source, "emissiveTexture"), result);

    const bool is_unlit = member(source, "extensions").contains("KHR_materials_unlit");
    material.roughness = older.empty() ? pbr.value("roughnessFactor", 1.0) : 1 - older.value("glossinessFactor", 1.0);
    material.metallic = older.empty() && !is_unlit ? pbr.value("metallicFactor", 1.0) : 0;
    if (const auto use = texture_of(document, member(pbr, "metallicRoughnessTexture"), result)) {
        const Bitmap map = use->load();
        result.average(material.roughness, map, 1, "roughness");
        result.average(material.metallic, map, 2, "metalness");
    }
    // Blender turns the specular layer off by its factor, and its older releases by its colour.
    const Json& specular = extension(source, "KHR_materials_specular");
    const bool has_no_gloss = is_unlit || specular.value("specularFactor", 1.0) == 0 ||
                              specular.value("specularColorFactor", Rgb{1}) == Rgb{};
    material.type = has_no_gloss && material.metallic == 0 ? Material::Type::diffuse : Material::Type::ggx;
    note_what_is_left(source, result);
    return result;
}

bool is_known_extension(const std::string& name) {
    const std::array others = {"KHR_materials_emissive_strength",
                               "KHR_materials_unlit",
                               "KHR_materials_pbrSpecularGlossiness",
                               "KHR_materials_variants",
                               "KHR_texture_transform",
                               "EXT_texture_webp",
                               "KHR_mesh_quantization",
                               "EXT_meshopt_compression",
                               "KHR_draco_mesh_compression",
                               "EXT_mesh_gpu_instancing",
                               "KHR_node_visibility",
                               "KHR_lights_punctual",
                               "KHR_xmp",
                               "KHR_xmp_json_ld"};
    return std::ranges::find(others, name) != others.end() ||
           std::ranges::find(unmodelled, name, &Unmodelled::extension) != unmodelled.end();
}

}  // namespace airlight::gltf
