#include "realtime/sky_inputs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "particles/phase_by_wavelength.hpp"
#include "realtime/floats.hpp"
#include "realtime/gpu/buffer.hpp"
#include "realtime/three_wavelengths.hpp"
#include "realtime/uniform_layers.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

using shader::floats;

// As numbered in shaders/medium.glsl.
enum DensityType { density_exponential, density_tent, density_constant, density_table, density_layer };
enum PhaseType {
    phase_rayleigh,
    phase_lobes,
    phase_cornette_shanks,
    phase_table,
    phase_legendre,
    phase_schlick,
    phase_by_channel
};

/// Along a side of a three-dimensional texture, on the least device.
constexpr int widest_table = 2048;

Vec3 times(const Vec3& a, const Vec3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }

Vec3 not_negative(const Vec3& v) { return {std::max(v.x, 0.0), std::max(v.y, 0.0), std::max(v.z, 0.0)}; }

Curve by_cosine(const Curve& by_angle) {
    Curve curve;
    for (std::size_t i = by_angle.x.size(); i-- > 0;) {
        curve.x.push_back(std::cos(radians(by_angle.x[i])));
        curve.y.push_back(by_angle.y[i]);
    }
    return curve;
}

double area_under(const Curve& curve) {
    double area = 0;
    for (std::size_t i = 1; i < curve.x.size(); ++i)
        area += (curve.x[i] - curve.x[i - 1]) * (curve.y[i] + curve.y[i - 1]) / 2;
    return area;
}

}  // namespace

SkyInputs::SkyInputs(const Scene& scene, std::size_t from_channel, std::size_t sun_index, const EnvironmentParts& image,
                     Goal goal)
    : first_channel(from_channel),
      sun_number(sun_index),
      has_other_lights(sun_index == 0),
      is_high(draws_high(scene.realtime)),
      channels_(scene.spectrum),
      goal_(goal) {
    const std::vector<Vec3> weights = airlight::texel_weights(channels_);
    std::copy_n(&weights[first_channel], std::min(shader_channels, weights.size() - first_channel),
                texel_weights.begin());
    if (goal == Goal::spectral_picture) {
        const auto& [red, green, blue, unused] = colour_to_channels();
        texel_weights = {Vec3{red.x, green.x, blue.x}, {red.y, green.y, blue.y}, {red.z, green.z, blue.z}};
    }
    add_atmosphere(scene, is_high && goal != Goal::tables && !scene.render.max_order);
    fog_phase = shape_by_channel(scene.fog.phase);
    for (const Clouds* layer : marched_layers(scene)) cloud_phases.push_back(shape_by_channel(layer->phase));
    add_lighting(scene, image);
    const RealtimeSettings& settings = scene.realtime;
    const bool precomputed = settings.sky == RealtimeSettings::Sky::precomputed;
    if (precomputed) lighting.max_order = std::min(lighting.max_order, settings.orders);
    if (precomputed && settings.baked_sun == RealtimeSettings::BakedSun::fixed)
        lighting.fixed_sun = static_cast<float>(std::sin(radians(sun.elevation_deg)));
    is_directional = lighting.max_order > 1 && (precomputed || draws_high(settings));
}

std::vector<std::byte> SkyInputs::air_and_light() const {
    shader::Lighting anywhere = lighting;
    anywhere.fixed_sun = 0;
    anywhere.half_floats = 0;
    std::vector<std::byte> bytes;
    for (const auto part : {gpu::bytes_of(atmosphere), gpu::bytes_of(curve_points), gpu::bytes_of(anywhere)})
        gpu::append(bytes, part);
    return bytes;
}

Vec3 SkyInputs::values(const Spectrum& spectrum, Quantity quantity) const {
    std::vector<double> all = channel_values(spectrum, quantity, channels_);
    all.resize(first_channel + shader_channels);
    return {all[first_channel], all[first_channel + 1], all[first_channel + 2]};
}

Vec3 SkyInputs::material_values(const Spectrum& spectrum, Quantity quantity) const {
    return goal_ == Goal::spectral_picture && !is_zero(spectrum) ? channels_of(spectrum, quantity)
                                                                 : values(spectrum, quantity);
}

Vec3 SkyInputs::image_values(const Scene& scene, const Vec3& colour) const {
    const auto& [first, second, third] = texel_weights;
    return scene.environment.image_scale * Vec3{dot(first, colour), dot(second, colour), dot(third, colour)};
}

