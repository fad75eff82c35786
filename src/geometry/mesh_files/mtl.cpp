#include "geometry/mesh_files/mtl.hpp"

#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/named_files.hpp"

namespace airlight {
namespace {

/// Takes up to so many numbers from the front of a text.
std::vector<double> take_numbers(std::string_view& text, std::size_t most) {
    std::vector<double> numbers;
    for (std::string_view rest = text; numbers.size() < most; text = rest) {
        const std::optional<double> number = to_number(next_word(rest));
        if (!number) break;
        numbers.push_back(*number);
    }
    return numbers;
}

class MtlConverter {
public:
    explicit MtlConverter(const MtlMaterial& source) : source_(source) {}

    FileMaterial convert() {
        result_.name = source_.name;
        result_.colour = texture("map_kd");
        result_.emission = texture("map_ke");
        result_.opacity = texture("map_d");
        Material& material = result_.material;
        material.albedo = colour_spectrum(colour("kd", result_.colour ? 1 : 0.6), 1);
        material.emission = colour_spectrum(colour("ke", result_.emission ? 1 : 0), 1e15);
        material.opacity = opacity();
        material.roughness = number("pr", 1);
        material.metallic = number("pm", has("map_pm") ? 1 : 0);
        if (const auto map = texture("map_pr")) result_.average(material.roughness, map->load(), 0, "roughness");
        if (const auto map = texture("map_pm")) result_.average(material.metallic, map->load(), 0, "metalness");
        const bool is_glossy = material.metallic > 0 || (material.roughness > 0 && material.roughness < 1);
        material.type = is_glossy ? Material::Type::ggx : Material::Type::diffuse;
        note_what_is_left(is_glossy);
        return result_;
    }

private:
    bool has(const std::string& key) const { return source_.statements.contains(key); }

    std::vector<double> numbers(const std::string& key) {
        if (!has(key)) return {};
        std::string_view text = source_.statements.at(key);
        std::vector<double> found = take_numbers(text, 3);
        if (found.empty()) result_.left_out.push_back(fmt::format("the statement '{} {:.40}'", key, text));
        return found;
    }
    double number(const std::string& key, double fallback) {
        const std::vector<double> found = numbers(key);
        return found.empty() ? fallback : found[0];
    }
    std::array<double, 3> colour(const std::string& key, double fallback) {
        std::vector<double> found = numbers(key);
        found.resize(3, found.empty() ? fallback : found[0]);
        return {found[0], found[1], found[2]};
    }

    /// Tr is transparency, but MeshLab writes its opacity there.
    double opacity() {
        if (has("d") || number("tr", 0) != 1) return number("d", 1 - number("tr", 0));
        result_.left_out.emplace_back("Tr 1, which would be invisible, and by which MeshLab means opaque");
        return 1;
    }

    std::optional<TextureUse> texture(const std::string& key) {
        if (!has(key)) return std::nullopt;
        TextureUse use;
        std::string_view name = source_.statements.at(key);
        for (std::string_view rest = name;; name = rest) {
            const std::string option = lower_case(next_word(rest));
            if (!option.starts_with('-') || trim(rest).empty()) break;
            std::vector<double> values = take_numbers(rest, 3);
            const std::string word(values.empty() ? next_word(rest) : "");
            values.resize(2, option == "-s" ? 1 : 0);
            if (option == "-s") std::tie(use.transform[0], use.transform[4]) = std::pair(values[0], values[1]);
            if (option == "-o") std::tie(use.transform[2], use.transform[5]) = std::pair(values[0], values[1]);
            if (option == "-clamp" && word == "on") use.sampler.wrap.fill(Sampler::Wrap::clamp);
            if ((option == "-mm" && values != std::vector{0.0, 1.0}) || option == "-t" || option == "-imfchan")
                result_.left_out.push_back("the texture option " + option);
        }
        name = trim(name);
        if (name.size() > 1 && name.front() == '"' && name.back() == '"') name = name.substr(1, name.size() - 2);
        if (name.empty()) return std::nullopt;
        use.image = find_named_file(source_.folder, std::string(name)).string();
        use.load = [file = use.image] { return read_bitmap(file); };
        return use;
    }

    void note_what_is_left(bool is_glossy) {
        const auto note = [&](bool applies, const char* what) {
            if (applies) result_.left_out.emplace_back(what);
        };
        const double model = number("illum", 2);
        note(!is_glossy && !has("pr") && model >= 2 && number("ns", 0) > 1 && std::ranges::max(colour("ks", 0)) > 0,
             "Phong highlights, from Ks and Ns, where Pr would give gloss");
        note(!is_glossy && (model == 3 || model == 5), "mirror reflection");
        note(std::ranges::max(colour("tf", 0)) > 0 && (model == 4 || model == 6 || model == 7 || model == 9),
             "transmission");
        note(has("bump") || has("map_bump") || has("norm") || has("map_kn"), "a bump or normal map");
        note(has("disp") || has("map_disp"), "a displacement map");
        note(has("map_ks") || has("map_ns") || has("refl") || has("map_refl"), "a texture of gloss");
        note(has("decal") || has("map_tr"), "a decal or a texture of transparency");
        note(number("ps", 0) > 0, "sheen");
        note(number("pc", 0) > 0, "a clear coat");
        note(number("aniso", 0) > 0, "anisotropy");
    }

    const MtlMaterial& source_;
    FileMaterial result_;
};

}  // namespace

FileMaterial MtlMaterial::converted() const { return MtlConverter(*this).convert(); }

std::vector<MtlMaterial> read_mtl(const std::filesystem::path& file) {
    std::string text;
    try {
        text = read_text(file);
    } catch (const Error&) {
        text = read_bytes(file);  // names and comments in any code page do no harm
    }
    std::vector<MtlMaterial> materials;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        std::string_view rest = std::string_view(line).substr(0, line.find('\r'));
        const std::string key = lower_case(next_word(rest));
        if (key == "newmtl") materials.push_back({std::string(trim(rest)), file.parent_path()});
        if (!materials.empty()) materials.back().statements[key] = trim(rest);
    }
    return materials;
}

}  // namespace airlight
