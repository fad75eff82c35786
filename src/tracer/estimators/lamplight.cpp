#include "tracer/estimators/lamplight.hpp"

namespace airlight {
namespace {

/// The light that a cluster is likely to give a point by scattering once on its way.
auto importance_by_scattering(const Vec3& point) {
    return [point](const Cluster& cluster) {
        const Vec3 offset = cluster.centre - point;
        return cluster.power / std::max(dot(offset, offset), square(cluster.radius));
    };
}

/// Rays from a lamp's centre start this far along, outside it.
double clearance(const Lamp& lamp) { return lamp.solid ? 1.01 * lamp.radius : 0; }

}  // namespace

Lamplight::Lamplight(PathTracer& tracer)
    : tracer_(tracer),
      tuning_(tracer.world.tuning),
      aims_at_lamps_(tracer.world.lamp_sampling == Transport::Lamps::equi_angular),
      equi_angular_(aims_at_lamps_ && !tracer.world.media.all.empty()),
      ray_points_(static_cast<int>(tracer.world.tuning.points_on_camera_ray)),
      first_connections_(static_cast<int>(tracer.world.tuning.connections_at_first_vertex)) {}

float Lamplight::importance_of(const Branch& branch, const Packet& weight) const {
    const Packet found = max(branch.tree->found + tracer_.layers.values().front(), 0);
    // A wavelength that has no light yet needs all that it can get.
    if (!where_positive(found, 0, weight).is_zero()) return PathTracer::no_roulette;
    return ratio(weight, found).largest() / tuning_.least_share_for_ray;
}

double Lamplight::choice_in_bough(const Lamp& lamp, const Vec3& point) const {
    const LampTree& lamps = tracer_.scenery.lamps();
    return lamps.probability(importance_at(point), lamp, lamps.boughs()[lamps.bough_of(lamp)]);
}

/// A ray that meets a lamp is weighted against a choice from the tree's root, so this is too.
LightEstimate Lamplight::sample_lamp(const Path& path, const Vertex& vertex, const Lamp& lamp, float importance) {
    const double choice = lamp.is_point ? 1 : tracer_.scenery.lamps().probability(importance_at(vertex.position), lamp);
    return tracer_.sample_lamp(path, vertex, lamp, choice, importance);
}

void Lamplight::sample_along_ray(const Branch& branch, std::span<const Hit> hits) {
    Path scattered = branch;
    scattered.order = 1;
    scattered.inscattered = true;
    along_ray_.plan(tracer_.world.media.all, branch.ray, hits, tracer_.band(), ray_points_);
    along_ray_.sample(tracer_.scenery.lamps(), branch.tree->draw(branch, 0, lamp_along_ray, tracer_.random()),
                      tracer_.random());
    for (const EquiAngularSampler::Sample& point : along_ray_.points()) {
        tracer_.tracker.make_vertex(branch.ray, point.distance, tracer_.band(), lit_);
        if (lit_.strength().is_zero()) continue;
        const double choice = choice_in_bough(*point.lamp, lit_.position);
        // The flight is marked down by the number of points, since stratified points are worth more than their count.
        const double share = power_heuristic(point.pdf, choice * along_ray_.flight_pdf(point.distance) / ray_points_);
        const Packet weight = lit_.strength() * static_cast<float>(share * point.transparency / point.pdf);
        const LightEstimate light = sample_lamp(scattered, lit_, *point.lamp, PathTracer::no_roulette);
        if (light.radiance.is_zero()) continue;
        tracer_.add(scattered, lit_, light, weight * tracer_.transmittance(branch.ray, point.distance));
    }
}

bool Lamplight::scatter_near_lamp(Branch& branch, Vertex& vertex) {
    if (!along_ray_.chosen() || tracer_.world.max_order < 2) return false;
    const EquiAngularSampler::Sample& point = *along_ray_.chosen();
    const double flight = along_ray_.flight_pdf(point.distance);
    if (!(flight > 0) || tracer_.random().uniform() >= tuning_.near_lamp_rate) return false;
    const double own = tuning_.near_lamp_rate * along_ray_.pdf_about_chosen(point.distance);
    tracer_.tracker.make_vertex(branch.ray, point.distance, tracer_.band(), vertex);
    branch.weight.scale(vertex.strength() * tracer_.transmittance(branch.ray, point.distance) *
                        static_cast<float>(point.transparency / (own + flight)));
    if (branch.weight.throughput().is_zero()) return false;
    branch.importance = static_cast<float>(std::clamp(own / flight, 1.0, 1e6));
    tracer_.count_vertex(branch, vertex);
    connect(branch, vertex);
    return true;
}

void Lamplight::gather(Branch& branch, const Vertex& vertex) {
    const LampTree& lamps = tracer_.scenery.lamps();
    const bool on_camera_ray = branch.order == 1 && equi_angular_ && vertex.place == Vertex::Place::medium;
    const double t = on_camera_ray ? length(vertex.position - branch.ray.origin) : 0;
    const double flight = on_camera_ray ? along_ray_.flight_pdf(t) : 0;
    const double u = branch.tree->draw(branch, 1, lamp_at_vertex, tracer_.random());
    for (const std::size_t bough : lamps.boughs()) {
        const auto [lamp, choice, rest] = lamps.pick(importance_at(vertex.position), u, bough);
        if (lamp == nullptr || lamp->aim(vertex.position) == 0) continue;
        const float importance = importance_of(branch, branch.weight.throughput() * static_cast<float>(1 / choice));
        const LightEstimate light = sample_lamp(branch, vertex, *lamp, importance);
        if (light.radiance.is_zero()) continue;
        const double share = on_camera_ray ? power_heuristic(choice * flight / ray_points_, along_ray_.pdf(*lamp, t))
                                           : share_of_walk(branch, vertex, *lamp, choice);
        tracer_.add(branch, vertex, light, static_cast<float>(share / choice));
    }
    if (flight > 0)
        branch.weight.scale(
            static_cast<float>(flight / (flight + tuning_.near_lamp_rate * along_ray_.pdf_about_chosen(t))));
    if (aims_at_lamps_) connect(branch, vertex);
}

/// These two are the densities of a vertex, per cubic or square metre. For the balance heuristic they need only be the
/// same wherever it is used, so they leave out transmittance.
double Lamplight::pdf_of_walk(const Vertex& vertex, const Vec3& from, double direction_pdf) const {
    const Vec3 way = vertex.position - from;
    const double stopping = vertex.place == Vertex::Place::medium
                                ? tracer_.band().mean(vertex.strength())
                                : std::abs(dot(normalize(way), vertex.lobes().front().axis));
    return direction_pdf * stopping / dot(way, way);
}

/// Whether rays from a lamp's centre come to a surface that it lights.
bool Lamplight::is_reached(const Vertex& surface, const Lamp& lamp) const {
    if (!lamp.solid) return lamp.is_point;
    const Vec3 way = lamp.centre - surface.position;
    const double gap = length(way) - clearance(lamp);
    return gap > 0 && tracer_.scenery.visibility({surface.position, normalize(way)}, gap, &lamp) > 0;
}

double Lamplight::pdf_of_connections(const Vertex& vertex, const Choice& chosen, const Vec3& from) const {
    const LampConnection connection = connection_to(chosen.lamp, from);
    if (vertex.place == Vertex::Place::medium) return chosen.count * connection.volume_pdf(vertex.position);
    if (!is_reached(vertex, chosen.lamp)) return 0;
    const Vec3 way = vertex.position - chosen.lamp.centre;
    return chosen.count * connection.emission_pdf(normalize(way)) *
           std::abs(dot(normalize(way), vertex.lobes().front().axis)) / dot(way, way);
}

/// Of a lamp's light at a vertex, against the connections of the vertex before.
double Lamplight::share_of_walk(const Branch& branch, const Vertex& vertex, const Lamp& lamp, double choice) const {
    if (branch.order == 1 || !aims_at_lamps_) return 1;
    const Vec3 from = tracer_.start_of_ray(branch);
    const double count =
        connections_at(branch.order - 1) * tracer_.scenery.lamps().probability(importance_by_scattering(from), lamp);
    const double walk = choice * pdf_of_walk(vertex, from, branch.direction_pdf);
    return walk > 0 ? walk / (walk + pdf_of_connections(vertex, {lamp, count}, from)) : 0;
}

void Lamplight::connect(const Branch& branch, const Vertex& from) {
    if (branch.order >= tracer_.world.max_order) return;
    PathTree& tree = *branch.tree;
    Random& random = tracer_.random();
    const float survival = tree.splitter.survival(branch.worth());
    if (survival < 1 && tree.draw(branch, 1, connection_roulette, random) >= survival) return;
    Branch weighted = branch;
    weighted.weight.scale(1 / survival);
    const int count = connections_at(branch.order);
    const double u = tree.draw(branch, 1, lamp_to_connect, random);
    for (int i = 0; i < count; ++i) {
        const auto [lamp, choice, rest] =
            tracer_.scenery.lamps().pick(importance_by_scattering(from.position), (i + u) / count);
        if (lamp == nullptr) continue;
        const Choice chosen{*lamp, choice * count};
        const LampConnection connection = connection_to(*lamp, from.position);
        const auto [across, round] = tree.draw_pair(branch, 1, emitted_direction, random);
        const Ray emitted = connection.sample_emission(across, round);
        if (lamp->is_point || lamp->solid)
            connect_through_surface(weighted, from, chosen, {emitted.at(clearance(*lamp)), emitted.direction});
        if (tracer_.world.media.all.empty()) continue;
        const auto [part, turn] = tree.draw_pair(branch, 1, joint_connection, random);
        connect_through_medium(weighted, from, chosen, connection.sample_jointly(part, turn, random));
        const double distance = connection.sample_distance(emitted, tree.draw(branch, 1, emitted_distance, random));
        connect_through_medium(weighted, from, chosen, emitted.at(distance));
    }
}

void Lamplight::connect_through_medium(const Branch& branch, const Vertex& from, const Choice& chosen,
                                       const Vec3& point) {
    const double distance = length(point - from.position);
    if (!(distance > 0 && distance < infinity) || chosen.lamp.aim(point) == 0 ||
        tracer_.world.globe.quick_altitude(point) < 0)
        return;
    tracer_.tracker.make_vertex({from.position, (1 / distance) * (point - from.position)}, distance, tracer_.band(),
                                lit_);
    if (!lit_.strength().is_zero()) finish_connection(branch, from, lit_, chosen, lit_.strength());
}

void Lamplight::connect_through_surface(const Branch& branch, const Vertex& from, const Choice& chosen,
                                        const Ray& emitted) {
    tracer_.scenery.trace(emitted, false, tracer_.hits);
    const Hit& picked = pick_hit(tracer_.hits, tracer_.random());
    Hit hit = picked;
    const Vec3 point = emitted.at(hit.distance);
    hit.distance = length(point - from.position);
    if (!(hit.distance > 0 && hit.distance < infinity)) return;
    const Ray ray{from.position, (1 / hit.distance) * (point - from.position)};
    if (!tracer_.scenery.shade(hit, ray, tracer_.band(), lit_)) return;

    // The heuristic's density goes by the shading normal and ignores transparency. The true one does neither.
    const Vec3 normal = tracer_.scenery.normal(hit, point);
    double factor = std::abs(dot(normal, ray.direction) * dot(lit_.lobes().front().axis, emitted.direction) /
                             dot(normal, emitted.direction));
    for (const Hit* sheet = tracer_.hits.data(); sheet != &picked; ++sheet) factor /= 1 - sheet->opacity;
    if (factor < infinity)
        finish_connection(branch, from, lit_, chosen, lit_.strength() * static_cast<float>(factor), hit);
}

/// Lights one vertex, and carries that light to the branch's own. `hit` is for a vertex on a surface.
void Lamplight::finish_connection(const Branch& branch, const Vertex& from, const Vertex& lit, const Choice& chosen,
                                  const Packet& strength, const Hit& hit) {
    const Vec3 way = from.position - lit.position;
    const double distance = length(way);
    const Ray back{lit.position, (1 / distance) * way};
    const Scattering scattering = from.toward(-back.direction);
    if (scattering.value.is_zero()) return;
    const double choice = choice_in_bough(chosen.lamp, lit.position);
    const double own = pdf_of_connections(lit, chosen, from.position);
    if (!(own > 0)) return;
    const double pdfs = own + choice * pdf_of_walk(lit, from.position, tracer_.band().mean(scattering.pdf));
    const Packet weight = scattering.value * strength * static_cast<float>(1 / (pdfs * square(distance)));
    Path connection = branch;
    tracer_.leave(from, connection, -back.direction);
    tracer_.approach_surface(connection, hit);
    ++connection.order;
    const LightEstimate light =
        sample_lamp(connection, lit, chosen.lamp, importance_of(branch, weight * branch.weight.throughput()));
    if ((light.radiance * weight).is_zero()) return;
    constexpr double short_of_surface = 1 - 1e-6;
    const float visibility = tracer_.scenery.visibility(back, distance * short_of_surface, nullptr);
    if (visibility == 0) return;
    tracer_.add(connection, lit, light, weight * visibility * tracer_.transmittance(back, distance));
}

}  // namespace airlight
