#include "tracer/estimators/fast.hpp"
#include "tracer/lights/lamp_connection.hpp"

/// Lamplight. It falls as 1 / r², so most of it scatters close to a lamp, where a walk seldom goes.
///
/// Light that scatters once in a medium is sampled equi-angularly along the camera's ray. For all other orders, each
/// vertex of the walk makes connections: it draws the point of the light's first scattering itself, near a lamp. MIS
/// weights these against the walk's own next vertex.
namespace airlight {
namespace {

/// Stratified points bring the noise of the camera's own ray down fast.
constexpr int points_on_camera_ray = 4;
constexpr int connections_at_first_vertex = 2;
/// Light that is less than this share of what a path has found so far plays roulette for its shadow ray.
constexpr float least_share_for_ray = 0.1F;

int connections_at(int order) { return order == 1 ? connections_at_first_vertex : 1; }

}  // namespace

float FastIntegrator::importance_of_lamplight(const Packet& weight) const {
    const Packet found = max(layers_.values().front(), 0);
    // A wavelength that has no light yet needs all that it can get.
    if (!where_positive(found, 0, weight).is_zero()) return no_roulette;
    return ratio(weight, found).largest() / least_share_for_ray;
}

void FastIntegrator::sample_lamp_along_ray(const Branch& branch) {
    const LampTree& lamps = scenery_.lamps();
    Path scattered = branch;
    scattered.order = 1;
    scattered.inscattered = true;
    along_ray_.plan(world_.media.all, branch.ray, camera_hits_, *band_, points_on_camera_ray);
    const Lamp* lamp = along_ray_.sample(lamps, draw(branch, 0, lamp_along_ray), *random_);
    for (const EquiAngularSampler::Sample& point : along_ray_.points()) {
        tracker_.make_vertex(branch.ray, point.distance, *band_, vertex_);
        if (vertex_.strength().is_zero()) continue;
        const double choice = lamps.probability(importance_at(vertex_.position), *lamp);
        // The flight is marked down by the number of points, since stratified points are worth more than their count.
        const double share =
            power_heuristic(point.pdf, choice * along_ray_.flight_pdf(point.distance) / points_on_camera_ray);
        const Packet weight = vertex_.strength() * static_cast<float>(share * point.transparency / point.pdf);
        const LightEstimate light = sample_lamp(scattered, *lamp, choice);
        if (light.radiance.is_zero()) continue;
        add(scattered, light, weight * tracker_.transmittance(branch.ray, point.distance, *band_, *random_));
    }
}

/// One of those points also gathers indirect light, which it shares with the camera ray's own collision.
void FastIntegrator::walk_from_near_lamp(Branch branch) {
    const std::vector<EquiAngularSampler::Sample>& points = along_ray_.points();
    if (points.empty() || world_.max_order < 2) return;
    const EquiAngularSampler::Sample point = points[random_->below(static_cast<int>(points.size()))];
    const double own = along_ray_.pdf_about_chosen(point.distance);
    const double flight = along_ray_.flight_pdf(point.distance);
    tracker_.make_vertex(branch.ray, point.distance, *band_, vertex_);
    branch.weight.scale(vertex_.strength() * tracker_.transmittance(branch.ray, point.distance, *band_, *random_) *
                        static_cast<float>(point.transparency / (own + flight)));
    if (branch.weight.throughput().is_zero() || !(flight > 0)) return;
    branch.importance = static_cast<float>(std::clamp(own / flight, 1.0, 1e6));
    count_vertex(branch);
    connect_to_lamps(branch);
    gather_glints(branch);
    walk_on(branch, branch.weight.throughput() * branch.importance, light_for_walk(branch, true), true);
}

/// Samples a lamp, and makes the vertex's connections. It leaves the branch with its share of the indirect light.
void FastIntegrator::gather_lamplight(Branch& branch) {
    const LampTree& lamps = scenery_.lamps();
    const bool on_camera_ray = branch.order == 1 && equi_angular_ && vertex_.place == Vertex::Place::medium;
    const double t = on_camera_ray ? length(vertex_.position - branch.ray.origin) : 0;
    const double flight = on_camera_ray ? along_ray_.flight_pdf(t) : 0;
    const auto [lamp, choice] = lamps.pick(importance_at(vertex_.position), draw(branch, 1, lamp_at_vertex));
    if (lamp != nullptr) {
        const LightEstimate light =
            sample_lamp(branch, *lamp, choice,
                        importance_of_lamplight(branch.weight.throughput() * static_cast<float>(1 / choice)));
        if (!light.radiance.is_zero()) {
            const double share =
                on_camera_ray ? power_heuristic(choice * flight / points_on_camera_ray, along_ray_.pdf(lamps, *lamp, t))
                              : share_of_walk(branch, *lamp, choice);
            add(branch, light, static_cast<float>(share / choice));
        }
    }
    if (flight > 0) branch.weight.scale(static_cast<float>(flight / (flight + along_ray_.pdf_about_chosen(t))));
    if (aims_at_lamps_) connect_to_lamps(branch);
}

/// These two are the densities of `vertex_`, per cubic or square metre. For the balance heuristic they need only be the
/// same wherever it is used, so they leave out transmittance.
double FastIntegrator::pdf_of_walk(const Vec3& from, double direction_pdf) const {
    const Vec3 way = vertex_.position - from;
    const double stopping = vertex_.place == Vertex::Place::medium
                                ? band_->mean(vertex_.strength())
                                : std::abs(dot(normalize(way), vertex_.lobes().front().axis));
    return direction_pdf * stopping / dot(way, way);
}

double FastIntegrator::pdf_of_connections(const LampChoice& chosen, const Vec3& from) const {
    const LampConnection connection(from, chosen.lamp, *world_.media.phase_about_lamps);
    if (vertex_.place == Vertex::Place::medium) return chosen.count * connection.volume_pdf(vertex_.position);
    if (!chosen.lamp.is_point) return 0;  // its light may reach a surface that its centre does not see
    const Vec3 way = vertex_.position - chosen.lamp.centre;
    return chosen.count * connection.emission_pdf() * std::abs(dot(normalize(way), vertex_.lobes().front().axis)) /
           dot(way, way);
}

/// Of a lamp's light at `vertex_`, against the connections of the vertex before.
double FastIntegrator::share_of_walk(const Branch& branch, const Lamp& lamp, double choice) const {
    if (branch.order == 1 || !aims_at_lamps_) return 1;
    const Vec3 from = start_of_ray(branch);
    const double count = connections_at(branch.order - 1) * scenery_.lamps().probability(importance_near(from), lamp);
    const double walk = choice * pdf_of_walk(from, branch.direction_pdf);
    return walk > 0 ? walk / (walk + pdf_of_connections({lamp, count}, from)) : 0;
}

void FastIntegrator::connect_to_lamps(const Branch& branch) {
    if (branch.order >= world_.max_order) return;
    const int count = connections_at(branch.order);
    const float survival = splitter_.survival(branch.weight.throughput() * branch.importance);
    if (survival < 1 && random_->uniform() >= survival) return;
    const double u = draw(branch, 1, lamp_to_connect);
    std::swap(vertex_, connected_);
    for (int i = 0; i < count; ++i) {
        const auto [lamp, choice] = scenery_.lamps().pick(importance_near(connected_.position), (i + u) / count);
        if (lamp == nullptr) continue;
        const LampChoice chosen{*lamp, choice * count};
        Branch weighted = branch;
        weighted.weight.scale(1 / survival);
        const LampConnection connection(connected_.position, *lamp, *world_.media.phase_about_lamps);
        const Ray emitted = connection.sample_emission(*random_);
        if (lamp->is_point) connect_through_surface(weighted, chosen, emitted);
        if (world_.media.all.empty()) continue;
        connect_through_medium(weighted, chosen, connection.sample_jointly(*random_));
        connect_through_medium(weighted, chosen, emitted.at(connection.sample_distance(emitted, *random_)));
    }
    std::swap(vertex_, connected_);
}

void FastIntegrator::connect_through_medium(const Branch& branch, const LampChoice& chosen, const Vec3& point) {
    const double distance = length(point - connected_.position);
    if (!(distance > 0 && distance < infinity) || chosen.lamp.aim(point) == 0 || world_.globe.quick_altitude(point) < 0)
        return;
    tracker_.make_vertex({connected_.position, (1 / distance) * (point - connected_.position)}, distance, *band_,
                         vertex_);
    if (!vertex_.strength().is_zero()) finish_connection(branch, chosen, vertex_.strength());
}

void FastIntegrator::connect_through_surface(const Branch& branch, const LampChoice& chosen, const Ray& emitted) {
    scenery_.trace(emitted, false, hits_);
    const Hit& picked = pick_hit(hits_, *random_);
    Hit hit = picked;
    const Vec3 point = emitted.at(hit.distance);
    hit.distance = length(point - connected_.position);
    if (!(hit.distance > 0 && hit.distance < infinity)) return;
    const Ray ray{connected_.position, (1 / hit.distance) * (point - connected_.position)};
    if (!scenery_.shade(hit, ray, *band_, vertex_)) return;

    // The heuristic's density goes by the shading normal and ignores transparency. The true one does neither.
    const Vec3 normal = scenery_.normal(hit, point);
    double factor = std::abs(dot(normal, ray.direction) * dot(vertex_.lobes().front().axis, emitted.direction) /
                             dot(normal, emitted.direction));
    for (const Hit* sheet = hits_.data(); sheet != &picked; ++sheet) factor /= 1 - sheet->opacity;
    if (factor < infinity) finish_connection(branch, chosen, vertex_.strength() * static_cast<float>(factor), hit);
}

/// Lights `vertex_`, and carries that light to `connected_`. `hit` is for a vertex on a surface.
void FastIntegrator::finish_connection(const Branch& branch, const LampChoice& chosen, const Packet& strength,
                                       const Hit& hit) {
    const Vec3 way = connected_.position - vertex_.position;
    const double distance = length(way);
    const Ray back{vertex_.position, (1 / distance) * way};
    const Scattering scattering = connected_.toward(-back.direction);
    if (scattering.value.is_zero()) return;
    const double choice = scenery_.lamps().probability(importance_at(vertex_.position), chosen.lamp);
    const double pdfs = pdf_of_connections(chosen, connected_.position) +
                        choice * pdf_of_walk(connected_.position, band_->mean(scattering.pdf));
    if (!(pdfs > 0)) return;
    const Packet weight = scattering.value * strength * static_cast<float>(1 / (pdfs * square(distance)));
    Path connection = branch;
    leave(connected_, connection, -back.direction);
    approach_surface(connection, hit);
    ++connection.order;
    const LightEstimate light =
        sample_lamp(connection, chosen.lamp, choice, importance_of_lamplight(weight * branch.weight.throughput()));
    if ((light.radiance * weight).is_zero()) return;
    constexpr double short_of_surface = 1 - 1e-6;
    const float visibility = scenery_.visibility(back, distance * short_of_surface, nullptr);
    if (visibility == 0) return;
    add(connection, light, weight * visibility * tracker_.transmittance(back, distance, *band_, *random_));
}

}  // namespace airlight
