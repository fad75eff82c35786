#include "realtime/three_wavelengths.hpp"

#include <algorithm>
#include <cmath>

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
/// A light's value in a channel is its mean over about this far each way, so that no line of a lamp is missed.
constexpr double channel_width_nm = 30;
constexpr int bin_nm = 10;
constexpr std::size_t bin_count = (last_visible_nm - first_visible_nm) / bin_nm + 1;

/// Coloured surfaces count for this much of a direction of the sky. They settle what the sky leaves free.
const double surface_weight = std::atof(getenv("SW"));
/// A channel's error is taken as a share of its value, or of this much of the strongest channel if that is more.
const double least_channel = std::atof(getenv("LC"));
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

/// Channels are in units of a white light, so that the texels of an image need no change.
class Illuminant {
public:
    explicit Illuminant(const Spectrum& light) {
        std::array<double, 3> white{};
        for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) {
            const double power = spectral_value(light, Quantity::light, nm);
            Vec3& bin = colours_.at((nm - first_visible_nm + bin_nm / 2) / bin_nm);
            bin = bin + power * colour_of_wavelength(nm);
            for (std::size_t c = 0; c < 3; ++c) {
                const double weight = std::exp(-square((nm - drawn_nm.at(c)) / channel_width_nm));
                channels.at(c) += weight * power;
                white.at(c) += weight * smooth_light({1, 1, 1}, nm);
            }
        }
        for (std::size_t c = 0; c < 3; ++c) channels.at(c) /= white.at(c);
    }

    Example times(const Response& response) const {
        Example example{{channels[0] * response[bin_count], channels[1] * response[bin_count + 1],
                         channels[2] * response[bin_count + 2]}};
        for (std::size_t i = 0; i < bin_count; ++i) example.colour = example.colour + response[i] * colours_.at(i);
        return example;
    }

    std::array<double, 3> channels{};

private:
    std::array<Vec3, bin_count> colours_;
};

/// The examples of each kind, summed over the lights.
struct Examples {
    explicit Examples(const RoughSky& model) {
        for (const Vec3& colour : {Vec3{0.6, 0.15, 0.15}, Vec3{0.15, 0.6, 0.15}, Vec3{0.15, 0.15, 0.6}})
            albedos.push_back(model.response_of({.form = Spectrum::Form::rgb, .rgb = {{colour.x, colour.y, colour.z}}},
                                                Quantity::reflectance));
    }

    void add(const Spectrum& spectrum, const LikelySpectra& spectra) {
        if (is_zero(spectrum)) return;
        const Illuminant light(spectrum);
        const auto add_all = [&](std::vector<Example>& sums, const std::vector<Response>& responses) {
            sums.resize(std::max(sums.size(), responses.size()));
            for (std::size_t i = 0; i < responses.size(); ++i) sums[i] = sums[i] + light.times(responses[i]);
        };
        Response on_surface = spectra.sunlight / (2 * pi);
        for (const Response& radiance : spectra.sky) on_surface += radiance / static_cast<double>(spectra.sky.size());
        add_all(sky, spectra.sky);
        add_all(grey, {on_surface, spectra.sunlight / pi});
        add_all(clouds, spectra.sunlight_on_clouds);
        add_all(coloured, {on_surface * albedos[0], on_surface * albedos[1], on_surface * albedos[2]});
    }

    std::vector<Response> albedos;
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

Scene at_three_wavelengths(const Scene& spectral) {
    Scene scene = spectral;
    scene.spectrum.wavelengths_nm.assign(drawn_nm.begin(), drawn_nm.end());
    std::vector<Spectrum*> lights = {&scene.sun.irradiance, &scene.environment.radiance};
    for (LightSource& light : scene.lights)
        lights.insert(lights.end(), {&light.directional.irradiance, &light.intensity});
    for (Mesh& mesh : scene.meshes) lights.push_back(&mesh.material.emission);
    for (Spectrum* light : lights) {
        if (is_zero(*light)) continue;
        const std::array<double, 3> channels = Illuminant(*light).channels;
        *light = {.form = Spectrum::Form::table,
                  .value = 1,
                  .table = {scene.spectrum.wavelengths_nm, {channels.begin(), channels.end()}}};
    }
    return scene;
}

/// A lamp counts by its light at the viewer, on surfaces and in the air.
Transform colour_matrix(const Scene& spectral, const Vec3& eye, const Vec3& image_colour) {
    constexpr std::size_t most_lamps = 8;
    const RoughSky model(spectral, sampled_wavelengths());
    Examples examples(model);
    for (const Sun& sun : suns_of(spectral))
        examples.add(sun.irradiance, model.under_sun(eye, direction_from_angles(sun.elevation_deg, sun.azimuth_deg)));
    const Vec3 image = spectral.environment.image_scale * image_colour;
    for (const Spectrum& light :
         {spectral.environment.radiance, Spectrum{.form = Spectrum::Form::rgb, .rgb = {{image.x, image.y, image.z}}}}) {
        if (!is_zero(light)) examples.add(light, model.under_environment(eye));
    }

    const Response flat = model.response_of({.value = 1}, Quantity::reflectance);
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
    Examples white(model);
    white.add({.form = Spectrum::Form::rgb, .rgb = {{1, 1, 1}}}, {.sunlight = flat});
    MatrixFit fit;
    fit.add(white.coloured, 0.01 * surface_weight, 0);
    if (mean == 0) return fit.solve();
    fit.add(examples.sky, 1, mean);
    fit.add(examples.grey, std::atof(getenv("GW")), mean);
    fit.add(examples.clouds, 2, mean);
    fit.add(examples.coloured, surface_weight, mean);
    return fit.solve();
}

}  // namespace airlight
