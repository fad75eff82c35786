#include "tracer/estimators/sky.hpp"
#include "tracer/guide/distance_sampler.hpp"

/// The control variate along a ray. With f the light that the layered media send along it for each metre, and g the
/// prediction of f,
///
///     ∫ f dt = ∫ g dt + E[(f(t) − g(t)) / pdf(t)].
///
/// The control variate is added and subtracted in the same layer, so each layer stays unbiased.
namespace airlight {
namespace {

/// The guide is scalar, so this share of the light that a polarised path finds is sampled as if it were not predicted.
constexpr float unpredicted_when_polarised = 0.5F;

}  // namespace

Sky::Sky(PathTracer& tracer, Steps& steps, Glints& glints, std::vector<Branch>& waiting)
    : tracer_(tracer),
      world_(tracer.world),
      steps_(steps),
      glints_(glints),
      waiting_(waiting),
      thin_tracker_(world_.media.thin, world_.majorant_scale),
      layered_tracker_(world_.media.layered, world_.majorant_scale),
      fog_tracker_(Media(world_.media.thin).subspan(world_.media.layered.size()), world_.majorant_scale) {}

void Sky::expect_whole_ray(PathTree& tree, const Ray& whole) {
    world_.guide->predict(whole, infinity, tree.sun(), *tree.band, false, profile_);
    tree.splitter.expect_on_camera_ray(world_.guide->in_band(profile_.direct.total, tree.sun(), *tree.band),
                                       world_.guide->in_band(profile_.diffuse.total, tree.sun(), *tree.band));
    tree.expects_whole_ray = true;
}

void Sky::add_prediction(const Branch& branch, const Hit& end) {
    tracer_.counters.add(Counters::predictions);
    world_.guide->predict(branch.ray, end.distance, branch.tree->sun(), tracer_.band(), branch.order == 0, profile_);
    const Packet& throughput = branch.weight.throughput();
    const bool inscattered = branch.order == 0 || branch.inscattered;
    if (branch.order + 1 == world_.max_order) profile_.diffuse.total = 0;
    if (world_.polarised) predict_response(branch);
    add_predicted_sunlight(branch, throughput * control_variate(branch, profile_.direct.total));
    tracer_.add_weighted(branch, throughput * control_variate(branch, profile_.diffuse.total), branch.order + 2,
                         inscattered);
    if (!branch.tree->is_on_camera_ray(branch, 0)) return;
    add_colour_of_prediction(branch, end);
    if (!branch.tree->expects_whole_ray)
        branch.tree->splitter.expect_on_camera_ray(throughput * in_band(branch, profile_.direct.total),
                                                   throughput * in_band(branch, profile_.diffuse.total));
}

/// Sunlight turns through one angle all along a ray, so its polarisation changes only with the mixture that scatters
/// it. That is taken where half of the predicted light has been gathered.
void Sky::predict_response(const Branch& branch) {
    float rest = profile_.direct.total.sum() / 2;
    int step = 0;
    for (; step + 1 < profile_.steps; ++step) {
        rest -= profile_.direct.over_step[step].sum() * profile_.direct.visibility[step];
        if (rest <= 0) break;
    }
    const double distance = profile_.steps > 0 ? profile_.distance[step] + profile_.width(step) / 2 : 0;
    layered_tracker_.make_vertex(branch.ray, distance, tracer_.band(), vertex_);
    predicted_response_ = tracer_.response_to(branch, vertex_, branch.tree->lights->key_direction);
}

void Sky::add_predicted_sunlight(const Branch& branch, const Packet& light) {
    const bool inscattered = branch.order == 0 || branch.inscattered;
    if (!world_.polarised) return tracer_.layers.add(light, branch.order + 1, inscattered);
    tracer_.layers.add(predicted_response_ * light, branch.order + 1, inscattered);
}

/// A spectral path sees the colour of only its own band. The prediction is known for all bands, so it is a control
/// variate for that choice too. Its weight must not depend on the band.
void Sky::add_colour_of_prediction(const Branch& branch, const Hit& hit) {
    if (branch.tree->camera->channels.empty() || !branch.under_open_sky || world_.tuning.colour_of_prediction == 0)
        return;
    Packet prediction = profile_.direct.total + profile_.diffuse.total;
    if (hit.kind == Hit::Kind::ground && !tracer_.scenery.mesh_bounds() && fog_tracker_.empty())
        prediction += profile_.transmittance *
                      world_.guide->ground_radiance(branch.ray.at(hit.distance), branch.tree->sun(), tracer_.band());
    prediction *= branch.weight.throughput() * branch.tree->camera->weight;
    if (world_.polarised) prediction *= branch.tree->camera->response->to_unpolarised().parts[0];
    world_.guide->add_colour(prediction, branch.tree->sun(), branch.tree->camera->channels);
    world_.bands.add_to_channels(tracer_.band(), -in_band(branch, prediction), branch.tree->camera->channels);
}

void Sky::sample_fog(Branch branch, double distance, float weight) {
    branch.weight.scale(weight);
    Random& random = tracer_.random();
    if (branch.order == 0) random.prime(branch.tree->draw(branch, 0, fog_distance, random));
    if (!fog_tracker_.track(branch.ray, distance, tracer_.band(), Tracker::Flight::forced, branch.weight, random,
                            vertex_))
        return;
    const double to_vertex = length(vertex_.position - branch.ray.origin);
    branch.weight.scale(layered_tracker_.transmittance(branch.ray, to_vertex, tracer_.band(), random));
    scatter(branch, vertex_);
}

/// Calls add_truth(branch, vertex) at each distance that it draws.
template <class AddTruth>
void Sky::sample_residual(const Branch& branch, const RayProfile::Source& source, float rate, Dimension dimension,
                          AddTruth add_truth) {
    PathTree& tree = *branch.tree;
    const Packet worth = branch.worth() * world_.guide->irradiance(tree.sun(), tracer_.band());
    // With no control variate, the residual is all of the light.
    Packet expected = profile_.expected_residual(source) * rate + (branch.under_open_sky ? 0 : source.total);
    if (world_.polarised && (branch.order > 0 || &source == &profile_.diffuse))
        expected += source.total * unpredicted_when_polarised;
    const Split split =
        tree.splitter.split(worth * expected, tree.draw(branch, 0, dimension, tracer_.random()), branch.splits);
    if (split.count == 0) return;
    const DistanceSampler distances(profile_, source, worth * tree.splitter.importance());
    for (int i = 0; i < split.count; ++i) {
        const DistanceSampler::Sample sample = distances.at(split.stratum(i));
        const auto weight = static_cast<float>(split.weight / sample.pdf);
        layered_tracker_.make_vertex(branch.ray, sample.distance, tracer_.band(), vertex_);
        Branch scattered = branch;
        scattered.weight.scale(vertex_.strength() * transmittance(branch.ray, sample.distance) * weight);
        scattered.splits /= static_cast<float>(split.count);
        tracer_.count_vertex(scattered, vertex_);
        const Packet predicted = branch.weight.throughput() * control_variate(branch, sample.predicted) * -weight;
        if (&source == &profile_.direct) {
            add_predicted_sunlight(branch, predicted);
        } else {
            tracer_.add_weighted(branch, predicted, branch.order + 2, scattered.inscattered);
        }
        if (!scattered.weight.throughput().is_zero()) add_truth(scattered, vertex_);
    }
}

/// A sun that has set for the ground below is much brighter at its top, and most of all as it sets for the vertex. So
/// it gets several points, in opposite pairs. A refracted ray to each costs too much for more than one pair.
void Sky::sample_disc(const Branch& branch, const Vertex& vertex) {
    const Light& sun = *branch.tree->lights->key_light;
    const std::optional<Cone> disc = sun.disc();
    int count = 1;
    if (const double sine = disc ? dot(world_.globe.up(vertex.position), disc->axis) : 1;
        disc && sine < 4 * disc->half_angle) {
        const double dip =
            std::sqrt(2 * std::abs(world_.globe.quick_altitude(vertex.position)) / world_.globe.radius());
        count = std::max(static_cast<int>(world_.tuning.points_on_low_sun) /
                             (sine + dip < 2 * disc->half_angle && !world_.refraction ? 1 : 4),
                         1);
    }
    const auto [u, v] = branch.tree->draw_pair(branch, 1, sun_disc, tracer_.random());
    for (int i = 0; i < count; ++i) {
        const int ring = i / 2;
        const int rings = (count + 1) / 2;
        const double turn = v + (i % 2 + static_cast<double>(ring) / rings) / 2;
        if (disc) tracer_.random().prime((ring + u) / rings, turn - std::floor(turn));
        tracer_.add(branch, vertex, tracer_.sample_distant_light(branch, vertex, sun, false),
                    1 / static_cast<float>(count));
    }
}

/// Scattered rays from these vertices ignore the sun, so sampling it takes all of its light.
void Sky::sample_residuals(const Branch& branch, double distance) {
    const float flights = branch.order == 0 && world_.media.veil_depth > 0 ? world_.tuning.flights_in_veil : 1;
    for (int i = 0; i < static_cast<int>(flights) && !fog_tracker_.empty(); ++i)
        sample_fog(branch, distance, 1 / std::floor(flights));
    if (profile_.steps == 0) return;
    PathTree& tree = *branch.tree;
    sample_residual(branch, profile_.direct, world_.residual_rate() * world_.tuning.direct_rate, direct_distance,
                    [&](const Branch& scattered, const Vertex& vertex) { sample_disc(scattered, vertex); });
    if (branch.order + 1 == world_.max_order) return;
    sample_residual(
        branch, profile_.diffuse,
        branch.order == 0 ? world_.residual_rate() * world_.tuning.diffuse_rate : world_.tuning.later_diffuse_rate,
        diffuse_distance, [&](const Branch& scattered, const Vertex& vertex) {
            glints_.gather(scattered, vertex, *tree.lights);
            resample_directions(scattered, vertex, world_.guide->light_at(vertex.position, tree.sun(), tracer_.band()),
                                layered_direction);
        });
}

}  // namespace airlight