shader::Float3 SkyInputs::other_light(const Vec3& light, double scale) const {
    if (!has_other_lights) return {};
    return floats(scale * light.x / light_unit[0], scale * light.y / light_unit[1], scale * light.z / light_unit[2]);
}

void SkyInputs::add_atmosphere(const Scene& scene, bool cut_peaks) {
    const double height = scene.atmosphere.height_km;
    atmosphere.radius = shader::float_float(scene.planet.radius_km);
    atmosphere.height = static_cast<float>(height);
    atmosphere.top = static_cast<float>(height * (2 * scene.planet.radius_km + height));
    atmosphere.constituents[0].density.type = density_constant;  // empty space is one constituent that does nothing
    constituent_count = 0;
    for (const Constituent& one : scene.atmosphere.constituents) {
        add_constituent({values(one.scattering_per_km, Quantity::coefficient),
                         values(one.absorption_per_km, Quantity::coefficient), one.phase, one.density},
                        density_shape(one.density), cut_peaks);
    }
    constituent_count = std::max(constituent_count, 1);

    const int of_air = constituent_count;
    for (const Clouds* layer : layers_in_air(scene)) {
        const double top = layer->bottom_km + layer->thickness_km;
        const Vec3 extinction = values(layer->extinction_per_km, Quantity::coefficient);
        const Vec3 scattering = times(extinction, values(layer->albedo, Quantity::reflectance));
        add_constituent({scattering,
                         extinction - scattering,
                         layer->phase,
                         {.type = Density::Type::table, .table = {{layer->bottom_km, top}, {1, 1}}}},
                        {floats(layer->bottom_km, top), density_layer}, cut_peaks);
    }
    layer_count = constituent_count - of_air;
    directional_size = scene.realtime.directional_size;
    if (layer_count == 0) return;
    place_rows(atmosphere, constituent_count, layer_count, directional_size[1]);
    directional_size = {std::min(directional_size[0], widest_table / atmosphere.row_count), atmosphere.row_count};
}

/// One whose phase function depends on wavelength becomes one for each channel.
void SkyInputs::add_constituent(const Medium& medium, const shader::Shape& density, bool cut_peaks) {
    const bool is_split = depends_on_wavelength(medium.phase);
    for (std::size_t c = 0; c < (is_split ? shader_channels : 1); ++c) {
        if (constituent_count == std::ssize(atmosphere.constituents))
            throw Error(
                "the real-time path takes 64 constituents, and a phase function that depends on wavelength counts "
                "as three");
        const Vec3 own = is_split ? Vec3{c == 0 ? 1. : 0., c == 1 ? 1. : 0., c == 2 ? 1. : 0.} : Vec3{1, 1, 1};
        Phase phase = phase_in_channel(medium.phase, c);
        Vec3 scattering = times(own, medium.scattering_per_km);
        if (std::optional<ForwardPeak> peak = cut_peaks ? cut_peak(phase) : std::nullopt) {
            peak->density = medium.density;
            peak->scattering_per_km = peak->share * scattering;
            scattering = (1 - peak->share) * scattering;
            peaks.push_back(std::move(*peak));
        }
        atmosphere.constituents.at(constituent_count++) = {
            .scattering = shader::high_part(scattering),
            .absorption = shader::high_part(times(own, medium.absorption_per_km)),
            .density = density,
            .phase = phase_shape(phase)};
    }
}

Phase SkyInputs::phase_in_channel(const Phase& phase, std::size_t channel) const {
    const std::vector<double> wavelengths = wavelengths_of_channels(channels_);
    return phase_at_wavelength(phase, wavelengths[std::min(first_channel + channel, wavelengths.size() - 1)]);
}

/// Each channel's own shape is packed into three of the curve's points.
shader::Shape SkyInputs::shape_by_channel(const Phase& phase) {
    if (!depends_on_wavelength(phase)) return phase_shape(phase_in_channel(phase, 0));
    std::vector<shader::Shape> shapes;
    for (std::size_t c = 0; c < shader_channels; ++c) shapes.push_back(phase_shape(phase_in_channel(phase, c)));
    const shader::Shape all{.type = phase_by_channel, .first_point = static_cast<int>(curve_points.size())};
    for (const shader::Shape& one : shapes) {
        curve_points.push_back({one.numbers[0], one.numbers[1]});
        curve_points.push_back({one.numbers[2], static_cast<float>(one.type)});
        curve_points.push_back({static_cast<float>(one.first_point), static_cast<float>(one.point_count)});
    }
    return all;
}

