#include "particles/mie.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <tbb/parallel_for.h>

#include "math/constants.hpp"

namespace airlight {
namespace {

using Complex = std::complex<double>;

/// Angles are summed so many at a time, which the compiler turns into vector instructions.
constexpr std::size_t angles_at_once = 32;
using AngleRow = std::array<double, angles_at_once>;

Complex over(Complex a, Complex b) { return a * std::conj(b) / std::norm(b); }

/// Dₙ(z) = ψₙ′(z) / ψₙ(z), from n = 0. Its recurrence is stable downward, from well beyond both n and |z|.
std::vector<Complex> logarithmic_derivatives(Complex z, int last) {
    std::vector<Complex> all(last + 1);
    const Complex per_z = over(1, z);
    Complex d;
    for (int n = std::max(last, static_cast<int>(std::abs(z) + 8 * std::cbrt(std::abs(z)))) + 16; n > 0; --n) {
        d = (1.0 * n) * per_z - over(1, d + (1.0 * n) * per_z);
        if (n - 1 <= last) all[n - 1] = d;
    }
    return all;
}

/// (2n + 1) / (n (n + 1)) times πₙ + τₙ, and times πₙ − τₙ. Their sums with aₙ ± bₙ are S₁ ± S₂.
std::vector<std::array<AngleRow, 2>> angular_functions(std::span<const double> angles_deg, std::size_t terms) {
    std::vector<std::array<AngleRow, 2>> rows(terms);
    for (std::size_t k = 0; k < angles_deg.size(); ++k) {
        const double mu = std::cos(radians(angles_deg[k]));
        double before = 0;
        double now = 1;
        for (std::size_t i = 0; i < terms; ++i) {
            const auto n = static_cast<double>(i + 1);
            const double tau = n * mu * now - (n + 1) * before;
            rows[i][0][k] = (2 * n + 1) / (n * (n + 1)) * (now + tau);
            rows[i][1][k] = (2 * n + 1) / (n * (n + 1)) * (now - tau);
            before = std::exchange(now, ((2 * n + 1) * mu * now - (n + 1) * before) / n);
        }
    }
    return rows;
}

void add_sphere(const MieSeries& series, double weight, const std::vector<std::array<AngleRow, 2>>& angular,
                std::span<SphereMatrix> sums) {
    std::array<AngleRow, 4> parts{};  // the real and imaginary parts of S₁ + S₂, and of S₁ − S₂
    for (std::size_t i = 0; i < series.a.size(); ++i) {
        const Complex sum = series.a[i] + series.b[i];
        const Complex gap = series.a[i] - series.b[i];
        const std::array factors = {sum.real(), sum.imag(), gap.real(), gap.imag()};
        for (std::size_t part = 0; part < parts.size(); ++part) {
            for (std::size_t k = 0; k < angles_at_once; ++k) parts[part][k] += factors[part] * angular[i][part / 2][k];
        }
    }
    for (std::size_t k = 0; k < sums.size(); ++k) {
        const Complex s1(parts[0][k] + parts[2][k], parts[1][k] + parts[3][k]);
        const Complex s2(parts[0][k] - parts[2][k], parts[1][k] - parts[3][k]);
        sums[k].p11 += weight * (std::norm(s2) + std::norm(s1)) / 8;
        sums[k].p12 += weight * (std::norm(s2) - std::norm(s1)) / 8;
        sums[k].p33 += weight * (s2 * std::conj(s1)).real() / 4;
        sums[k].p34 += weight * (s2 * std::conj(s1)).imag() / 4;
    }
}

}  // namespace

/// The count of terms is Wiscombe's (1980). ψₙ(x) comes from its logarithmic derivative wherever n exceeds x, since its
/// own upward recurrence would lose a small sphere's digits there.
MieSeries::MieSeries(double size_parameter, Complex m) : x(size_parameter) {
    const int count = static_cast<int>(x + 4.05 * std::cbrt(x) + 2);
    const std::vector<Complex> inside = logarithmic_derivatives(m * x, count);
    const std::vector<Complex> outside = logarithmic_derivatives(x, count);
    Complex before(std::cos(x), std::sin(x));  // ξₙ = ψₙ − i χₙ, at n = −1 and 0
    Complex xi(std::sin(x), -std::cos(x));
    for (int n = 1; n <= count; ++n) {
        before = std::exchange(xi, (2 * n - 1) / x * xi - before);
        if (n > x) xi.real(before.real() / (outside[n].real() + n / x));
        const auto coefficient = [&](Complex d) { return over(d * xi.real() - before.real(), d * xi - before); };
        a.push_back(coefficient(over(inside[n], m) + n / x));
        b.push_back(coefficient(inside[n] * m + n / x));
    }
}

Efficiencies MieSeries::efficiencies() const {
    Efficiencies sum;
    for (std::size_t i = 0; i < a.size(); ++i) {
        const double factor = 2 * static_cast<double>(2 * i + 3) / (x * x);
        sum.extinction += factor * (a[i] + b[i]).real();
        sum.scattering += factor * (std::norm(a[i]) + std::norm(b[i]));
    }
    return sum;
}

std::vector<SphereMatrix> phase_matrix(std::span<const SizeSample> sizes, Complex m,
                                       std::span<const double> angles_deg) {
    constexpr std::size_t sizes_at_once = 512;
    std::vector<SphereMatrix> sums(angles_deg.size());
    double scattering = 0;
    for (; !sizes.empty(); sizes = sizes.subspan(std::min(sizes_at_once, sizes.size()))) {
        std::vector<MieSeries> series;
        std::size_t terms = 0;
        for (const SizeSample& size : sizes.first(std::min(sizes_at_once, sizes.size()))) {
            terms = std::max(terms, series.emplace_back(size.x, m).a.size());
            scattering += size.weight * series.back().efficiencies().scattering;
        }
        tbb::parallel_for(std::size_t{0}, angles_deg.size(), angles_at_once, [&](std::size_t first) {
            const std::size_t count = std::min(angles_at_once, angles_deg.size() - first);
            const auto angular = angular_functions(angles_deg.subspan(first, count), terms);
            for (std::size_t i = 0; i < series.size(); ++i)
                add_sphere(series[i], sizes[i].weight / (pi * square(sizes[i].x)), angular,
                           std::span(sums).subspan(first, count));
        });
    }
    for (SphereMatrix& one : sums)
        one = {one.p11 / scattering, one.p12 / scattering, one.p33 / scattering, one.p34 / scattering};
    return sums;
}

}  // namespace airlight
