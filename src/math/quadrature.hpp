#pragma once

namespace airlight {

/// Five-point Gauss-Legendre quadrature, exact for polynomials up to degree 9.
template <class Function>
double gauss_legendre(const Function& f, double from, double to) {
    constexpr double inner = 0.5384693101056831;
    constexpr double outer = 0.9061798459386640;
    const double middle = (from + to) / 2;
    const double half = (to - from) / 2;
    return half * (0.5688888888888889 * f(middle) +
                   0.4786286704993665 * (f(middle - half * inner) + f(middle + half * inner)) +
                   0.2369268850561891 * (f(middle - half * outer) + f(middle + half * outer)));
}

}  // namespace airlight
