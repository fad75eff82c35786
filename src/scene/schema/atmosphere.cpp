#include "scene/schema/presets.hpp"
#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

constexpr std::size_t max_constituents = 64;

void declare_density(Keys& keys, Density& density) {
    using Type = Density::Type;
    keys.choice({"type", "The shape of the profile."}, density.type, {"exponential", "tent", "constant", "table"});
    keys.when(density.type == Type::exponential, "type is exponential", [&] {
        keys.number({"scale_height_km", "The density is exp(−altitude / this)."}, density.scale_height_km, 8,
                    length_range_km);
    });
    keys.when(density.type == Type::tent, "type is tent", [&] {
        keys.number({"center_km", "The altitude at which the density is 1."}, density.center_km, 25, {-1e9, 1e9});
        keys.number({"half_width_km", "How far from there it falls to 0."}, density.half_width_km, 15, length_range_km);
    });
    keys.when(density.type == Type::table, "type is table", [&] {
        keys.curve({{"altitudes_km", "The density is 0 below the first and above the last."}, {-1e9, 1e9}},
                   {{"values", "Densities, joined by lines."}, {0, 1e6}}, density.table);
    });
}

void declare_constituent(Keys& keys, Constituent& constituent) {
    keys.text({"name", "Lets `--set` pick it out."}, constituent.name, "");
    keys.spectrum({"scattering_per_km", "Where the density is 1."}, constituent.scattering_per_km, constant_spectrum(0),
                  coefficient_range_per_km);
    declare_per_metre(keys, "scattering_per_m", "scattering_per_km", constituent.scattering_per_km);
    keys.spectrum({"absorption_per_km", "Where the density is 1."}, constituent.absorption_per_km, constant_spectrum(0),
                  coefficient_range_per_km);
    declare_per_metre(keys, "absorption_per_m", "absorption_per_km", constituent.absorption_per_km);
    keys.spectrum({"refractivity", "n − 1 where the density is 1, for render.refraction."}, constituent.refractivity,
                  constant_spectrum(0), {0, 0.1});
    keys.table({"phase", "Where scattered light goes. It integrates to 1 over the sphere."},
               [&] { declare_phase(keys, constituent.phase, Phase::Type::rayleigh); });
    if (const auto spheres =
            declare_sphere_count(keys, constituent.phase,
                                 {"scattering_per_km", "scattering_per_m", "absorption_per_km", "absorption_per_m"})) {
        constituent.scattering_per_km = spheres->scattering_per_km;
        constituent.absorption_per_km = spheres->absorption_per_km;
    }
    keys.table({"density", "By altitude."}, [&] { declare_density(keys, constituent.density); });
}

}  // namespace

void declare_fog(Keys& keys, Fog& fog) {
    keys.spectrum({"extinction_per_km", "At base_m. 0 is no fog."}, fog.extinction_per_km, constant_spectrum(0),
                  coefficient_range_per_km);
    declare_per_metre(keys, "extinction_per_m", "extinction_per_km", fog.extinction_per_km);
    keys.spectrum({"albedo", "The share of that which is scattering."}, fog.albedo, constant_spectrum(0.9), unit_range);
    keys.choice({"shape", "Whether its heights are z, which is flat, or altitudes, which follow the planet's curve."},
                fog.shape, {"flat", "round"});
    keys.number({"base_m", "The extinction is times exp(−(height − base_m) / scale_height_m)."}, fog.base_m, 0,
                {-1e7, 1e7});
    keys.number({"scale_height_m", "Over this height, it thins by a factor of e."}, fog.scale_height_m, 30,
                {1e-3, 1e15});
    keys.number({"top_m", "The height at which the fog ends."}, fog.top_m, 200, {-1e7, 1e7});
    keys.number({"radius_km", "About the camera's x and y."}, fog.radius_km, 0.5, {1e-6, 1e4});
    keys.table({"phase", "Where scattered light goes."},
               [&] { declare_phase(keys, fog.phase, Phase::Type::henyey_greenstein); });
    if (const auto spheres =
            declare_sphere_count(keys, fog.phase, {"extinction_per_km", "extinction_per_m", "albedo"})) {
        fog.extinction_per_km = spheres->extinction_per_km;
        fog.albedo = spheres->albedo;
    }
}

void declare_atmosphere(Keys& keys, Atmosphere& atmosphere) {
    keys.word({"preset", "Gives the constituents, and may change other defaults."}, atmosphere.preset, preset_names());
    keys.number({"height_km", "The altitude of its top."}, atmosphere.height_km, 100, {1e-6, 1e9});
    keys.list({"constituent", "A gas or an aerosol. Any that are listed replace the preset's."},
              atmosphere.constituents, max_constituents,
              [&](Constituent& constituent, std::size_t) { declare_constituent(keys, constituent); });
    keys.shorthand([&] { declare_haze(keys, atmosphere); });
}

}  // namespace airlight
