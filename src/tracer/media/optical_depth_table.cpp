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
    accurate_.resize(static_cast<std::size_t>(rows_) * columns_);
    tbb::parallel_for(0, rows_ * columns_, [&](int cell) {
        const std::div_t index = std::div(cell, columns_);
        const double row = index.quot;
        const double column = index.rem;
        const bool accurate = is_accurate({row + 0.5, column + 0.5}) && is_accurate({row + 0.5, column}) &&
                              is_accurate({row, column + 0.5});
        accurate_[cell] = accurate ? 1 : 0;
    });
    return static_cast<double>(std::count(accurate_.begin(), accurate_.end(), 0)) / (rows_ * columns_);
}

bool OpticalDepthTable::is_accurate(Place place) const {
    const Rising ray = ray_at(place);
    const double distance = distance_to_top(ray);
    double error = 0;
    double least_depth = 0;
    for (std::size_t i = 0; i < integrals_.size(); ++i) {
        const double exact = integrals_[i](ray.altitude, ray.zenith_cosine);
        const double found = distance * interpolate(place, i / Packet::size)[static_cast<int>(i % Packet::size)];
        // No wavelength that counts has a greater coefficient than this.
        error +=
            std::abs(found - exact) * std::min(air_.species[i].most_sigma_t, deepest_that_counts / (exact + 1e-300));
        least_depth += air_.species[i].least_sigma_t * std::min(exact, found);
    }
    return error <= tolerance || least_depth > opaque;
}

Packet OpticalDepthTable::interpolate(Place place, std::size_t group) const {
    const Stencil down(place.row, rows_);
    const Stencil across(place.column, columns_);
    Packet sum;
    for (int i = 0; i < 4; ++i) {
        const Packet* node = &nodes_[((down.first + i) * (columns_ + 1) + across.first) * groups_ + group];
        sum += ((node[0] * across.weights[0] + node[groups_] * across.weights[1]) +
                (node[2 * groups_] * across.weights[2] + node[3 * groups_] * across.weights[3])) *
               down.weights[i];
    }
    return sum;
}

Packet OpticalDepthTable::rising(double excess, double along, const Band& band) const {
    if (excess >= top_) return 0;
    const double altitude = std::max(air_.globe.altitude_at(excess), 0.0);
    const Rising ray{altitude, std::min(along / (air_.globe.radius() + altitude), 1.0)};
    const Place place{rows_ * std::sqrt(altitude / air_.height), columns_ * std::sqrt(ray.zenith_cosine)};
    const int cell = std::min(static_cast<int>(place.row), rows_ - 1) * columns_ +
                     std::min(static_cast<int>(place.column), columns_ - 1);

    const auto distance = static_cast<float>(distance_to_top(ray));
    Packet depth;
    Packet::Lanes columns{};
    for (std::size_t i = 0; i < integrals_.size(); ++i) {
        if (accurate_[cell] == 0) {
            columns[i % Packet::size] = static_cast<float>(integrals_[i](ray.altitude, ray.zenith_cosine));
        } else if (i % Packet::size == 0) {
            columns = (interpolate(place, i / Packet::size) * distance).lanes();
        }
        depth += air_.species[i].sigma_t[band.index] * columns[i % Packet::size];
    }
    return depth;
}

std::optional<Packet> OpticalDepthTable::optical_depth(const Ray& ray, double distance, const Band& band) const {
    const Chord<double> chord = air_.globe.quick_chord(ray.origin, ray.direction);
    const double end_excess =
        distance < infinity ? air_.globe.excess_at(air_.globe.quick_altitude(ray.at(distance))) : infinity;
    const double end_along = chord.along + distance;

    Packet whole;
    Packet surplus;
    if (chord.along >= 0) {
        whole = rising(chord.excess, chord.along, band);
    } else {
        whole = end_along <= 0 ? rising(end_excess, -end_along, band) : rising(-chord.discriminant, 0, band) * 2;
        surplus = rising(chord.excess, -chord.along, band);
    }
    if (end_along > 0) surplus += rising(end_excess, end_along, band);

    // On a ray to space the surplus is at most half of the whole, so nothing cancels.
    if (end_excess < top_ && !whole.nowhere_above(deepest_that_counts)) return std::nullopt;
    return max(whole - surplus, 0);
}

}  // namespace airlight
