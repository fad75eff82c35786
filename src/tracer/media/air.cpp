#include "tracer/media/air.hpp"

#include "math/constants.hpp"

namespace airlight {

Air::Air(const Scene& scene, const Bands& bands)
    : globe(scene.planet.radius_km * metres_per_km), height(scene.atmosphere.height_km * metres_per_km) {
    for (const Constituent& constituent : scene.atmosphere.constituents) {
        Species one{.sigma_s = bands.tabulate(constituent.scattering_per_km, Quantity::coefficient, 1 / metres_per_km),
                    .sigma_t = bands.tabulate(constituent.absorption_per_km, Quantity::coefficient, 1 / metres_per_km),
                    .least_sigma_t = infinity,
                    .density = make_density_profile(constituent.density),
                    .phase = SpectralPhase(constituent.phase, bands)};
        for (const Band& band : bands.all()) {
            const Packet sigma_t = one.sigma_t[band.index] += one.sigma_s[band.index];
            one.scatters = one.scatters || !one.sigma_s[band.index].is_zero();
            for (int lane = 0; lane < band.lane_count; ++lane) {
                one.least_sigma_t = std::min<double>(one.least_sigma_t, sigma_t[lane]);
                one.most_sigma_t = std::max<double>(one.most_sigma_t, sigma_t[lane]);
            }
        }
        if (one.most_sigma_t > 0) species.push_back(std::move(one));
    }
}

std::string air_fingerprint(const Scene& scene, const Bands& bands) {
    return to_toml({.spectrum = bands.channels(), .planet = {scene.planet.radius_km}, .atmosphere = scene.atmosphere});
}

}  // namespace airlight
