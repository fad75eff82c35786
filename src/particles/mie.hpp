#pragma once

#include <complex>
#include <span>
#include <vector>

/// Scattering by homogeneous spheres, in the notation of Bohren and Huffman (1983), chapter 4.
namespace airlight {

/// Cross sections, over the area of the spheres' shadows.
struct Efficiencies {
    double extinction = 0;
    double scattering = 0;
};

/// The series for one sphere, of size parameter x = 2π r / λ and relative refractive index m.
struct MieSeries {
    MieSeries(double size_parameter, std::complex<double> m);

    Efficiencies efficiencies() const;

    double x;
    std::vector<std::complex<double>> a;  ///< From n = 1
    std::vector<std::complex<double>> b;
};

/// The four distinct elements of a sphere's phase matrix. P₁₁ is the phase function, per steradian.
struct SphereMatrix {
    double p11 = 0;
    double p12 = 0;
    double p33 = 0;
    double p34 = 0;
};

/// A size parameter, and its share of the area of all the spheres' shadows.
struct SizeSample {
    double x;
    double weight;
};

/// The phase matrix of a mixture, at each scattering angle in degrees.
std::vector<SphereMatrix> phase_matrix(std::span<const SizeSample> sizes, std::complex<double> m,
                                       std::span<const double> angles_deg);

}  // namespace airlight
