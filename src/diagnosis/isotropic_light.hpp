#pragma once

#include <bitset>

#include "diagnosis/shell.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// Hillaire's (2020) estimate of diffuse light, for each unit of sunlight.
class IsotropicLight {
public:
    /// Of the sun's zenith cosine, from −1 to 1.
    static constexpr std::size_t columns = 57;
    using Columns = std::bitset<columns>;
    /// Those that a camera so far from the planet's centre, in km, may see.
    static Columns columns_seen(const Shell& shell, const Vec3& from_centre, double width, const Vec3& sun);

    /// Only the wanted columns are filled.
    IsotropicLight(const Shell& shell, Columns wanted, const Gathering& how);

    struct Radiance {
        Packet from_air;
        Packet from_ground;
    };
    struct Places {
        TablePlaces across;
        TablePlaces up;
    };
    static Places places_of(const Packet& height, const Packet& mu_sun) { return {place_of(mu_sun), {height, rows}}; }
    /// The mean over the sphere.
    Radiance in_air(const Places& places, int i) const {
        return {fourth_power(places.up.in(from_air_.data(), columns, places.across, i)),
                fourth_power(places.up.in(from_ground_.data(), columns, places.across, i))};
    }

    /// The sky's irradiance.
    Packet on_ground(float mu_sun) const { return fourth_power(place_of(mu_sun).in(on_ground_.data(), 0)); }

private:
    static constexpr std::size_t rows = 9;

    static Packet fourth_power(const Packet& root) { return (root * root) * (root * root); }
    static TablePlaces place_of(const Packet& mu_sun) { return {0.5F + 0.5F * mu_sun, columns}; }
    void fill_row(const Shell& shell, std::size_t row, const std::vector<std::size_t>& wanted, const Gathering& how);

    /// All hold fourth roots, which follow dusk smoothly.
    std::vector<Packet> from_air_ = std::vector<Packet>(rows * columns);
    std::vector<Packet> from_ground_ = std::vector<Packet>(rows * columns);
    std::vector<Packet> on_ground_ = std::vector<Packet>(columns);
};

}  // namespace airlight
