#include "spectrum/colour.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "math/interpolation.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

constexpr double lumens_per_watt = 683;

/// The rows of the matrix from CIE XYZ to Rec. 709's primaries and D65 white.
constexpr Vec3 xyz_to_red{3.2409699, -1.5373832, -0.4986108};
constexpr Vec3 xyz_to_green{-0.9692436, 1.8759675, 0.0415551};
constexpr Vec3 xyz_to_blue{0.0556301, -0.2039770, 1.0569715};

/// A red, a green and a blue spectrum that sum to 1. They hand over about where the channels' responses cross.
Vec3 smooth_basis(double wavelength_nm) {
    constexpr double blue_to_green_nm = 490;
    constexpr double green_to_red_nm = 588;
    constexpr double width_nm = 7;
    const double past_blue = 1 / (1 + std::exp((blue_to_green_nm - wavelength_nm) / width_nm));
    const double past_green = 1 / (1 + std::exp((green_to_red_nm - wavelength_nm) / width_nm));
    return {past_green, past_blue - past_green, 1 - past_blue};
}

/// Finds the mixture of the basis that has a given colour.
class Uplift {
public:
    explicit Uplift(Vec3 (*colour_of)(const SpectralFunction&)) {
        const Vec3 red = colour_of([](double nm) { return smooth_basis(nm).x; });
        const Vec3 green = colour_of([](double nm) { return smooth_basis(nm).y; });
        const Vec3 blue = colour_of([](double nm) { return smooth_basis(nm).z; });
        const double scale = 1 / dot(red, cross(green, blue));  // Cramer's rule
        inverse_ = {scale * cross(green, blue), scale * cross(blue, red), scale * cross(red, green)};
    }

    double operator()(const Vec3& colour, double wavelength_nm) const {
        const Vec3 mixture{dot(inverse_[0], colour), dot(inverse_[1], colour), dot(inverse_[2], colour)};
        return dot(mixture, smooth_basis(wavelength_nm));
    }

private:
    std::array<Vec3, 3> inverse_;
};

}  // namespace

Vec3 colour_of_wavelength(int wavelength_nm) {
    const Vec3 xyz = lumens_per_watt * cie_observer(wavelength_nm);
    return {dot(xyz_to_red, xyz), dot(xyz_to_green, xyz), dot(xyz_to_blue, xyz)};
}

Vec3 light_colour(const SpectralFunction& power) {
    Vec3 sum;
    for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) sum = sum + power(nm) * colour_of_wavelength(nm);
    return sum;
}

Vec3 surface_colour(const SpectralFunction& reflectance) {
    const Curve& solar = builtin_table("solar");
    const auto sunlight = [&](double nm) { return interpolate(solar.x, solar.y, nm); };
    const Vec3 white = light_colour(sunlight);
    const Vec3 reflected = light_colour([&](double nm) { return reflectance(nm) * sunlight(nm); });
    return {reflected.x / white.x, reflected.y / white.y, reflected.z / white.z};
}

double flat_watts_per_lumen() {
    static const double level = [] {
        double lumens = 0;
        for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) lumens += lumens_per_watt * cie_observer(nm).y;
        return 1 / lumens;
    }();
    return level;
}

double unclamped_light(const Vec3& colour, double wavelength_nm) {
    static const Uplift uplift(light_colour);
    return uplift(colour, wavelength_nm);
}

double unclamped_reflectance(const Vec3& colour, double wavelength_nm) {
    static const Uplift uplift(surface_colour);
    return uplift(colour, wavelength_nm);
}

double smooth_light(const Vec3& colour, double wavelength_nm) {
    return std::max(unclamped_light(colour, wavelength_nm), 0.0);
}

double smooth_reflectance(const Vec3& colour, double wavelength_nm) {
    return std::clamp(unclamped_reflectance(colour, wavelength_nm), 0.0, 1.0);
}

}  // namespace airlight
