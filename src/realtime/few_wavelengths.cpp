#include "realtime/few_wavelengths.hpp"

#include <algorithm>
#include <cmath>
#include <valarray>

#include "math/least_squares.hpp"
#include "math/random.hpp"
#include "scene/contents.hpp"
#include "spectrum/colour.hpp"
#include "spectrum/spectrum.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

constexpr int training_spectra = 64;
/// The greatest optical depth of one constituent in those, at the wavelength of the few where it is greatest.
constexpr double deepest_trained = 5;

/// At each whole nanometre.
using Sampled = std::valarray<double>;

Sampled sampled(const Spectrum& spectrum, Quantity quantity) {
    Sampled values(last_visible_nm - first_visible_nm + 1);
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = spectral_value(spectrum, quantity, first_visible_nm + static_cast<double>(i));
    return values;
}

std::vector<Spectrum*> lights_of(Scene& scene) {
    std::vector<Spectrum*> lights = {&scene.sun.irradiance, &scene.environment.radiance};
    for (LightSource& light : scene.lights)
        lights.insert(lights.end(), {&light.directional.irradiance, &light.intensity});
    for (Mesh& mesh : scene.meshes) lights.push_back(&mesh.material.emission);
    std::erase_if(lights, [](const Spectrum* light) { return is_zero(*light); });
    return lights;
}

template <std::size_t Count>
std::vector<Vec3> fitted_colours(Scene scene, const std::array<int, Count>& wavelengths) {
    const auto at_few = [&](const Sampled& values) {
        std::array<double, Count> few{};
        for (std::size_t i = 0; i < Count; ++i) few[i] = values[wavelengths[i] - first_visible_nm];
        return few;
    };
    std::vector<Sampled> lights;
    for (const Spectrum* light : lights_of(scene)) {
        if (lights.size() < 8) lights.push_back(sampled(*light, Quantity::light));
    }
    if (lights.empty()) lights.push_back(sampled({.value = 1}, Quantity::light));
    std::vector<Sampled> scatterers = {sampled(scene.planet.albedo, Quantity::reflectance),
                                       sampled({.value = 1}, Quantity::reflectance)};
    std::vector<Sampled> dimmers;
    for (const Constituent& one : scene.atmosphere.constituents) {
        scatterers.push_back(sampled(one.scattering_per_km, Quantity::coefficient));
        const Sampled extinction = scatterers.back() + sampled(one.absorption_per_km, Quantity::coefficient);
        const std::array<double, Count> few = at_few(extinction);
        if (const double most = *std::max_element(few.begin(), few.end()); most > 0)
            dimmers.emplace_back(extinction / most);
    }

    LeastSquares<Count, Vec3> fit;
    Random random(0);
    for (int i = 0; i < training_spectra; ++i) {
        Sampled light = lights[i % lights.size()] * scatterers[i / lights.size() % scatterers.size()];
        for (const Sampled& dimmer : dimmers)
            light *= std::exp(dimmer * (-deepest_trained * std::pow(random.uniform(), 3)));
        const Vec3 colour =
            light_colour([&](double nm) { return light[static_cast<std::size_t>(nm) - first_visible_nm]; });
        if (length(colour) > 0) fit.add(at_few(light), colour, 1 / dot(colour, colour));
    }
    const std::array<Vec3, Count> colours = fit.solve();
    return {colours.begin(), colours.end()};
}

}  // namespace

bool FewWavelengths::wanted_by(const Scene& scene) {
    return is_spectral(scene.spectrum) && scene.realtime.colour != RealtimeSettings::Colour::rgb &&
           !uses_fog_model(scene.realtime) && !is_simple_sky(scene.realtime);
}

/// A light's numbers mean lux in a spectral scene, and watts in one that lists its wavelengths.
FewWavelengths::FewWavelengths(const Scene& spectral) : scene(spectral) {
    std::vector<double>& listed = scene.spectrum.wavelengths_nm;
    const auto take = [&](const auto& wavelengths) {
        colours = fitted_colours(spectral, wavelengths);
        listed.assign(wavelengths.begin(), wavelengths.end());
    };
    const RealtimeSettings& settings = spectral.realtime;
    settings.colour == RealtimeSettings::Colour::four_wavelengths ? take(settings.wavelengths_nm)
                                                                  : take(settings.three_wavelengths_nm);
    for (Spectrum* light : lights_of(scene)) {
        Curve table{listed};
        for (const double nm : listed) table.y.push_back(spectral_value(*light, Quantity::light, nm));
        *light = {.form = Spectrum::Form::table, .value = 1, .table = table};
    }
    scene.environment.image_scale *= flat_watts_per_lumen();
}

}  // namespace airlight
