#include "tracer/walk/air_shells.hpp"

#include "tracer/walk/tables.hpp"

namespace airlight {
namespace {

/// A shell may waste this vertical optical depth on null collisions. That is doubled until the shells are few enough.
constexpr double least_waste = 0.25;

float air_bound_between(const Air& air, const Band& band, double low, double high) {
    const double margin = 1e-6 * high;
    Packet sum;
    for (const Species& species : air.species)
        sum += species.sigma_t[band.index] *
               static_cast<float>(species.density->bounds(std::max(low - margin, 0.0), high + margin).most);
    return low < air.height ? (sum * band.used).largest() : 0;
}

/// Thin enough that each constituent changes little in one.
std::vector<double> slices_of(const Air& air, double top) {
    constexpr int parts = 4;
    std::vector<double> knots = {0, std::min(air.height, top), top};
    for (const Species& species : air.species)
        std::ranges::copy_if(species.density->knots(), std::back_inserter(knots),
                             [&](double knot) { return knot > 0 && knot < top; });
    std::ranges::sort(knots);
    std::vector<double> altitudes = {0};
    for (std::size_t i = 1; i < knots.size(); ++i) {
        for (int part = 1; part <= parts && knots[i] > knots[i - 1]; ++part)
            altitudes.push_back(std::lerp(knots[i - 1], knots[i], 1.0 * part / parts));
    }
    return altitudes;
}

}  // namespace

AirShells::AirShells(const Air& air, const Bands& bands, double top) {
    const std::vector<double> slices = slices_of(air, top);
    std::vector<float> most(slices.size() - 1);
    for (std::size_t i = 0; i < most.size(); ++i) {
        for (const Band& band : bands.all())
            most[i] = std::max(most[i], air_bound_between(air, band, slices[i], slices[i + 1]));
    }
    for (double waste = least_waste; bounds.empty() || bounds.size() > most_air_shells; waste *= 2) {
        altitudes = {0};
        bounds = {0};
        double depth = 0;
        for (std::size_t i = 0; i < most.size(); ++i) {
            const double added = most[i] * (slices[i + 1] - slices[i]);
            // Null collisions also count for little beside real ones.
            if (std::max(bounds.back(), most[i]) * (slices[i + 1] - altitudes.back()) >
                (1 + waste) * (depth + added) + waste) {
                altitudes.push_back(slices[i]);
                bounds.push_back(0);
                depth = 0;
            }
            bounds.back() = std::max(bounds.back(), most[i]);
            depth += added;
        }
    }
    altitudes.push_back(top);
    for (const Band& band : bands.all()) {
        float& scale = scales.emplace_back(0);
        for (std::size_t i = 0; i < bounds.size(); ++i) {
            if (bounds[i] == 0) continue;
            float own = 0;
            for (std::size_t j = 0; j < most.size(); ++j) {
                if (slices[j] >= altitudes[i] && slices[j] < altitudes[i + 1])
                    own = std::max(own, air_bound_between(air, band, slices[j], slices[j + 1]));
            }
            scale = std::max(scale, own / bounds[i]);
        }
    }
}

const PhaseFunction& main_phase(const Air& air, const Band& band) {
    return std::ranges::max_element(
               air.species, {},
               [&](const Species& species) { return species.sigma_s[band.index].sum() * species.density->at(0); })
        ->phase.typical();
}

}  // namespace airlight
