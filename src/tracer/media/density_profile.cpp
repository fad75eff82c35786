#include "tracer/media/density_profile.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "math/interpolation.hpp"

namespace airlight {
namespace {

class Exponential final : public DensityProfile {
public:
    explicit Exponential(double scale_height) : falloff_(1 / scale_height) {
        // On to where a float can no longer hold the density.
        for (int i = 1; i <= 70; ++i) knots_.push_back(1.5 * i * scale_height);
    }

    double at(double altitude) const override { return std::exp(-altitude * falloff_); }

private:
    double falloff_;
};

class Tent final : public DensityProfile {
public:
    Tent(double centre, double half_width) : centre_(centre), slope_(1 / half_width) {
        knots_ = {centre - half_width, centre, centre + half_width};
    }

    double at(double altitude) const override { return std::max(0.0, 1 - std::abs(altitude - centre_) * slope_); }

private:
    double centre_;
    double slope_;
};

class Constant final : public DensityProfile {
public:
    double at(double /*altitude*/) const override { return 1; }
};

class Tabulated final : public DensityProfile {
public:
    explicit Tabulated(const Curve& by_km) : values_(by_km.y) {
        for (const double km : by_km.x) knots_.push_back(km * metres_per_km);
    }

    double at(double altitude) const override {
        return altitude < knots_.front() || altitude > knots_.back() ? 0 : interpolate(knots_, values_, altitude);
    }

private:
    std::vector<double> values_;
};

}  // namespace

DensityProfile::Bounds DensityProfile::bounds(double low, double high) const {
    Bounds result{std::min(at(low), at(high)), std::max(at(low), at(high))};
    for (auto knot = std::upper_bound(knots_.begin(), knots_.end(), low); knot != knots_.end() && *knot < high;
         ++knot) {
        result = {std::min(result.least, at(*knot)), std::max(result.most, at(*knot))};
    }
    return result;
}

std::unique_ptr<DensityProfile> make_density_profile(const Density& density) {
    switch (density.type) {
        case Density::Type::exponential:
            return std::make_unique<Exponential>(density.scale_height_km * metres_per_km);
        case Density::Type::tent:
            return std::make_unique<Tent>(density.center_km * metres_per_km, density.half_width_km * metres_per_km);
        case Density::Type::constant:
            return std::make_unique<Constant>();
        case Density::Type::table:
            return std::make_unique<Tabulated>(density.table);
    }
    return nullptr;
}

}  // namespace airlight
