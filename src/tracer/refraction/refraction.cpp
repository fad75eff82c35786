#include "tracer/refraction/refraction.hpp"

#include <set>

#include "files/kept.hpp"
#include "scene/contents.hpp"
#include "tracer/media/air.hpp"
#include "tracer/media/density_profile.hpp"

namespace airlight {
namespace {

/// Up to this many refractivities each get a course. Of more, some are picked that are this share of the largest apart.
constexpr std::size_t most_courses = 32;
constexpr double least_course_spacing = 0.01;
/// A ray that has far to go to its lowest point is moved there by a slight turn. This distance doubles the harm.
constexpr double lever_m = 50e3;

/// What refracts one wavelength.
struct Refractivities {
    double strength = 0;          ///< The sum of each constituent's n − 1 where it is densest
    std::vector<double> amounts;  ///< By constituent

    auto operator<=>(const Refractivities&) const = default;
};

std::vector<Refractivities> pick_courses(const std::set<Refractivities>& all) {
    if (all.size() <= most_courses) return {all.begin(), all.end()};
    const Refractivities& last = *all.rbegin();
    const double spacing = std::max(least_course_spacing * last.strength,
                                    (last.strength - all.begin()->strength) / static_cast<double>(most_courses));
    std::vector<Refractivities> picked = {*all.begin()};
    for (const Refractivities& one : all) {
        if (one.strength >= picked.back().strength + spacing || &one == &last) picked.push_back(one);
    }
    return picked;
}

}  // namespace

bool refracts(const Scene& scene) {
    return scene.render.refraction &&
           !std::ranges::all_of(scene.atmosphere.constituents, is_zero, &Constituent::refractivity);
}

std::shared_ptr<const Refraction> kept_refraction(const Scene& scene, const Bands& bands) {
    if (!refracts(scene)) return nullptr;
    return kept(air_fingerprint(scene, bands), [&] { return Refraction(scene, bands); });
}

Refraction::Refraction(const Scene& scene, const Bands& bands) {
    std::vector<std::vector<Refractivities>> by_band;
    for (const Band& band : bands.all()) by_band.emplace_back(band.lane_count);
    std::vector<double> densest;
    for (const Constituent& one : scene.atmosphere.constituents) {
        densest.push_back(
            make_density_profile(one.density)->bounds(0, scene.atmosphere.height_km * metres_per_km).most);
        const std::vector<Packet> tabulated = bands.tabulate(one.refractivity, Quantity::coefficient);
        for (const Band& band : bands.all()) {
            for (int lane = 0; lane < band.lane_count; ++lane) {
                by_band[band.index][lane].amounts.push_back(tabulated[band.index][lane]);
                by_band[band.index][lane].strength += tabulated[band.index][lane] * densest.back();
            }
        }
    }
    std::set<Refractivities> all;
    for (const std::vector<Refractivities>& lanes : by_band) all.insert(lanes.begin(), lanes.end());
    const std::vector<Refractivities> courses = pick_courses(all);
    for (const Refractivities& course : courses) bendings_.emplace_back(Refractivity(scene, course.amounts));

    const double least = courses.front().strength;
    const double most = courses.back().strength;
    for (const std::vector<Refractivities>& lanes : by_band) {
        BandCourses& band = bands_.emplace_back();
        const double mean = (std::ranges::min(lanes).strength + std::ranges::max(lanes).strength) / 2;
        const auto middle =
            std::ranges::min_element(courses, {}, [&](const auto& course) { return std::abs(course.strength - mean); });
        band.middle = static_cast<Course>(middle - courses.begin());
        Packet::Lanes places{};
        for (std::size_t i = 0; i < lanes.size(); ++i) {
            const auto below = std::upper_bound(courses.begin(), courses.end(), lanes[i]) - 1;
            const double rise = lanes[i].strength - below->strength;
            double deviation = 0;
            for (std::size_t k = 0; k < densest.size(); ++k)
                deviation += std::abs(lanes[i].amounts[k] - middle->amounts[k]) * densest[k];
            band.lanes[i] = {static_cast<Course>(below - courses.begin()),
                             static_cast<float>(rise > 0 ? rise / (below[1].strength - below->strength) : 0),
                             static_cast<float>(deviation > 0 ? deviation / most : 0)};
            places[i] = static_cast<float>(most > least ? (lanes[i].strength - least) / (most - least) : 0);
        }
        band.places = Packet(places);
    }
}

Refraction::Groups Refraction::groups_along(const Ray& ray, double most_angle, const Band& band, const Packet& weight,
                                            Random& random) const {
    const BandCourses& courses = bands_[band.index];
    double turn = infinity;
    if (most_angle > 0 && bendings_.size() > 1) {
        const Globe<double>& globe = strongest().air.globe;
        const Chord<double> chord = globe.quick_chord(ray.origin, ray.direction);
        const double to_lowest = chord.descends_into(0) ? 0 : std::max(-chord.along, 0.0);
        turn = strongest().turning(ray) * (1 + to_lowest / lever_m);
    }
    Groups groups;
    double u = -1;
    for (int i = 0; i < band.lane_count; ++i) {
        if (weight[i] == 0) continue;
        const Lane& lane = courses.lanes[i];
        Course course = shared;
        if (lane.deviation > 0 && lane.deviation * turn > most_angle) {
            if (lane.share_above > 0 && u < 0) u = random.uniform();
            course = static_cast<Course>(lane.below + (lane.share_above > 0 && u < lane.share_above ? 1 : 0));
            if (course == courses.middle) course = shared;
        }
        const auto place = std::ranges::find(groups, course, &Group::course) - groups.begin();
        groups.count = std::max<std::size_t>(groups.count, place + 1);
        Packet::Lanes lanes = groups.all[place].lanes.lanes();
        lanes[i] = 1;
        groups.all[place] = {course, Packet(lanes)};
    }
    return groups;
}

std::optional<Vec3> Refraction::exit_direction(const Ray& ray, const Band& band, int lane) const {
    const Lane& own = bands_[band.index].lanes[lane];
    const std::optional<Vec3> weak = bendings_[own.below].exit_direction(ray);
    if (own.share_above == 0) return weak;
    const std::optional<Vec3> strong = bendings_[own.below + 1].exit_direction(ray);
    if (!weak || !strong) return weak ? weak : strong;
    return normalize(*weak + double{own.share_above} * (*strong - *weak));
}

Packet Refraction::index_squared(const Vec3& point, const Band& band) const {
    const double altitude = weakest().air.globe.quick_altitude(point);
    const auto squared = [&](const Bending& bending) {
        return static_cast<float>(square(1 + bending.air.at(altitude)));
    };
    return mix(squared(weakest()), squared(strongest()), bands_[band.index].places);
}

std::size_t Refraction::bytes() const {
    std::size_t sum = bytes_in(bands_);
    for (const Bending& bending : bendings_) sum += bending.bytes();
    return sum;
}

double Refraction::most_curvature() const {
    const Refractivity& air = strongest().air;
    const double step = 1e-3 * air.top;
    return std::abs(air.at(0) - air.at(step)) / step;
}

}  // namespace airlight
