#include <algorithm>
#include <cmath>

#include "tracer/estimators/integrator.hpp"

/// Under a phase function with a sharp peak, most sunlight comes by the rare paths that happen to head for the sun.
/// So a vertex may send a short second path that way, with the peak's own shape, to gather that light alone. The idea
/// is Buras and Mayer's (2011). The weights here are the balance heuristic's, between the walk and every detour that
/// could have made the same path:
///
///     1 / (1 + R),  where at each turn  R ← c R + q s / p.
///
/// q is the chance of a detour, s its density for the direction, p the vertex's own, and c the chance that it goes on.
/// All have the same throughput, so the walk's weight never grows, however long it is.
namespace airlight {
namespace {

constexpr double detour_persistence = 0.5;
/// Per steradian, as Henyey and Greenstein's function has at g = 0.83. Under a lower peak, detours cost more than they
/// save.
constexpr double least_peak = 5;
/// Deep in a cloud there is little sunlight to gather. Light in the peak reaches about twice as far as the beam does.
double detour_chance(double transmittance) { return std::clamp(std::sqrt(transmittance), 0.03, 1.0); }

}  // namespace

Integrator::Detour Integrator::plan_detour(const Path& path) const {
    if (world_.key_light == nullptr || vertex_.place != Vertex::Place::medium || path.order == world_.max_order)
        return {};
    const Vertex::Peak peak = vertex_.peak();
    if (peak.height < least_peak) return {};
    return {peak.shape, detour_chance(path.sunlit)};
}

/// For a path that has just turned.
void Integrator::count_rivals(Path& path, const Detour& detour) const {
    path.rivals *= detour_persistence;
    if (detour.chance > 0 && path.direction_pdf > 0)
        path.rivals +=
            detour.chance * detour.shape->density_about(world_.key_direction, path.ray.direction) / path.direction_pdf;
}

/// Its weight is f / (q s), times the heuristic's numerator q s / p.
Integrator::Path Integrator::begin_detour(Path path, const Detour& detour) const {
    path.ray = {vertex_.position, detour.shape->sample_about(world_.key_direction, path.random)};
    const Scattering scattering = vertex_.toward(path.ray.direction);
    path.direction_pdf = path.band.mean(scattering.pdf);
    path.weight.scale(ratio(scattering.value, static_cast<float>(path.direction_pdf)));
    count_rivals(path, detour);
    return path;
}

/// Roulette's 1 / c cancels with the c in that numerator.
void Integrator::follow_detour(Path path) {
    while (!path.weight.throughput().is_zero()) {
        find_hits(path.ray, false);
        const Hit& hit = pick_hit(path.random);
        const auto flight = hit.kind == Hit::Kind::space ? Tracker::Flight::forced : Tracker::Flight::free;
        if (!tracker_.track(path.ray, hit.distance, path.band, flight, path.weight, path.random, vertex_)) return;
        ++path.order;
        add_distant_light(path, *world_.key_light);
        if (path.order == world_.max_order || path.random.uniform() >= detour_persistence) return;
        turn(path, plan_detour(path));
    }
}

}  // namespace airlight
