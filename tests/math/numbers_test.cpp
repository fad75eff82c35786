#include <numeric>

#include <rapidcheck.h>

#include "math/double_word.hpp"
#include "math/indexed_nodes.hpp"
#include "math/interpolation.hpp"
#include "math/legendre.hpp"
#include "math/packet.hpp"
#include "math/quadrature.hpp"
#include "math/statistics.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/hard_rays.hpp"

namespace airlight::test {

TEST_CASE("two-sum and two-product lose nothing", "[math]") {
    CHECK(rc::check([](std::int64_t i, std::int64_t j, std::uint8_t shift) {
        const double a = static_cast<double>(i) / 3;
        const double b = std::ldexp(static_cast<double>(j) / 7, shift % 16);
        const DoubleWord<double> sum = two_sum(a, b);
        const DoubleWord<double> product = two_product(a, b);
        RC_ASSERT(static_cast<double>(Quad{a} + b - sum.hi - sum.lo) == 0.0);
        RC_ASSERT(static_cast<double>(Quad{a} * b - product.hi - product.lo) == 0.0);
    }));
}

namespace {
double squeezed(double x) { return x / 100; }
}  // namespace

TEST_CASE("a guide table finds the interval that a binary search does", "[math]") {
    CHECK(rc::check([](const std::vector<std::uint8_t>& inner) {
        std::vector<double> nodes(inner.begin(), inner.end());
        nodes.insert(nodes.end(), {0, 255});
        std::ranges::sort(nodes);
        const IndexedNodes<squeezed> indexed(nodes);
        std::vector<double> halves(524);
        std::iota(halves.begin(), halves.end(), -4);
        for (const double half : halves) RC_ASSERT(indexed.interval_of(half / 2) == find_interval(nodes, half / 2));
    }));
}

TEST_CASE("moments keep their digits far from zero", "[math]") {
    Moments first;
    for (int i = 1; i <= 10; ++i) first.add(1e9 + i, i);
    CHECK(first.mean == 1e9 + 5.5);
    CHECK(first.standard_error(10) == near(std::sqrt(11.0 / 12), 1e-9));  // 1 to n have a variance of n (n + 1) / 12
}

TEST_CASE("normal quantiles are those of the tables", "[math]") {
    CHECK(two_sided_z(0.05) == near(1.959964, 1e-6));
    CHECK(two_sided_z(1e-6) == near(4.891638, 1e-6));
}

TEST_CASE("five-point quadrature is exact to degree nine", "[math]") {
    CHECK(gauss_legendre([](double x) { return std::pow(x, 9); }, 0, 2) == near(102.4, 1e-14));
}

TEST_CASE("a Legendre series has its polynomials' values", "[math]") {
    CHECK(legendre_series(std::vector<double>{0, 0, 0, 1}, 0.3) == near((5 * 0.027 - 3 * 0.3) / 2, 1e-14));
}

TEST_CASE("a packet's ratio is zero where its divisor is", "[math]") {
    const Packet quotient = ratio(Packet(6), Packet({0, 1, 2, 3, 0, 0, 0, 6}));
    CHECK(quotient.lanes() == Packet::Lanes{0, 6, 3, 2, 0, 0, 0, 1});
    CHECK(quotient.sum() == 12);
    CHECK(quotient.largest() == 6);
}

TEST_CASE("the first random numbers of consecutive samples are uniform", "[math]") {
    std::uint64_t sample = 0;
    check_sampler([&](Random&) { return Random(0, 7, sample++).uniform(); }, [](double) { return 1.0; }, 0, 1);
}

TEST_CASE("directions about an axis keep their angle and have no favourite azimuth", "[math]") {
    const Vec3 axis = normalize(GENERATE(Vec3{0, 0, 1}, Vec3{0, 0, -1}, Vec3{1, -2, 1e-9}));
    const Vec3 across = normalize(cross(axis, Vec3{3, 1, 0}));
    double worst = 0;
    const auto azimuth = [&](Random& random) {
        const Vec3 direction = direction_about(axis, 0.6, 0.8, random.uniform());
        worst = std::max(worst, std::abs(dot(direction, axis) - 0.6));
        return std::atan2(dot(direction, cross(axis, across)), dot(direction, across));
    };
    check_sampler(
        azimuth, [](double) { return 1 / (2 * pi); }, -pi, pi);
    CHECK(worst < 1e-12);
}

}  // namespace airlight::test
