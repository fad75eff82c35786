#pragma once

#include <memory>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

/// A constituent's density by altitude in metres.
class DensityProfile {
public:
    virtual ~DensityProfile() = default;

    virtual double at(double altitude) const = 0;

    /// Ascending altitudes between which the profile is monotonic, and smooth enough for five-point quadrature.
    const std::vector<double>& knots() const { return knots_; }

    struct Bounds {
        double least;
        double most;
    };
    Bounds bounds(double low, double high) const;

protected:
    std::vector<double> knots_;
};

std::unique_ptr<DensityProfile> make_density_profile(const Density& density);

}  // namespace airlight
