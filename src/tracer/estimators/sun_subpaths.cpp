#include <algorithm>
#include <cmath>

#include "tracer/estimators/fast.hpp"

/// Under a phase function with a sharp peak, most sunlight comes by the rare paths that happen to head for the sun.
/// So a vertex in dense media may send a short subpath that way, with the peak's own shape, to gather that light alone.
/// The idea is Buras and Mayer's (2011). The weights here are the balance heuristic's, between the walk and every
/// subpath that could have made the same path:
///
///     1 / (1 + R),  where at each vertex  R ← c R + q s / p.
///
/// R is the `mis_pdf_ratio`. q is the chance of a subpath, s its density for the direction, p the vertex's own, and c
/// the chance that a subpath goes on. All have the same throughput, so the walk's weight never grows, however long it
/// is.
namespace airlight {
namespace {

constexpr double subpath_survival = 0.5;
/// Per steradian, as Henyey and Greenstein's function has at g = 0.83. Under a lower peak, subpaths cost more than they
/// save.
constexpr double least_peak = 5;
/// Deep in a cloud there is little sunlight to gather. Light in the peak reaches about twice as far as the beam does.
double subpath_chance(double transmittance) { return std::clamp(std::sqrt(transmittance), 0.03, 1.0); }

}  // namespace

Packet FastIntegrator::sample_key_light(Branch& branch) {
    const DirectLight light = sample_distant_light(*lights_->key_light);
    branch.sun_transmittance = light.transmittance;
    return light.radiance * static_cast<float>(1 / (1 + branch.mis_pdf_ratio));
}

FastIntegrator::SubpathPlan FastIntegrator::plan_subpath(const Branch& branch) const {
    if (lights_->key_light == nullptr || branch.order == world_.max_order) return {};
    const Vertex::Peak peak = vertex_.peak();
    if (peak.height < least_peak) return {};
    return {peak.shape, subpath_chance(branch.sun_transmittance)};
}

/// For a branch that has just taken its direction.
void FastIntegrator::update_mis_pdf_ratio(Branch& branch, const SubpathPlan& plan) const {
    branch.mis_pdf_ratio *= subpath_survival;
    if (plan.chance > 0 && branch.direction_pdf > 0) {
        branch.mis_pdf_ratio += plan.chance * plan.shape->density_about(lights_->key_direction, branch.ray.direction) /
                                branch.direction_pdf;
    }
}

/// Its weight is f / (q s), times the heuristic's numerator q s / p.
FastIntegrator::Branch FastIntegrator::start_subpath(Branch branch, const SubpathPlan& plan) const {
    branch.ray = {vertex_.position, plan.shape->sample_about(lights_->key_direction, *random_)};
    const Scattering scattering = vertex_.toward(branch.ray.direction);
    branch.direction_pdf = band_->mean(scattering.pdf);
    branch.weight.scale(ratio(scattering.value, static_cast<float>(branch.direction_pdf)));
    update_mis_pdf_ratio(branch, plan);
    return branch;
}

/// Roulette's 1 / c cancels with the c in that numerator.
void FastIntegrator::trace_subpath(Branch branch) {
    Tracker& dense = dense_tracker();
    while (!branch.weight.throughput().is_zero()) {
        const Hit hit = intersect(branch);
        const auto flight = hit.kind == Hit::Kind::space ? Tracker::Flight::forced : Tracker::Flight::free;
        if (!dense.track(branch.ray, hit.distance, *band_, flight, branch.weight, *random_, vertex_)) return;
        branch.weight.scale(dense.albedo());
        if (is_guided()) {
            const double distance = length(vertex_.position - branch.ray.origin);
            branch.weight.scale(thin_tracker_.transmittance(branch.ray, distance, *band_, *random_));
        }
        if (branch.weight.throughput().is_zero()) return;
        count_vertex(branch);
        add(branch, sample_key_light(branch));
        if (branch.order == world_.max_order || random_->uniform() >= subpath_survival) return;
        const SubpathPlan plan = plan_subpath(branch);
        sample_direction(branch);
        update_mis_pdf_ratio(branch, plan);
    }
}

}  // namespace airlight
