#include "image/reading/colour_space.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "files/text_file.hpp"

namespace airlight {
namespace {

/// The x and y of red, green, blue and white.
using Chromaticities = std::array<float, 8>;

constexpr Chromaticities rec709{0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
constexpr Chromaticities aces_ap0{0.7347F, 0.2653F, 0, 1, 0.0001F, -0.077F, 0.32168F, 0.33767F};
constexpr Chromaticities aces_ap1{0.713F, 0.293F, 0.165F, 0.83F, 0.128F, 0.044F, 0.32168F, 0.33767F};
constexpr Chromaticities rec2020{0.708F, 0.292F, 0.17F, 0.797F, 0.131F, 0.046F, 0.3127F, 0.329F};
constexpr Chromaticities p3_d65{0.68F, 0.32F, 0.265F, 0.69F, 0.15F, 0.06F, 0.3127F, 0.329F};
constexpr Chromaticities adobe_rgb{0.64F, 0.33F, 0.21F, 0.71F, 0.15F, 0.06F, 0.3127F, 0.329F};
constexpr Chromaticities cie_xyz{1, 0, 0, 1, 0, 0, 1 / 3.0F, 1 / 3.0F};

bool are_alike(const Chromaticities& a, const Chromaticities& b) {
    return std::ranges::equal(a, b, [](float x, float y) { return std::abs(x - y) < 2e-4F; });
}

Vec3 xyz_of(const Chromaticities& space, std::size_t which) {
    return {space[2 * which], space[2 * which + 1], 1.0 - space[2 * which] - space[2 * which + 1]};
}

Vec3 white_of(const Chromaticities& space) { return (1.0 / space[7]) * xyz_of(space, 3); }

Transform to_xyz(const Chromaticities& space) {
    const Transform primaries{xyz_of(space, 0), xyz_of(space, 1), xyz_of(space, 2)};
    const Vec3 amounts = primaries.inverse().vector(white_of(space));
    return {amounts.x * primaries.x, amounts.y * primaries.y, amounts.z * primaries.z};
}

/// White is carried over by Bradford's transform (Lam 1985), as OpenColorIO's ACES configurations do. XYZ has no white
/// of its own.
Transform matrix_to_rec709(const Chromaticities& space) {
    const Transform from_xyz = to_xyz(rec709).inverse();
    if (are_alike(space, cie_xyz)) return from_xyz;
    const Transform cones{{0.8951, -0.7502, 0.0389}, {0.2664, 1.7135, -0.0685}, {-0.1614, 0.0367, 1.0296}};
    const Vec3 from = cones.vector(white_of(space));
    const Vec3 to = cones.vector(white_of(rec709));
    const Transform gains{{to.x / from.x, 0, 0}, {0, to.y / from.y, 0}, {0, 0, to.z / from.z}};
    return from_xyz * cones.inverse() * gains * cones * to_xyz(space);
}

/// OpenImageIO guesses its own attribute for most formats, but an EXR may really hold it.
std::string colour_space_name(const ImageSource& source, const OIIO::ImageSpec& spec) {
    if (spec.get_int_attribute("acesImageContainerFlag") == 1) return "lin_ap0";
    for (const char* attribute : {"colorInteropID", "unreal/colorSpace/destination", "ocioColorSpace", "colorSpace"}) {
        if (std::string name(spec.get_string_attribute(attribute)); !name.empty()) return name;
    }
    return source.format == "openexr" ? std::string(spec.get_string_attribute("oiio:ColorSpace")) : "";
}

bool has_any_of(const std::string& text, std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return text.find(word) != std::string::npos; });
}

std::optional<Chromaticities> chromaticities_named(const std::string& name) {
    if (has_any_of(name, {"ap1", "acescg"})) return aces_ap1;
    if (has_any_of(name, {"ap0", "aces2065", "linear aces"})) return aces_ap0;
    if (has_any_of(name, {"2020"})) return rec2020;
    if (has_any_of(name, {"p3d65", "p3-d65", "p3 d65", "displayp3", "display p3"})) return p3_d65;
    if (has_any_of(name, {"adobe"})) return adobe_rgb;
    if (has_any_of(name, {"xyz"})) return cie_xyz;
    const std::array plain = {"", "linear", "scene_linear", "data", "raw", "non-color", "unknown"};
    if (has_any_of(name, {"709", "srgb"}) || std::ranges::find(plain, name) != plain.end()) return rec709;
    return std::nullopt;
}

/// A profile's description is ASCII or UTF-16.
bool has_other_icc_profile(const OIIO::ImageSpec& spec) {
    const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile");
    if (profile == nullptr || spec.nchannels < 3) return false;
    std::string text(static_cast<const char*>(profile->data()), profile->datasize());
    std::erase(text, '\0');
    return !has_any_of(lower_case(text), {"srgb", "rec709", "rec. 709"});
}

}  // namespace

ColourSpace colour_space_of(ImageSource& source, int part) {
    const OIIO::ImageSpec& spec = source.parts[part];
    const std::string typed = colour_space_name(source, spec);
    const std::string name = lower_case(typed);
    ColourSpace result{.is_linear = spec.format.is_floating_point() || name.starts_with("lin_")};
    std::optional<Chromaticities> space = chromaticities_named(name);
    // A later part of an EXR shares the first one's chromaticities. Some writers leave them as zeros.
    if (Chromaticities given{};
        source.parts[0].getattribute("chromaticities", OIIO::TypeDesc(OIIO::TypeDesc::FLOAT, 8), given.data()) &&
        std::isfinite(length(matrix_to_rec709(given).vector({1, 1, 1})))) {
        space = given;
    }
    // Blender's and KTX2's names begin with their curve. Unreal's bare "sRGB" names only the primaries.
    if (name.starts_with("srgb_")) result.is_linear = false;
    const bool has_curve = !has_any_of(name, {"lin"}) && name != "srgb" &&
                           has_any_of(name, {"srgb", "g18", "g22", "g24", "g26", "gamma", "pq", "hlg", "log", "acescc",
                                             "display", "transfer"});
    if (result.is_linear && has_curve)
        source.fail(
            fmt::format("its values have the curve of '{:.80}', and are not radiance. Save it as linear", typed));
    if (!space)
        source.fail(fmt::format(
            "its colour space, '{:.80}', is unknown. Save it with chromaticities, or as linear Rec. 709", typed));
    if (has_other_icc_profile(spec)) source.warn("its ICC profile is not applied, and is not sRGB's");
    if (!are_alike(*space, rec709)) result.to_rec709 = matrix_to_rec709(*space);
    return result;
}

}  // namespace airlight
