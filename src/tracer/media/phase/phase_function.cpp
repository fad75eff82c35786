#include "tracer/media/phase/phase_function.hpp"

#include "particles/phase_by_wavelength.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"
#include "tracer/media/phase/legendre_phase.hpp"
#include "tracer/media/phase/mie_phase.hpp"
#include "tracer/media/phase/rayleigh.hpp"
#include "tracer/media/phase/schlick.hpp"
#include "tracer/media/phase/tabulated_phase.hpp"

namespace airlight {
namespace {

std::unique_ptr<PhaseFunction> shape_of(const Phase& given, double wavelength_nm) {
    const Phase phase = phase_at_wavelength(given, wavelength_nm);
    switch (given.type) {
        case Phase::Type::rayleigh:
            return std::make_unique<Rayleigh>(phase.depolarisation);
        case Phase::Type::isotropic:
            return std::make_unique<HenyeyGreenstein>(0);
        case Phase::Type::henyey_greenstein:
            return std::make_unique<HenyeyGreenstein>(phase.g);
        case Phase::Type::cornette_shanks:
            return std::make_unique<CornetteShanks>(phase.g);
        case Phase::Type::double_henyey_greenstein:
            return std::make_unique<DoubleHenyeyGreenstein>(phase.g, phase.g2, phase.weight);
        case Phase::Type::table:
        case Phase::Type::formula:
            return std::make_unique<TabulatedPhase>(phase.table);
        case Phase::Type::legendre:
            return std::make_unique<LegendrePhase>(phase.coefficients);
        case Phase::Type::schlick:
            return std::make_unique<Schlick>(phase.k);
        case Phase::Type::mie:
            return std::make_unique<MiePhase>(phase.table, sphere_table(given.spheres, wavelength_nm).matrices);
    }
    return nullptr;
}

/// The peak ends where the density has fallen to a few times its mean.
double share_in_peak(const PhaseFunction& phase) {
    constexpr double foot_of_peak = 0.5;
    constexpr double step = 1.02;
    double share = 0;
    for (double angle = 1e-5; angle < 1 && phase.density(std::cos(angle)) > foot_of_peak; angle *= step)
        share += phase.density(std::cos(angle)) * 2 * pi * std::sin(angle) * angle * std::log(step);
    return std::min(share, 0.99);
}

}  // namespace

std::unique_ptr<PhaseFunction> make_phase_function(const Phase& phase, double wavelength_nm) {
    std::unique_ptr<PhaseFunction> function = shape_of(phase, wavelength_nm);
    function->peak = function->density(1);
    function->peak_share = share_in_peak(*function);
    return function;
}

}  // namespace airlight
