#pragma once

#include <memory>
#include <string>
#include <vector>

#include "airlight/scene.hpp"
#include "spectrum/bands.hpp"
#include "tracer/media/density_profile.hpp"
#include "tracer/media/phase/spectral_phase.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// One constituent in the tracer's units. Coefficients are by band, where the density is 1.
struct Species {
    std::vector<Packet> sigma_s;
    std::vector<Packet> sigma_t;
    double least_sigma_t = 0;  ///< Over every wavelength in use
    double most_sigma_t = 0;
    bool scatters = false;
    std::unique_ptr<DensityProfile> density;
    SpectralPhase phase;
};

/// What the atmosphere is made of, and where. Constituents that neither scatter nor absorb are left out.
struct Air {
    Air(const Scene& scene, const Bands& bands);

    Globe<double> globe;
    double height;
    std::vector<Species> species;
};

/// Changes with all that the air is made from, for the names under which its tables are kept.
std::string air_fingerprint(const Scene& scene, const Bands& bands);

}  // namespace airlight
