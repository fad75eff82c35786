#include "tracer/refraction/refraction.hpp"

#include <map>

#include "scene/contents.hpp"
#include "tracer/media/density_profile.hpp"

namespace airlight {

bool refracts(const Scene& scene) {
    return scene.render.refraction &&
           !std::ranges::all_of(scene.atmosphere.constituents, is_zero, &Constituent::refractivity);
}

Refraction::Refraction(const Scene& scene, const Bands& bands) {
    std::vector<std::vector<Packet>> tabulated;
    std::vector<Packet> strengths(bands.all().size());
    for (const Constituent& one : scene.atmosphere.constituents) {
        tabulated.push_back(bands.tabulate(one.refractivity, Quantity::coefficient));
        const double densest =
            make_density_profile(one.density)->bounds(0, scene.atmosphere.height_km * metres_per_km).most;
        for (const Band& band : bands.all())
            strengths[band.index] += tabulated.back()[band.index] * static_cast<float>(densest);
    }
    std::map<std::vector<double>, std::size_t> known;
    const auto place_of = [&](auto amount_of) {
        std::vector<double> amounts;
        for (const std::vector<Packet>& by_band : tabulated) amounts.push_back(amount_of(by_band));
        const auto [entry, is_new] = known.try_emplace(amounts, bendings_.size());
        if (is_new) bendings_.emplace_back(Refractivity(scene, amounts));
        return entry->second;
    };
    // Every spectral band spans the visible, so the middle one serves for them all.
    std::vector<std::tuple<float, int, int>> lanes;
    for (const Band& band : bands.all()) {
        const Band& like = bands.spectral() ? bands.all()[bands.all().size() / 2] : band;
        band_places_.push_back(
            place_of([&](const std::vector<Packet>& by_band) { return like.mean(by_band[like.index]); }));
        for (int lane = 0; lane < band.lane_count; ++lane)
            lanes.emplace_back(strengths[band.index][lane], band.index, lane);
    }
    const auto place_of_lane = [&](const std::tuple<float, int, int>& one) {
        return place_of(
            [&](const std::vector<Packet>& by_band) { return by_band[std::get<1>(one)][std::get<2>(one)]; });
    };
    const auto [least, most] = std::ranges::minmax(lanes);
    weakest_ = place_of_lane(least);
    strongest_ = place_of_lane(most);
    for (const Packet& strength : strengths)
        lane_places_.push_back(ratio(strength - std::get<0>(least), std::get<0>(most) - std::get<0>(least)));
}

/// Bending is nearly linear in the refractivity, over the few percent by which that differs.
std::optional<Vec3> Refraction::exit_direction(const Ray& ray, const Band& band, int lane) const {
    const std::optional<Vec3> weak = bendings_[weakest_].exit_direction(ray);
    const std::optional<Vec3> strong = bendings_[strongest_].exit_direction(ray);
    if (!weak || !strong) return of(band).exit_direction(ray);
    return normalize(*weak + double{lane_places_[band.index][lane]} * (*strong - *weak));
}

Packet Refraction::index_squared(const Vec3& point, const Band& band) const {
    const double altitude = bendings_.front().air.globe.quick_altitude(point);
    const auto squared = [&](std::size_t place) {
        return static_cast<float>(square(1 + bendings_[place].air.at(altitude)));
    };
    return mix(squared(weakest_), squared(strongest_), lane_places_[band.index]);
}

double Refraction::most_curvature() const {
    const Refractivity& air = bendings_[strongest_].air;
    const double step = 1e-3 * air.top;
    return std::abs(air.at(0) - air.at(step)) / step;
}

}  // namespace airlight
