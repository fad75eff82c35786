#pragma once

#include <valarray>
#include <vector>

#include "airlight/scene.hpp"
#include "math/vec3.hpp"
#include "spectrum/spectrum.hpp"

/// A rough sky at many wavelengths and in few directions. Only the shapes of its spectra matter.
namespace airlight {

/// A factor on a light, at each of some wavelengths.
using Sampled = std::valarray<double>;

Sampled sampled(const Spectrum& spectrum, Quantity quantity, const std::vector<double>& wavelengths_nm);

/// What the air and the ground make of a light, as seen from one place.
struct LikelySpectra {
    std::vector<Sampled> sky;  ///< Radiances, all round
    Sampled sunlight;          ///< The irradiance there
    std::vector<Sampled> sunlight_on_clouds;
};

class RoughSky {
public:
    RoughSky(const Scene& scene, std::vector<double> wavelengths_nm, Sampled albedo);

    /// For a sun of irradiance 1.
    LikelySpectra under_sun(const Vec3& eye, const Vec3& sun) const;

    /// For an environment of radiance 1.
    LikelySpectra under_environment(const Vec3& eye) const;

private:
    struct Medium {
        Sampled scattering;
        Sampled extinction;
        Curve phase;
        const Density& density;
    };

    struct Gathered {
        Sampled direct;     ///< Sunlight that has scattered or bounced once
        Sampled scattered;  ///< What a diffuse radiance of 1 would add
        Sampled escaped;    ///< The transmittance to space
    };

    Sampled sunlight_at(double radius, double sun_cosine) const;
    Gathered gather(double radius, double sun_cosine, double zenith, double azimuth, bool sunlit) const;
    LikelySpectra all_round(const Vec3& eye, const Vec3& sun, bool sunlit) const;

    const Scene& scene_;
    std::vector<double> wavelengths_nm_;
    Sampled albedo_;
    std::vector<Medium> media_;
};

}  // namespace airlight
