#include "realtime/three_wavelengths.hpp"

#include <algorithm>
#include <cmath>

#include "math/box.hpp"
#include "math/least_squares.hpp"
#include "realtime/likely_spectra.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "spectrum/colour.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

/// A search over the Earth's skies, clear and hazy, from noon to dusk, finds that these leave the least error.
constexpr std::array<double, 3> drawn_nm = {450, 540, 613};
constexpr int bin_nm = 10;
constexpr std::size_t bin_count = (last_visible_nm - first_visible_nm) / bin_nm + 1;

/// Coloured surfaces count for this much of a direction of the sky. They settle what the sky leaves free.
constexpr double surface_weight = 0.05;
/// Grey ones, and the sun, count for this much.
constexpr double grey_weight = 0.3;
/// A channel's error is taken as a share of its value, or of this much of the strongest channel if that is more.
constexpr double least_channel = 0.1;
/// A direction counts for less if it is darker than this share of the mean.
constexpr double least_brightness = 0.01;

/// One spectrum, as it is drawn and as it truly looks.
struct Example {
    Vec3 drawn;
    Vec3 colour;

    friend Example operator+(const Example& a, const Example& b) { return {a.drawn + b.drawn, a.colour + b.colour}; }
    double brightness() const { return std::max({colour.x, colour.y, colour.z, 0.0}); }
};

/// The middle of each bin, and then the three.
std::vector<double> sampled_wavelengths() {
    std::vector<double> all(bin_count);
    for (std::size_t i = 0; i < bin_count; ++i) all[i] = first_visible_nm + bin_nm * static_cast<double>(i);
    all.insert(all.end(), drawn_nm.begin(), drawn_nm.end());
    return all;
}

/// The spectra that the air makes are near to parabolas in 1 / λ², so this takes the one through three values, and
/// gives its colour as a surface.
Transform colours_of_smooth_spectra() {
    const auto colour_of = [](std::size_t own) {
        return surface_colour([&](double nm) {
            double value = 1;
            for (const double other : drawn_nm) {
                if (other != drawn_nm.at(own))
                    value *= (square(other / nm) - 1) / (square(other / drawn_nm.at(own)) - 1);
            }
            return value;
        });
    };
    return {colour_of(0), colour_of(1), colour_of(2)};
}

Spectrum of_colour(const Vec3& colour) {
    return {.form = Spectrum::Form::rgb, .rgb = {{colour.x, colour.y, colour.z}}};
}

Spectrum as_table(const Vec3& channels) {
    return {.form = Spectrum::Form::table,
            .value = 1,
            .table = {{drawn_nm.begin(), drawn_nm.end()}, {channels.x, channels.y, channels.z}}};
}

Sampled albedo_of(const Spectrum& spectrum) {
    Sampled albedo = sampled(spectrum, Quantity::reflectance, sampled_wavelengths());
    const Vec3 channels = channels_of(spectrum, Quantity::reflectance);
    albedo[std::slice(bin_count, 3, 1)] = Sampled{channels.x, channels.y, channels.z};
    return albedo;
}

class Illuminant {
public:
    explicit Illuminant(const Spectrum& light) : channels_(channels_of(light, Quantity::light)) {
        for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) {
            Vec3& bin = colours_.at((nm - first_visible_nm + bin_nm / 2) / bin_nm);
            bin = bin + spectral_value(light, Quantity::light, nm) * colour_of_wavelength(nm);
        }
    }

    Example times(const Sampled& response) const {
        Example example{{channels_.x * response[bin_count], channels_.y * response[bin_count + 1],
                         channels_.z * response[bin_count + 2]}};
        for (std::size_t i = 0; i < bin_count; ++i) example.colour = example.colour + response[i] * colours_.at(i);
        return example;
    }

private:
    Vec3 channels_;
    std::array<Vec3, bin_count> colours_;
};

/// The examples of each kind, summed over the lights.
struct Examples {
    void add(const Spectrum& spectrum, const LikelySpectra& spectra) {
        static const std::array albedos = {albedo_of(of_colour({0.6, 0.15, 0.15})),
                                           albedo_of(of_colour({0.15, 0.6, 0.15})),
                                           albedo_of(of_colour({0.15, 0.15, 0.6}))};
        if (is_zero(spectrum)) return;
        const Illuminant light(spectrum);
        const auto add_all = [&](std::vector<Example>& sums, const std::vector<Sampled>& responses) {
            sums.resize(std::max(sums.size(), responses.size()));
            for (std::size_t i = 0; i < responses.size(); ++i) sums[i] = sums[i] + light.times(responses[i]);
        };
        Sampled on_surface = spectra.sunlight / (2 * pi);
        for (const Sampled& radiance : spectra.sky) on_surface += radiance / static_cast<double>(spectra.sky.size());
        add_all(sky, spectra.sky);
        add_all(grey, {on_surface, spectra.sunlight / pi});
        add_all(clouds, spectra.sunlight_on_clouds);
        add_all(coloured, {on_surface * albedos[0], on_surface * albedos[1], on_surface * albedos[2]});
    }

