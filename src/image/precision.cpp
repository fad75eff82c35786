#include "image/precision.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

namespace airlight {
namespace {

/// DWA transforms blocks of x^(1/2.2), or of a logarithm above 1, and moves each coefficient by a few times its level
/// over 100,000. This is how far a value moves for so many of those steps.
float dwa_change(float value, const Image& image, float steps) {
    const auto step = static_cast<float>(steps * header_number(image, "dwa_level", 45) / 1e5);
    const float size = std::abs(value);
    return size > 1 ? size * std::expm1(2.2F * step) : std::pow(std::pow(size, 1 / 2.2F) + step, 2.2F) - size;
}

/// Whether each channel needs no more than so many bits of mantissa, and has too many values for that to be chance.
bool fits_mantissas(const Image& image, std::array<unsigned, 3> bits) {
    constexpr std::size_t enough_values = 32;
    std::set<float> distinct;
    for (std::size_t i = 0; i < image.radiance.size(); ++i) {
        if ((std::bit_cast<std::uint32_t>(image.radiance[i]) & (0x7FFFFFU >> bits[i % 3])) != 0) return false;
        if (distinct.size() < enough_values && image.radiance[i] != std::floor(image.radiance[i]))
            distinct.insert(image.radiance[i]);
    }
    return distinct.size() == enough_values;
}

}  // namespace

void detect_precision(Image& image) {
    const std::string declared = header_text(image, "precision");
    if (image.channels.size() != 3 || (!declared.empty() && declared != "half")) return;
    if (fits_mantissas(image, {10, 10, 10})) image.metadata["precision"] = "half";
    if (fits_mantissas(image, {6, 6, 5})) image.metadata["precision"] = "r11g11b10";
}

void add_dwa_noise(Image& image) {
    constexpr float noise_steps = 4;
    constexpr float rounded_coefficients = 0x1p-7F;  // they are half floats
    for (std::size_t i = 0; i < image.error.size(); ++i)
        image.error[i] = std::hypot(image.error[i], dwa_change(image.radiance[i], image, noise_steps),
                                    rounded_coefficients * image.radiance[i]);
}

/// A GPU may cut digits off, so each format is allowed a whole unit in its last place. Formats with one exponent for a
/// pixel go by its brightest channel. So does any that a colour matrix has mixed, whose rows' sizes sum to
/// `colour_gain`.
void add_rounding(const Image& image, std::vector<float>& rounding) {
    constexpr float dwa_bias_steps = 3;
    const std::string precision = header_text(image, "precision");
    if (precision.empty()) return;
    rounding.resize(image.radiance.size());
    const std::size_t count = image.channels.size();
    const auto scale = static_cast<float>(header_number(image, "divided_by", 1));
    const auto gain = static_cast<float>(header_number(image, "colour_gain", 1));
    const std::map<std::string, std::array<float, 2>> shares_and_floors = {
        {"half", {0x1p-10F, 0x1p-24F}}, {"float24", {0x1p-15F, 0}},      {"r11g11b10", {0x1p-6F, 0x1p-20F}},
        {"rgbe", {0x1p-7F, 0}},         {"rgb9e5", {0x1p-8F, 0x1p-24F}}, {"blocks", {0x1p-5F, 0x1p-24F}},
        {"dwa", {0x1p-8F, 0x1p-24F}}};
    const auto found = shares_and_floors.find(precision);
    if (found == shares_and_floors.end()) return;
    const bool by_brightest = gain > 1 || precision.starts_with("rgb") || precision == "blocks";
    const bool has_coarser_blue = precision == "r11g11b10";
    const bool is_dwa = precision == "dwa";
    for (std::size_t i = 0; i < rounding.size(); ++i) {
        const float* pixel = &image.radiance[i - i % count];
        const float stored =
            scale * std::abs(by_brightest ? *std::max_element(pixel, pixel + count) : image.radiance[i]);
        float change = std::max(found->second[0] * stored, found->second[1]);
        if (has_coarser_blue && (i % count == 2 || gain > 1)) change *= 2;
        if (is_dwa) change += dwa_change(stored, image, dwa_bias_steps);
        rounding[i] += gain * change / scale;
    }
}

}  // namespace airlight
