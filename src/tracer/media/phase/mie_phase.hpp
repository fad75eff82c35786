#pragma once

#include "particles/mie.hpp"
#include "tracer/media/phase/tabulated_phase.hpp"

namespace airlight {

/// Spheres at one wavelength: their table, and their phase matrix at each of its angles.
class MiePhase final : public TabulatedPhase {
public:
    MiePhase(const Curve& by_angle, const std::vector<SphereMatrix>& matrices)
        : TabulatedPhase(by_angle), matrices_(matrices.rbegin(), matrices.rend()) {}

    PhaseRatios<float> ratios(double cosine) const override {
        const std::size_t i = cosines_.interval_of(cosine);
        const double share = cosines_.share_in(i, cosine);
        const auto at = [&](double SphereMatrix::*element) {
            return std::lerp(matrices_[i].*element, matrices_[i + 1].*element, share);
        };
        const double scale = 1 / std::max(at(&SphereMatrix::p11), 1e-300);
        const auto p33 = static_cast<float>(scale * at(&SphereMatrix::p33));
        return {static_cast<float>(scale * at(&SphereMatrix::p12)), 1, p33,
                static_cast<float>(scale * at(&SphereMatrix::p34)), p33};
    }

    std::size_t bytes() const override { return TabulatedPhase::bytes() + matrices_.size() * sizeof(SphereMatrix); }

private:
    std::vector<SphereMatrix> matrices_;
};

}  // namespace airlight
