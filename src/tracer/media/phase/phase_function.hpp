#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

#include "airlight/scene.hpp"
#include "math/random.hpp"
#include "math/sampling.hpp"

namespace airlight {

/// The other elements of a phase matrix, each over P₁₁, in the plane of scattering. They are all 0 for what depolarises
/// fully. P₂₁ is P₁₂, and P₄₃ is −P₃₄.
template <class T>
struct PhaseRatios {
    T p12{};
    T p22{};
    T p33{};
    T p34{};
    T p44{};
};

/// A density over directions that depends only on the cosine of their angle from an axis. For scattering, the axis is
/// the direction of travel, so a cosine of 1 is forward.
class PhaseFunction : public std::enable_shared_from_this<PhaseFunction> {
public:
    virtual ~PhaseFunction() = default;

    /// Per steradian. It integrates to 1 over the sphere.
    virtual double density(double cosine) const = 0;

    /// A cosine, drawn exactly in proportion to the density.
    virtual double sample(Random& random) const = 0;

    /// Several cosines, which together are drawn in proportion to the density.
    virtual void sample_stratified(Random& random, std::span<double> cosines) const {
        const double shift = random.uniform();
        for (std::size_t i = 0; i < cosines.size(); ++i) {
            random.prime((static_cast<double>(i) + shift) / static_cast<double>(cosines.size()));
            cosines[i] = std::clamp(sample(random), -1.0, 1.0);
        }
    }

    /// The mean of that cosine, exactly.
    virtual double mean_cosine() const = 0;

    virtual PhaseRatios<float> ratios(double /*cosine*/) const { return {}; }

    /// The memory that its tables take.
    virtual std::size_t bytes() const { return 0; }

    double density_about(const Vec3& axis, const Vec3& direction) const {
        return density(std::clamp(dot(axis, direction), -1.0, 1.0));
    }

    Vec3 sample_about(const Vec3& axis, Random& random) const {
        const double turn = random.uniform();
        const double cosine = std::clamp(sample(random), -1.0, 1.0);
        return direction_about(axis, cosine, std::sqrt(1 - cosine * cosine), turn);
    }

    /// As `make_phase_function` leaves them: the density straight ahead, and the share of the light in that peak.
    double peak = 0;
    double peak_share = 0;
};

std::unique_ptr<PhaseFunction> make_phase_function(const Phase& phase, double wavelength_nm = 550);

}  // namespace airlight
