#include "realtime/table_list.hpp"

#include <cmath>
#include <cstring>

namespace airlight {
namespace {

constexpr Encoding linear_encoding{1.0 / 32768, 1};
constexpr Encoding root_encoding{1.0 / 32, 2};
constexpr Encoding fourth_root_encoding{1.0 / 32, 4};
constexpr Encoding log_encoding{1.0 / 32, 0};

double stored_value(const std::string& bytes, std::size_t index, bool half) {
    float single = 0;
    std::uint16_t bits = 0;
    std::memcpy(half ? static_cast<void*>(&bits) : &single, &bytes[index * (half ? 2 : 4)], half ? 2 : 4);
    if (!half) return single;
    const int exponent = bits / 1024 % 32;
    return (bits < 0x8000 ? 1 : -1) * std::ldexp(bits % 1024 + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
}

}  // namespace

std::vector<BakedTable> tables_of(const Frame& frame) {
    Pipeline& p = frame.pipeline;
    const RealtimeSettings& settings = frame.settings;
    const bool precomputed = settings.sky == RealtimeSettings::Sky::precomputed;
    constexpr const char* radiance = "radiance / light_unit";
    std::vector<BakedTable> tables = {{"transmittance", &p.transmittance, linear_encoding, "1",
                                       "x: distance to the top; y: distance to the horizon", "transmittance.glsl"}};
    if (is_simple_sky(settings)) return tables;
    tables.push_back({"ground_light", &p.ground_light, fourth_root_encoding, "irradiance / light_unit",
                      "x: the sun's zenith cosine, from -1 to 1", "march.glsl"});
    if (precomputed) {
        tables.push_back({"scattering", &p.scattering, fourth_root_encoding, "radiance / light_unit / opacity",
                          "x: zenith angle, in two halves; y: 8 altitudes, each a run of sun angles; z: azimuth; "
                          "alpha: the peak about the sun",
                          "precomputed.glsl"});
    } else if (frame.sky.is_directional) {
        tables.push_back({"directional", &p.directional, log_encoding, radiance,
                          "x: altitudes, each a run of sun angles; y: zenith angle; z: azimuth",
                          "directional_light.glsl"});
    } else {
        const bool linear = settings.multiple_scattering_filter == RealtimeSettings::Filter::linear;
        tables.push_back({"multiple_scattering", &p.multiple_scattering,
                          linear ? linear_encoding : fourth_root_encoding, radiance,
                          "x: the sun's zenith cosine, from -1 to 1; y: altitude", "march.glsl"});
    }
    if (frame.viewpoint.march_share == 1) return tables;
    constexpr const char* by_direction =
        "x: the sine of half the azimuth from the sun; y: the sky's half and then the ground's, from the horizon";
    constexpr const char* by_frustum = "x, y: the image; z, if any: the root of the distance";
    tables.push_back({"sky_view", &p.sky_view_radiance, root_encoding, radiance, by_direction, "sky_view.glsl"});
    tables.push_back(
        {"sky_view_depth", &p.sky_view_depth, root_encoding, "optical depth", by_direction, "sky_view.glsl"});
    if (precomputed) {
        tables.push_back({"ground_view", &p.ground_view, root_encoding, radiance, "as the sky view's second half",
                          "ground_view.comp"});
        tables.push_back({"aerial_source", &p.slice_source, root_encoding, radiance, by_frustum, "aerial_slice.comp"});
        tables.push_back(
            {"aerial_extinction", &p.slice_extinction, root_encoding, "1 / km", by_frustum, "aerial_slice.comp"});
    } else {
        tables.push_back(
            {"aerial_perspective", &p.aerial_radiance, root_encoding, radiance, by_frustum, "aerial_perspective.glsl"});
        tables.push_back(
            {"aerial_depth", &p.aerial_depth, root_encoding, "optical depth", by_frustum, "aerial_perspective.glsl"});
    }
    return tables;
}

Image decoded_table(const Frame& frame, const BakedTable& table) {
    const std::string bytes = table.texture->download(frame.pipeline.commands);
    const auto [width, height, slices] = table.texture->size();
    const int across = std::clamp(static_cast<int>(std::sqrt(1.0 * slices * height / width)), 1, slices);
    Image image = Image::blank(width * across, height * ((slices + across - 1) / across), {"R", "G", "B"});
    const auto [scale, power] = table.encoding;
    for (int texel = 0; texel < width * height * slices; ++texel) {
        const int slice = texel / (width * height);
        for (std::size_t c = 0; c < 3; ++c) {
            const double stored = stored_value(bytes, 4UL * texel + c, table.texture->is_half());
            image.radiance[image.index(slice % across * width + texel % width,
                                       slice / across * height + texel / width % height, c)] =
                static_cast<float>(power == 0 ? std::exp2(stored) * scale : std::pow(stored * scale, power));
        }
    }
    image.metadata = {{"unit", table.unit}, {"mapping", table.mapping}};
    return image;
}

}  // namespace airlight
