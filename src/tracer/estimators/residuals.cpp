#include "tracer/estimators/fast.hpp"
#include "tracer/guide/distance_sampler.hpp"

/// The control variate along a ray. With f the light that the layered media send along it for each metre, and g the
/// prediction of f,
///
///     ∫ f dt = ∫ g dt + E[(f(t) − g(t)) / pdf(t)].
///
/// The control variate is added and subtracted in the same layer, so each layer stays unbiased.
namespace airlight {
namespace {

/// The samples that a residual gets, for each that its share of the pixel deserves. Those for sunlight are the
/// cheaper. Those for diffuse light are stratified on the camera's ray, and go further there.
constexpr float direct_rate = 1.25F;
constexpr float later_diffuse_rate = 0.45F;
/// The guide is scalar, so this share of the light that a polarised path finds is sampled as if it were not predicted.
constexpr float unpredicted_when_polarised = 0.5F;

}  // namespace

void FastIntegrator::add_prediction(const Branch& branch, double distance) {
    world_.guide->predict(branch.ray, distance, sun_, *band_, branch.order == 0, profile_);
    const Packet& throughput = branch.weight.throughput();
    const bool inscattered = branch.order == 0 || branch.inscattered;
    if (branch.order + 1 == world_.max_order) profile_.diffuse.total = 0;
    if (world_.polarised) predict_response(branch);
    add_predicted_sunlight(branch, throughput * control_variate(branch, profile_.direct.total));
    add_weighted(branch, throughput * control_variate(branch, profile_.diffuse.total), branch.order + 2, inscattered);
    if (branch.order == 0 && !expects_whole_ray_)
        splitter_.expect_on_camera_ray(throughput * in_band(profile_.direct.total),
                                       throughput * in_band(profile_.diffuse.total));
}

/// Sunlight turns through one angle all along a ray, so its polarisation changes only with the mixture that scatters
/// it. That is taken where half of the predicted light has been gathered.
void FastIntegrator::predict_response(const Branch& branch) {
    float rest = profile_.direct.total.sum() / 2;
    int step = 0;
    for (; step + 1 < profile_.steps; ++step) {
        rest -= profile_.direct.over_step[step].sum() * profile_.direct.visibility[step];
        if (rest <= 0) break;
    }
    const double distance = profile_.steps > 0 ? profile_.distance[step] + profile_.width(step) / 2 : 0;
    layered_tracker_.make_vertex(branch.ray, distance, *band_, predicted_vertex_);
    predicted_response_ = response_to(branch, predicted_vertex_, lights_->key_direction);
}

void FastIntegrator::add_predicted_sunlight(const Branch& branch, const Packet& light) {
    const bool inscattered = branch.order == 0 || branch.inscattered;
    if (!world_.polarised) return layers_.add(light, branch.order + 1, inscattered);
    layers_.add(predicted_response_ * light, branch.order + 1, inscattered);
}

/// A spectral path sees the colour of only its own band. The prediction is known for all bands, so it is a control
/// variate for that choice too. Its weight must not depend on the band, as it would behind dense media.
void FastIntegrator::add_colour_of_prediction(const Branch& branch, const Hit& hit) {
    if (camera_->channels.empty() || !branch.under_open_sky || !dense_tracker_.empty()) return;
    Packet prediction = profile_.direct.total + profile_.diffuse.total;
    if (hit.kind == Hit::Kind::ground && !scenery_.mesh_bounds() && fog_ == nullptr)
        prediction += profile_.transmittance * world_.guide->ground_radiance(branch.ray.at(hit.distance), sun_, *band_);
    prediction *= branch.weight.throughput() * camera_->weight;
    if (world_.polarised) prediction *= camera_->response->to_unpolarised().parts[0];
    world_.guide->add_colour(prediction, sun_, camera_->channels);
    world_.bands.add_to_channels(*band_, -in_band(prediction), camera_->channels);
}

/// Makes `vertex_` at a distance along the ray, and the branch that has just scattered there.
FastIntegrator::Branch FastIntegrator::move_to_layered_vertex(Branch branch, double distance, float weight) {
    layered_tracker_.make_vertex(branch.ray, distance, *band_, vertex_);
    branch.weight.scale(vertex_.strength() * thin_tracker_.transmittance(branch.ray, distance, *band_, *random_) *
                        weight);
    count_vertex(branch);
    return branch;
}

/// Scattered rays from these vertices ignore the sun, so sampling it takes all of its light.
void FastIntegrator::sample_residuals(const Branch& branch) {
    if (profile_.steps == 0) return;
    const Packet throughput = branch.weight.throughput() * world_.guide->irradiance(sun_, *band_);
    const auto estimate = [&](const RayProfile::Source& source, float rate, Dimension dimension, auto add_truth) {
        // With no control variate, the residual is all of the light.
        Packet expected = profile_.expected_residual(source) * rate + (branch.under_open_sky ? 0 : source.total);
        if (world_.polarised && branch.order > 0) expected += source.total * unpredicted_when_polarised;
        const Split split = splitter_.split(throughput * expected, draw(branch, 0, dimension));
        if (split.count == 0) return;
        const DistanceSampler distances(profile_, source, throughput * splitter_.importance());
        for (int i = 0; i < split.count; ++i) {
            const DistanceSampler::Sample sample = distances.at(split.stratum(i));
            const auto weight = static_cast<float>(split.weight / sample.pdf);
            const Branch scattered = move_to_layered_vertex(branch, sample.distance, weight);
            const Packet predicted = branch.weight.throughput() * control_variate(branch, sample.predicted) * -weight;
            if (&source == &profile_.direct) {
                add_predicted_sunlight(branch, predicted);
            } else {
                add_weighted(branch, predicted, branch.order + 2, scattered.inscattered);
            }
            if (!scattered.weight.throughput().is_zero()) add_truth(scattered, i);
        }
    };

    std::array<double, 2> on_disc{};
    estimate(profile_.direct, direct_rate, direct_distance, [&](const Branch& scattered, int i) {
        // Points on the sun's disc come in opposite pairs, since a low sun is much brighter at its top.
        on_disc = i % 2 == 0 ? std::array{draw(branch, 0, sun_disc), draw(branch, 0, sun_disc + 1)}
                             : std::array{on_disc[0], std::fmod(on_disc[1] + 0.5, 1)};
        random_->prime(on_disc[0], on_disc[1]);
        add(scattered, sample_distant_light(scattered, *lights_->key_light, false));
    });
    if (branch.order + 1 == world_.max_order) return;
    estimate(profile_.diffuse, branch.order == 0 ? 1 : later_diffuse_rate, diffuse_distance,
             [&](Branch scattered, int /*i*/) {
                 scattered.mis_pdf_ratio = 0;
                 scattered.from_dense = false;
                 gather_glints(scattered);
                 send_subpath(scattered, light_among_dense_media());
                 resample_directions(scattered, world_.guide->light_at(vertex_.position, sun_, *band_),
                                     layered_direction);
             });
}

}  // namespace airlight
