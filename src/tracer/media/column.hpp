#pragma once

#include <vector>

#include "math/constants.hpp"
#include "tracer/media/air.hpp"

namespace airlight {

/// The integral of one density along a rising ray, as far as `reach` or the top of the atmosphere, by quadrature, in
/// metres.
class ColumnIntegral {
public:
    ColumnIntegral(const Air& air, const DensityProfile& density);

    double operator()(double altitude, double zenith_cosine, double reach = infinity) const;

private:
    Globe<double> globe_;
    const DensityProfile* density_;
    std::vector<double> knots_;       ///< Ascending altitudes, of which the last is the top
    std::vector<double> most_above_;  ///< The greatest density from each knot up
};

/// The chord of a ray that starts at an altitude with a zenith cosine.
inline Chord<double> rising_chord(const Globe<double>& globe, double altitude, double zenith_cosine) {
    const double excess = globe.excess_at(altitude);
    const double along = (globe.radius() + altitude) * zenith_cosine;
    return {excess, along, along * along - excess};
}

}  // namespace airlight