/// The suns of an image come after the scene's own.
void SkyInputs::add_lighting(const Scene& scene, const EnvironmentParts& image) {
    const std::vector<Sun> suns = suns_of(scene);
    is_sun_of_image = sun_number >= suns.size();
    sun = is_sun_of_image ? image.suns.at(sun_number - suns.size()).sun : suns[sun_number];
    const Vec3 sunlight = is_sun_of_image
                              ? not_negative(image_values(scene, image.suns[sun_number - suns.size()].colour))
                              : values(sun.irradiance, Quantity::light);
    Vec3 environment;
    if (has_other_lights) {
        environment =
            values(scene.environment.radiance, Quantity::light) + not_negative(image_values(scene, image.level));
        for (const Vec3& colour : image.unevenness) unevenness.push_back(image_values(scene, colour));
    }
    const Vec3 sum = sunlight + environment;
    light_unit = {sum.x > 0 ? sum.x : 1, sum.y > 0 ? sum.y : 1, sum.z > 0 ? sum.z : 1};
    // A model that desaturates mixes the channels, which must then share one unit.
    if (uses_fog_model(scene.realtime)) light_unit.fill(*std::max_element(light_unit.begin(), light_unit.end()));

    lighting = {.sun = floats(sunlight.x / light_unit[0], sunlight.y / light_unit[1], sunlight.z / light_unit[2]),
                .sun_sine = static_cast<float>(std::sin(radians(sun.angular_diameter_deg) / 2)),
                .environment = other_light(environment),
                .limb_darkening = static_cast<float>(sun.limb_darkening),
                .ground_albedo = shader::high_part(values(scene.planet.albedo, Quantity::reflectance)),
                .multiple_scattering_factor = static_cast<float>(scene.realtime.multiple_scattering_factor),
                .max_order = scene.render.max_order.value_or(std::numeric_limits<int>::max()),
                .linear_diffuse = scene.realtime.multiple_scattering_filter == RealtimeSettings::Filter::linear ? 1 : 0,
                .sun_in_air = static_cast<float>(sun.volumetric_scale),
                .environment_in_air = static_cast<float>(scene.environment.volumetric_scale),
                .half_floats = scene.realtime.table_format == RealtimeSettings::Format::half ? 1 : 0};
}

shader::Shape SkyInputs::curve_shape(int type, const Curve& curve, double scale) {
    const shader::Shape shape{.type = type,
                              .first_point = static_cast<int>(curve_points.size()),
                              .point_count = static_cast<int>(curve.x.size())};
    for (std::size_t i = 0; i < curve.x.size(); ++i) {
        curve_points.push_back({static_cast<float>(curve.x[i]), static_cast<float>(scale * curve.y[i])});
    }
    return shape;
}

shader::Shape SkyInputs::density_shape(const Density& density) {
    switch (density.type) {
        case Density::Type::exponential:
            return {floats(density.scale_height_km), density_exponential};
        case Density::Type::tent:
            return {floats(density.center_km, density.half_width_km), density_tent};
        case Density::Type::table:
            return curve_shape(density_table, density.table, 1);
        case Density::Type::constant:
            break;
    }
    return {.type = density_constant};
}

shader::Shape SkyInputs::phase_shape(const Phase& phase) {
    switch (phase.type) {
        case Phase::Type::rayleigh:
            return {floats(phase.depolarisation), phase_rayleigh};
        case Phase::Type::henyey_greenstein:
            return {floats(phase.g, 0, 1), phase_lobes};
        case Phase::Type::double_henyey_greenstein:
            return {floats(phase.g, phase.g2, phase.weight), phase_lobes};
        case Phase::Type::cornette_shanks:
            return {floats(phase.g), phase_cornette_shanks};
        case Phase::Type::schlick:
            return {floats(phase.k), phase_schlick};
        case Phase::Type::table: {
            const Curve curve = by_cosine(phase.table);
            return curve_shape(phase_table, curve, 1 / (2 * pi * area_under(curve)));
        }
        case Phase::Type::legendre: {
            const Curve terms{std::vector<double>(phase.coefficients.size()), phase.coefficients};
            return curve_shape(phase_legendre, terms, 1 / (4 * pi * phase.coefficients.front()));
        }
        case Phase::Type::mie:  // these two have become tables
        case Phase::Type::formula:
        case Phase::Type::isotropic:
            break;
    }
    return {.type = phase_lobes};
}

}  // namespace airlight