    std::vector<Example> sky;
    std::vector<Example> grey;
    std::vector<Example> clouds;
    std::vector<Example> coloured;
};

/// Each of red, green and blue has its own weights.
class MatrixFit {
public:
    void add(const std::vector<Example>& examples, double weight, double mean_brightness) {
        for (const Example& one : examples) {
            const std::array colour = {one.colour.x, one.colour.y, one.colour.z};
            for (std::size_t c = 0; c < 3; ++c) {
                const double scale = std::max(
                    {std::abs(colour.at(c)), least_channel * one.brightness(), least_brightness * mean_brightness});
                rows_.at(c).add({one.drawn.x, one.drawn.y, one.drawn.z}, colour.at(c), square(weight / scale));
            }
        }
    }

    Transform solve() const {
        const std::array red = rows_[0].solve();
        const std::array green = rows_[1].solve();
        const std::array blue = rows_[2].solve();
        return {{red[0], green[0], blue[0]}, {red[1], green[1], blue[1]}, {red[2], green[2], blue[2]}};
    }

private:
    std::array<LeastSquares<3, double>, 3> rows_;
};

}  // namespace

bool draws_three_wavelengths(const Scene& scene) {
    return is_spectral(scene.spectrum) && scene.realtime.colour != RealtimeSettings::Colour::rgb &&
           !uses_fog_model(scene.realtime) && !is_simple_sky(scene.realtime);
}

const Transform& colour_to_channels() {
    static const Transform matrix = colours_of_smooth_spectra().inverse();
    return matrix;
}

Vec3 channels_of(const Spectrum& spectrum, Quantity quantity) {
    const auto value = [&](double nm) { return spectral_value(spectrum, quantity, nm); };
    const bool is_light = quantity == Quantity::light;
    const Vec3 channels = colour_to_channels().vector(spectrum.form == Spectrum::Form::rgb
                                                          ? to_vec3(spectrum.rgb.value())
                                                          : (is_light ? light_colour(value) : surface_colour(value)));
    const double most = is_light ? infinity : 1;
    return Box{{}, {most, most, most}}.nearest(channels);
}

Scene at_three_wavelengths(const Scene& spectral) {
    Scene scene = spectral;
    scene.spectrum.wavelengths_nm.assign(drawn_nm.begin(), drawn_nm.end());
    const auto convert = [](Spectrum& spectrum, Quantity quantity) {
        if (!is_zero(spectrum)) spectrum = as_table(channels_of(spectrum, quantity));
    };
    convert(scene.sun.irradiance, Quantity::light);
    convert(scene.environment.radiance, Quantity::light);
    for (LightSource& light : scene.lights) {
        convert(light.directional.irradiance, Quantity::light);
        convert(light.intensity, Quantity::light);
    }
    convert(scene.planet.albedo, Quantity::reflectance);
    convert(scene.fog.albedo, Quantity::reflectance);
    for (Clouds* layer : all_cloud_layers(scene)) convert(layer->albedo, Quantity::reflectance);
    return scene;
}

/// A lamp counts by its light at the viewer, on surfaces and in the air.
Transform colour_matrix(const Scene& spectral, const Vec3& eye, const Vec3& image_colour) {
    constexpr std::size_t most_lamps = 8;
    const RoughSky model(spectral, sampled_wavelengths(), albedo_of(spectral.planet.albedo));
    Examples examples;
    for (const Sun& sun : suns_of(spectral))
        examples.add(sun.irradiance, model.under_sun(eye, direction_from_angles(sun.elevation_deg, sun.azimuth_deg)));
    const Vec3 image = spectral.environment.image_scale * image_colour;
    for (const Spectrum& light : {spectral.environment.radiance, of_colour(image)}) {
        if (!is_zero(light)) examples.add(light, model.under_environment(eye));
    }

    const Sampled flat(1.0, bin_count + 3);
    std::vector<std::pair<double, const Spectrum*>> lamps;
    for (const LightSource& light : spectral.lights) {
        if (light.type != LightSource::Type::directional && !is_zero(light.intensity))
            lamps.emplace_back(1 + square(length(to_vec3(light.position_m) - eye)), &light.intensity);
    }
    std::ranges::stable_sort(lamps, {}, [](const auto& lamp) { return lamp.first; });
    lamps.resize(std::min(lamps.size(), most_lamps));
    for (const auto& [distance_squared, intensity] : lamps)
        examples.add(*intensity, {.sunlight = flat / distance_squared});

    // Where nothing else shines, as at night among glowing meshes, a faint white light decides.
    const double mean = examples.grey.empty() ? 0 : examples.grey.front().brightness();
    Examples white;
    white.add(of_colour({1, 1, 1}), {.sunlight = flat});
    MatrixFit fit;
    fit.add(white.coloured, 0.01 * surface_weight, 0);
    if (mean == 0) return fit.solve();
    fit.add(examples.sky, 1, mean);
    fit.add(examples.grey, grey_weight, mean);
    fit.add(examples.clouds, 2, mean);
    fit.add(examples.coloured, surface_weight, mean);
    return fit.solve();
}

}  // namespace airlight
