#include "tracer/media/shells.hpp"

#include <algorithm>
#include <cmath>

#include "tracer/media/shell_walk.hpp"

namespace airlight {
namespace {

constexpr std::size_t max_shells = 64;

/// How far the extinction may vary within a shell: by a factor, or by an amount too small to matter. Fewer shells are
/// quicker to cross, and more of them give fewer null collisions.
struct Slack {
    double factor = 3;
    double amount = 0;
};

bool is_tight(const Air& air, double low, double high, Slack slack) {
    for (const auto sigma_t : {&Species::least_sigma_t, &Species::most_sigma_t}) {
        double least = 0;
        double most = 0;
        for (const Species& species : air.species) {
            const DensityProfile::Bounds bounds = species.density->bounds(low, high);
            least += species.*sigma_t * bounds.least;
            most += species.*sigma_t * bounds.most;
        }
        if (most > slack.factor * least + slack.amount) return false;
    }
    return true;
}

/// Makes each shell, from the ground up, as thick as the slack allows. It stops early if that takes too many.
std::vector<double> cut(const Air& air, Slack slack) {
    std::vector<double> altitudes = {0};
    while (altitudes.back() < air.height && altitudes.size() <= max_shells) {
        const double bottom = altitudes.back();
        double good = std::min(bottom + 1e-5 * air.height, air.height);  // a step in the density must be got past
        double bad = air.height;
        if (is_tight(air, bottom, air.height, slack)) good = air.height;
        while (bad - good > 1e-6 * air.height) {
            const double middle = (good + bad) / 2;
            (is_tight(air, bottom, middle, slack) ? good : bad) = middle;
        }
        altitudes.push_back(good);
    }
    return altitudes;
}

std::vector<double> choose_altitudes(const Air& air) {
    constexpr double negligible_optical_depth = 1e-5;
    Slack slack{.amount = negligible_optical_depth / std::sqrt(air.globe.excess_at(air.height))};
    while (true) {
        std::vector<double> altitudes = cut(air, slack);
        if (altitudes.back() >= air.height) return altitudes;
        slack = {1.5 * slack.factor, 4 * slack.amount};
    }
}

}  // namespace

Shells::Shells(const Air& air, const Bands& bands) {
    const std::vector<double> altitudes = choose_altitudes(air);
    for (const double altitude : altitudes) boundaries_.push_back(air.globe.excess_at(altitude));

    // Rounding may put a point just outside its shell, or a sum just above its bound.
    const double margin = 1e-6 * air.height;
    constexpr double headroom = 1.0001;
    // Keeps the tracker's products clear of underflow where the air has all but gone.
    const auto least_majorant = static_cast<float>(1e-12 / air.height);

    const std::size_t count = altitudes.size() - 1;
    majorants_.resize(bands.all().size() * count);
    empty_.assign(count, true);
    for (std::size_t shell = 0; shell < count; ++shell) {
        const double low = std::max(altitudes[shell] - margin, 0.0);
        for (const Species& species : air.species) {
            const auto most =
                static_cast<float>(headroom * species.density->bounds(low, altitudes[shell + 1] + margin).most);
            empty_[shell] = empty_[shell] && most == 0;
            for (const Band& band : bands.all()) {
                Packet& majorant = majorants_[band.index * count + shell];
                majorant = max(majorant + species.sigma_t[band.index] * most, band.used * least_majorant);
            }
        }
    }
}

void Shells::add_majorants(const Chord<double>& chord, double distance, const Band& band,
                           std::vector<MajorantSegment>& segments) const {
    const Packet* majorants = &majorants_[band.index * empty_.size()];
    cross_shells(boundaries_, chord, distance, [&](std::size_t shell, double begin, double end) {
        if (!empty_[shell]) segments.emplace_back(majorants[shell], begin, end);
        return true;
    });
}

}  // namespace airlight
