#pragma once

#include <vector>

#include "spectrum/bands.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// n − 1 by altitude, at one wavelength. It is tabulated finely, so that the optical radius n r can be inverted.
class Refractivity {
public:
    /// `amounts` has each constituent's refractivity. Throws an Error if the air would trap rays.
    Refractivity(const Scene& scene, std::span<const double> amounts);

    double at(double altitude) const;

    /// n r − R, which rises with altitude, and its inverse.
    double optical_altitude(double altitude) const { return altitude + at(altitude) * (globe.radius() + altitude); }
    double altitude_at(double optical_altitude) const;

    /// The angle through which a ray turns on its way up from an altitude, where it has this zenith cosine, to space.
    double bending(double altitude, double zenith_cosine) const;

    std::size_t bytes() const { return 4 * altitudes_.capacity() * sizeof(double); }

    Globe<double> globe;
    double top;

private:
    std::vector<double> altitudes_;
    std::vector<double> values_;
    std::vector<double> optical_altitudes_;
    /// Where a search of those starts, in steps that are even in the root of the rise from the first.
    std::vector<std::size_t> rows_by_optical_altitude_;
};

}  // namespace airlight
