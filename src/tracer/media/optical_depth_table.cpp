#include "tracer/media/optical_depth_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <tbb/parallel_for.h>

#include "math/constants.hpp"

namespace airlight {
namespace {

/// Transmittance is to be right to 5e-4 up to this optical depth, where it falls to 1e-3.
constexpr double deepest_that_counts = 7;
/// Beyond this no wavelength gets through, and a cell need not be right.
constexpr double opaque = 40;
/// An answer has up to four terms, and the worst place in a cell may be a little worse than those that are checked.
constexpr double tolerance = 7e-5;
constexpr double failures_allowed = 0.03;
constexpr int max_rows = 512;

std::uint32_t bit_of(std::size_t constituent) { return 1U << (constituent % 32); }

/// The cubic through the four nodes nearest to x, as the first of them and their weights.
struct Stencil {
    Stencil(double x, int cells) : first(std::clamp(static_cast<int>(x) - 1, 0, cells - 3)) {
        const auto a = static_cast<float>(x - first);
        const float b = a - 1;
        const float c = a - 2;
        const float d = a - 3;
        constexpr float sixth = 1.0F / 6;
        weights = {-b * c * d * sixth, a * c * d * 0.5F, -a * b * d * 0.5F, a * b * c * sixth};
    }

    int first;
    std::array<float, 4> weights{};
};

}  // namespace

OpticalDepthTable::OpticalDepthTable(const Air& air)
    : air_(air),
      top_(air.globe.excess_at(air.height)),
      groups_((air.species.size() + Packet::size - 1) / Packet::size) {
    for (const Species& species : air.species) integrals_.emplace_back(air, *species.density);
    fill();
    while (check_cells() > failures_allowed && rows_ < max_rows) {
        rows_ *= 2;
        columns_ *= 2;
        fill();
    }
}

OpticalDepthTable::Rising OpticalDepthTable::ray_at(Place place) const {
    return {air_.height * square(place.row / rows_), square(place.column / columns_)};
}

double OpticalDepthTable::distance_to_top(Rising ray) const {
    return rising_chord(air_.globe, ray.altitude, ray.zenith_cosine).exit(top_);
}

void OpticalDepthTable::fill() {
    nodes_.resize(groups_ * (rows_ + 1) * (columns_ + 1));
    tbb::parallel_for(0, (rows_ + 1) * (columns_ + 1), [&](int node) {
        const std::div_t index = std::div(node, columns_ + 1);
        const Rising ray = ray_at({static_cast<double>(index.quot), static_cast<double>(index.rem)});
        const double distance = distance_to_top(ray);
        Packet::Lanes means{};
        for (std::size_t i = 0; i < integrals_.size(); ++i) {
            const double mean = distance > 0 ? integrals_[i](ray.altitude, ray.zenith_cosine) / distance
                                             : air_.species[i].density->at(air_.height);
            means[i % Packet::size] = static_cast<float>(mean);
            nodes_[node * groups_ + i / Packet::size] = Packet(means);
        }
    });
}

/// Tries each cell in its middle and on the two edges that it does not share with later cells. Returns the share that
/// fail.
double OpticalDepthTable::check_cells() {
    inaccurate_.resize(static_cast<std::size_t>(rows_) * columns_);
    tbb::parallel_for(0, rows_ * columns_, [&](int cell) {
        const std::div_t index = std::div(cell, columns_);
        const double row = index.quot;
        const double column = index.rem;
        inaccurate_[cell] = failures_at({row + 0.5, column + 0.5}) | failures_at({row + 0.5, column}) |
                            failures_at({row, column + 0.5});
    });
    return 1 - static_cast<double>(std::count(inaccurate_.begin(), inaccurate_.end(), 0)) / (rows_ * columns_);
}

/// The constituents that must be left to quadrature for the rest to be within the tolerance together.
std::uint32_t OpticalDepthTable::failures_at(Place place) const {
    const Rising ray = ray_at(place);
    const double distance = distance_to_top(ray);
    double error = 0;
    double least_depth = 0;
    std::uint32_t failures = 0;
    for (std::size_t i = 0; i < integrals_.size(); ++i) {
        const double exact = integrals_[i](ray.altitude, ray.zenith_cosine);
        const double found = distance * interpolate(place, i / Packet::size)[static_cast<int>(i % Packet::size)];
        // No wavelength that counts has a greater coefficient than this.
        const double own_error =
            std::abs(found - exact) * std::min(air_.species[i].most_sigma_t, deepest_that_counts / (exact + 1e-300));
        if (error + own_error <= tolerance) {
            error += own_error;
        } else {
            failures |= bit_of(i);
        }
        least_depth += air_.species[i].least_sigma_t * std::min(exact, found);
    }
    return least_depth > opaque ? 0 : failures;
}

Packet OpticalDepthTable::interpolate(Place place, std::size_t group) const {
    const Stencil down(place.row, rows_);
    const Stencil across(place.column, columns_);
    Packet sum;
    for (int i = 0; i < 4; ++i) {
        const Packet* node = &nodes_[((down.first + i) * (columns_ + 1) + across.first) * groups_ + group];
        const Packet row = multiply_add(node[0], across.weights[0], node[groups_] * across.weights[1]) +
                           multiply_add(node[2 * groups_], across.weights[2], node[3 * groups_] * across.weights[3]);
        sum = multiply_add(row, down.weights[i], sum);
    }
    return sum;
}

OpticalDepthTable::Rising OpticalDepthTable::ray_from(double excess, double along) const {
    const double altitude = std::max(air_.globe.altitude_at(excess), 0.0);
    return {altitude, std::min(along / (air_.globe.radius() + altitude), 1.0)};
}

Packet OpticalDepthTable::integrate(double excess, double along, double reach, const Band& band) const {
    const Rising ray = ray_from(excess, along);
    Packet depth;
    for (std::size_t i = 0; i < integrals_.size() && reach > 0; ++i) {
        depth += air_.species[i].sigma_t[band.index] *
                 static_cast<float>(integrals_[i](ray.altitude, ray.zenith_cosine, reach));
    }
    return depth;
}

Packet OpticalDepthTable::rising(double excess, double along, const Band& band) const {
    if (excess >= top_) return 0;
    const Rising ray = ray_from(excess, along);
    const Place place{rows_ * std::sqrt(ray.altitude / air_.height), columns_ * std::sqrt(ray.zenith_cosine)};
    const int cell = std::min(static_cast<int>(place.row), rows_ - 1) * columns_ +
                     std::min(static_cast<int>(place.column), columns_ - 1);

    const auto distance = static_cast<float>(distance_to_top(ray));
    Packet depth;
    Packet::Lanes columns{};
    for (std::size_t i = 0; i < integrals_.size(); ++i) {
        if (i % Packet::size == 0) columns = (interpolate(place, i / Packet::size) * distance).lanes();
        if ((inaccurate_[cell] & bit_of(i)) != 0) {
            columns[i % Packet::size] = static_cast<float>(integrals_[i](ray.altitude, ray.zenith_cosine));
        }
        depth = multiply_add(air_.species[i].sigma_t[band.index], columns[i % Packet::size], depth);
    }
    return depth;
}

Packet OpticalDepthTable::optical_depth(const Ray& ray, double distance, const Band& band) const {
    const Chord<double> chord = air_.globe.quick_chord(ray.origin, ray.direction);
    const double end_excess =
        distance < infinity ? air_.globe.excess_at(air_.globe.quick_altitude(ray.at(distance))) : infinity;
    const double end_along = chord.along + distance;

    const auto by_quadrature = [&] {
        if (chord.along >= 0) return integrate(chord.excess, chord.along, distance, band);
        if (end_along <= 0) return integrate(end_excess, -end_along, distance, band);
        return integrate(-chord.discriminant, 0, -chord.along, band) +
               integrate(-chord.discriminant, 0, end_along, band);
    };

    Packet whole;
    if (chord.along >= 0) {
        whole = rising(chord.excess, chord.along, band);
    } else {
        whole = end_along <= 0 ? rising(end_excess, -end_along, band) : rising(-chord.discriminant, 0, band) * 2;
    }
    // On a ray to space the surplus is at most half of the whole, so nothing cancels. On one that ends in thick air,
    // the difference would be too coarse.
    if (end_excess < top_ && !whole.nowhere_above(deepest_that_counts)) return by_quadrature();
    Packet surplus;
    if (chord.along < 0) surplus = rising(chord.excess, -chord.along, band);
    if (end_along > 0) surplus += rising(end_excess, end_along, band);
    return max(whole - surplus, 0);
}

}  // namespace airlight
