#pragma once

#include "airlight/scene.hpp"
#include "particles/mie.hpp"

/// Mie's theory, summed over a distribution of sizes. What takes long is kept, in memory and between runs.
namespace airlight {

/// The value at a wavelength of something that is no coefficient, such as g. Three values are joined by lines.
double property_at(const Spectrum& spectrum, double wavelength_nm);

/// Of one sphere's shadow.
double mean_area_um2(const Spheres& spheres);

/// These throw an Error if the spheres are too large for the wavelength, or scatter nothing.
Efficiencies mean_efficiencies(const Spheres& spheres, double wavelength_nm);

struct SphereTable {
    std::vector<double> angles_deg;  ///< Close enough for straight lines to join them
    std::vector<SphereMatrix> matrices;
};
SphereTable sphere_table(const Spheres& spheres, double wavelength_nm);

}  // namespace airlight
