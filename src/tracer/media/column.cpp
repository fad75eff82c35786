#include "tracer/media/column.hpp"

#include <algorithm>

#include "math/quadrature.hpp"

namespace airlight {

ColumnIntegral::ColumnIntegral(const Air& air, const DensityProfile& density) : globe_(air.globe), density_(&density) {
    knots_ = density.knots();
    // In an atmosphere that is deep for its planet, the ray's own curve away from the ground needs knots too.
    const double radius = globe_.radius();
    for (int i = 1; radius * std::pow(1.25, i) < radius + air.height; ++i) {
        knots_.push_back(radius * (std::pow(1.25, i) - 1));
    }
    std::erase_if(knots_, [&](double knot) { return knot <= 0 || knot >= air.height; });
    knots_.push_back(air.height);
    std::sort(knots_.begin(), knots_.end());

    most_above_.resize(knots_.size());
    double most = 0;
    for (std::size_t i = knots_.size(); i-- > 0;) most_above_[i] = most = std::max(most, density.at(knots_[i]));
}

double ColumnIntegral::operator()(double altitude, double zenith_cosine, double reach) const {
    const Chord<double> chord = rising_chord(globe_, altitude, zenith_cosine);
    const auto density = [&](double t) {
        return density_->at(globe_.altitude_at(chord.excess + t * (2 * chord.along + t)));
    };
    const double length = std::min(chord.exit(globe_.excess_at(knots_.back())), reach);
    double sum = 0;
    double from = 0;
    for (std::size_t i = std::upper_bound(knots_.begin(), knots_.end(), altitude) - knots_.begin(); i < knots_.size();
         ++i) {
        const double to = std::min(chord.exit(globe_.excess_at(knots_[i])), length);
        sum += gauss_legendre(density, from, to);
        if (most_above_[i] * (length - to) <= 1e-8 * sum) break;
        from = to;
    }
    return sum;
}

}  // namespace airlight
