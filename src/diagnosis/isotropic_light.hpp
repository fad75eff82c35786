#pragma once

#include "diagnosis/shell.hpp"

namespace airlight {

/// Hillaire's (2020) estimate of diffuse light, for each unit of sunlight, over a range of the sun's zenith cosine.
class IsotropicLight {
public:
    IsotropicLight(const Shell& shell, double lowest_sun, double highest_sun);

    /// The mean radiance over the sphere.
    Packet in_air(double height, double mu_sun) const {
        const Between across = place_of(mu_sun);
        const Between up(height, rows);
        const Packet* row = &in_air_[up.low * columns_];
        return fourth_power(mix(across.in(row), across.in(row + columns_), up.share));
    }

    /// The sky's irradiance.
    Packet on_ground(double mu_sun) const { return fourth_power(place_of(mu_sun).in(on_ground_.data())); }

private:
    static constexpr std::size_t rows = 12;

    static Packet fourth_power(const Packet& root) { return (root * root) * (root * root); }
    Between place_of(double mu_sun) const { return {(mu_sun - lowest_sun_) * per_range_, columns_}; }
    void fill_row(const Shell& shell, std::size_t row);

    double lowest_sun_;
    double per_range_;
    std::size_t columns_;
    /// Both hold fourth roots, which follow dusk smoothly.
    std::vector<Packet> in_air_;
    std::vector<Packet> on_ground_;
};

}  // namespace airlight
