#include "particles/phase_by_wavelength.hpp"

#include <cmath>

#include "math/constants.hpp"
#include "math/interpolation.hpp"
#include "particles/phase_formula.hpp"

namespace airlight {
namespace {

/// Adds a share of one of the table's runs, once that is normalised.
void add_run(const Phase& phase, std::size_t run, double share, std::vector<double>& sums) {
    const std::vector<double>& angles = phase.table.x;
    const std::span values = std::span(phase.table.y).subspan(run * angles.size(), angles.size());
    double area = 0;
    for (std::size_t i = 1; i < angles.size(); ++i)
        area += (values[i - 1] + values[i]) * (std::cos(radians(angles[i - 1])) - std::cos(radians(angles[i])));
    for (std::size_t i = 0; i < angles.size(); ++i) sums[i] += share * values[i] / area;
}

}  // namespace

bool depends_on_wavelength(const Phase& phase) {
    return phase.type == Phase::Type::mie || phase.g_by_wavelength || phase.wavelengths_nm.size() > 1;
}

Phase phase_at_wavelength(const Phase& phase, double wavelength_nm) {
    Phase one = phase;
    one.g_by_wavelength.reset();
    one.wavelengths_nm.clear();
    if (phase.g_by_wavelength) one.g = property_at(*phase.g_by_wavelength, wavelength_nm);
    if (phase.type == Phase::Type::mie) {
        const SphereTable table = sphere_table(phase.spheres, wavelength_nm);
        one = {.type = Phase::Type::table, .table = {table.angles_deg}};
        for (const SphereMatrix& matrix : table.matrices) one.table.y.push_back(matrix.p11);
    } else if (phase.type == Phase::Type::formula) {
        one = {.type = Phase::Type::table, .table = tabulate_formula(one)};
    } else if (const std::vector<double>& known = phase.wavelengths_nm; known.size() > 1) {
        const std::size_t below = find_interval(known, wavelength_nm);
        const double share = std::clamp((wavelength_nm - known[below]) / (known[below + 1] - known[below]), 0.0, 1.0);
        one.table.y.assign(one.table.x.size(), 0);
        add_run(phase, below, 1 - share, one.table.y);
        add_run(phase, below + 1, share, one.table.y);
    }
    return one;
}

std::vector<double> wavelengths_of_channels(const Channels& channels) {
    if (!channels.wavelengths_nm.empty()) return channels.wavelengths_nm;
    return {rgb_wavelengths_nm.begin(), rgb_wavelengths_nm.end()};
}

double value_at_angle(const Curve& table, double angle_deg) {
    const std::size_t i = find_interval(table.x, angle_deg);
    const double from = std::cos(radians(table.x[i]));
    return std::lerp(table.y[i], table.y[i + 1],
                     (std::cos(radians(angle_deg)) - from) / (std::cos(radians(table.x[i + 1])) - from));
}

}  // namespace airlight
