#include "tracer/walk/phase_tables.hpp"

#include <numeric>

#include "math/quadrature.hpp"

namespace airlight {
namespace {

double versine_at(double cell) {
    const double s = square(cell / phase_cells);
    return 2 * s * s / (s * s + square(1 - s));
}

}  // namespace

std::uint32_t PhaseTables::add(const PhaseFunction& phase) {
    std::vector<double> masses;
    for (std::uint32_t cell = 0; cell < phase_cells; ++cell)
        masses.push_back(gauss_legendre([&](double versine) { return phase.density(1 - versine); }, versine_at(cell),
                                        versine_at(cell + 1)));
    const double total = std::reduce(masses.begin(), masses.end());
    std::vector<double> forward;
    std::vector<double> backward;
    for (std::uint32_t cell = 0; cell < phase_cells; ++cell) {
        const double mass = masses[cell] / total;
        densities_.push_back(static_cast<float>(mass / (2 * pi * (versine_at(cell + 1) - versine_at(cell)))));
        forward.push_back(mass * (2 - versine_at(cell + 0.5)));
        backward.push_back(mass * versine_at(cell + 0.5));
    }
    mean_cosines_.push_back(static_cast<float>(1 - std::reduce(backward.begin(), backward.end())));
    add_aliases(std::move(forward));
    add_aliases(std::move(backward));
    return count() - 1;
}

/// Each entry has the chance of keeping its own cell in its upper bits, and the other cell in the lower ones (Vose
/// 1991).
void PhaseTables::add_aliases(std::vector<double> masses) {
    const double scale = phase_cells / std::reduce(masses.begin(), masses.end());
    const std::size_t first = aliases_.size();
    std::vector<std::uint32_t> light;
    std::vector<std::uint32_t> heavy;
    for (std::uint32_t cell = 0; cell < phase_cells; ++cell) {
        ((masses[cell] *= scale) < 1 ? light : heavy).push_back(cell);
        aliases_.push_back(cell);
    }
    constexpr double steps = 1U << (32 - phase_cell_bits);
    while (!light.empty() && !heavy.empty()) {
        const std::uint32_t own = light.back();
        const std::uint32_t other = heavy.back();
        light.pop_back();
        const auto chance = static_cast<std::uint32_t>(std::min(std::round(masses[own] * steps), steps - 1));
        aliases_[first + own] = chance << phase_cell_bits | other;
        masses[other] -= 1 - masses[own];
        if (masses[other] >= 1) continue;
        heavy.pop_back();
        light.push_back(other);
    }
}

}  // namespace airlight
