#include "tracer/estimators/resampling.hpp"

namespace airlight {
namespace {

/// The share of candidates that a vertex's own lobes draw: on a surface, and in a medium that is all peak.
constexpr double own_on_surface = 0.5;
constexpr double own_among_clouds = 0.25;  // at least, since the guide does not know their light
constexpr double own_when_peaked = 0.75;
constexpr double most_from_aureole = 0.4;

/// How far round each candidate is from the last, for 8, 16, 24 and 32 of them. These lattices stay even when they are
/// folded over, as the sky is about the sun.
constexpr std::array turns = {3.0 / 8, 3.0 / 16, 7.0 / 24, 7.0 / 32};

/// What is left in a mesh's shadow: of the aureole, and of the mean radiance in the direction of a surface.
constexpr float aureole_in_shadow = 0.7F;
constexpr float shaded_surface = 0.2F;

/// The residual that is expected even where little light is predicted: in any direction, as a share of the mean
/// radiance, and toward scenery, as shares of that and of the bound on its own radiance.
constexpr float residual_anywhere = 0.03F;
constexpr float residual_toward_scenery = 0.2F;
constexpr float residual_of_bound = 0.3F;

/// A lane, in proportion to its weight. It is −1 if none has any.
int pick_lane(const Packet& weights, Random& random) {
    const Packet::Lanes lanes = weights.lanes();
    double rest = random.uniform() * weights.sum();
    int picked = -1;
    for (int lane = 0; lane < Packet::size && rest >= 0; ++lane) {
        if (lanes[lane] > 0) picked = lane;
        rest -= lanes[lane];
    }
    return picked;
}

double own_share(const Vertex& vertex, int lane) {
    if (vertex.place == Vertex::Place::surface) return own_on_surface;
    double peaked = 0;
    for (const Vertex::Lobe& lobe : vertex.lobes()) peaked += peakedness(*lobe.shape) * lobe.strength[lane];
    return own_when_peaked * peaked / vertex.strength()[lane];
}

}  // namespace

void DirectionResampler::draw(const Site& site, const Packet& importance, int count, double u, double v,
                              Random& random) {
    Mixture mixture{.lane = pick_lane(where_positive(site.vertex.strength(), importance, 0), random)};
    if (mixture.lane >= 0) {
        mixture.own = std::max(own_share(site.vertex, mixture.lane),
                               site.guide.surroundings().has_dense_media() ? own_among_clouds : 0.0);
        if (site.guide.aureole(site.sun, site.band).strength()[mixture.lane] > 0)
            mixture.sunward = site.guide.tuning().aureole_candidates * (1 - mixture.own) *
                              std::min<double>(site.light.aureole_share(), most_from_aureole);
    }
    mixture.guided = 1 - mixture.own - mixture.sunward;
    count_ = batch_size * std::clamp(count / batch_size, 1, most_batches);
    for (int first = 0; first < count_; first += batch_size) draw_directions(site, mixture, first, u, v, random);

    const float visibility = site.guide.visibility(site.vertex.position, site.sun);
    for (Batch& batch : batches()) look_up(site, mixture, visibility, batch);
    predicted_ = scattered();
    if (!site.guide.surroundings().has_fog()) return;

    // The fog's diffuse light is taken to be what this vertex has gathered so far. Any radiances leave the estimator
    // unbiased, even ones that depend on the other candidates.
    const Packet diffuse = predicted_ * site.guide.surroundings().fog_albedo(site.guide.solved_band(site.band));
    for (Batch& batch : batches()) {
        for (int i = 0; i < batch_size; ++i) batch.radiances[i] += diffuse * batch.fog_opacities[i];
    }
    predicted_ = scattered();
}

/// The candidates are a rank-1 lattice, whose first coordinate chooses the technique too.
void DirectionResampler::draw_directions(const Site& site, const Mixture& mixture, int first, double u, double v,
                                         Random& random) {
    LocalLight::Directions& directions = batches_[first / batch_size].directions;
    const double turn = turns[count_ / batch_size - 1];
    std::array<double, batch_size> us;
    std::array<double, batch_size> vs;
    int guided_count = 0;
    for (int i = 0; i < batch_size; ++i) {
        const double x = (first + i + u) / count_ - mixture.guided;
        const double y = v + turn * (first + i);
        vs[i] = y - static_cast<int>(y);
        if (x < 0) {
            us[guided_count++] = 1 + x / mixture.guided;
        } else if (x < mixture.own || mixture.sunward == 0) {
            directions[i] = site.vertex.sample(mixture.lane, x / mixture.own, vs[i], random);
        } else {
            const Vertex& aureole = site.guide.aureole(site.sun, site.band);
            directions[i] = aureole.sample(mixture.lane, (x - mixture.own) / mixture.sunward, vs[i], random);
        }
    }
    if (guided_count > 0) site.light.sample(us, vs, guided_count, directions);
}

/// Finds each candidate's weight, and predicts its radiance. `visibility` is the sun's, at the vertex.
void DirectionResampler::look_up(const Site& site, const Mixture& mixture, float visibility, Batch& batch) {
    const Surroundings& surroundings = site.guide.surroundings();
    const Vertex& aureole = site.guide.aureole(site.sun, site.band);
    const float aureole_left = std::lerp(surroundings.has_dense_media() ? 0 : aureole_in_shadow, 1.0F, visibility);
    site.light.look_up(batch.directions, lookup_);
    for (int i = 0; i < batch_size; ++i) {
        const Scattering scattering = site.vertex.toward(batch.directions[i]);
        const Packet near_sun = aureole.lobes().empty() ? 0 : aureole.toward(batch.directions[i]).pdf;
        double pdf = mixture.guided * lookup_.pdf[i];
        if (mixture.lane >= 0)
            pdf += mixture.own * scattering.pdf[mixture.lane] + mixture.sunward * near_sun[mixture.lane];
        batch.weights[i] = scattering.value * static_cast<float>(1 / (count_ * pdf));
        batch.lobes_pdfs[i] = scattering.pdf;
        batch.radiances[i] =
            multiply_add(lookup_.radiance[i].aureole * aureole_left, near_sun, lookup_.radiance[i].smooth);
    }

    const Vec3& point = site.vertex.position;
    for (int i = 0; i < batch_size && visibility < 0.5F * site.guide.tuning().blocked_candidates; ++i) {
        if (!batch.weights[i].is_zero() && surroundings.is_blocked({point, batch.directions[i]}))
            batch.radiances[i] = site.light.mean_radiance() * shaded_surface;
    }

    batch.fog_opacities = {};
    if (site.guide.tuning().fog_in_candidates == 0) return;
    const Band& band = site.guide.solved_band(site.band);
    if (const auto fog = surroundings.fog_effect(point, batch.directions, site.guide.direction(site.sun), band)) {
        const Packet sunlight = site.light.sunlight() * surroundings.fog_albedo(band) * visibility;
        batch.fog_opacities = fog->opacity;
        for (int i = 0; i < batch_size; ++i)
            batch.radiances[i] = batch.radiances[i] * (1 - fog->opacity[i]) + sunlight * fog->sunlit[i];
    }
}

Packet DirectionResampler::scattered() const {
    Packet sum;
    for (int i = 0; i < count_; ++i) {
        const Batch& batch = batches_[i / batch_size];
        sum = multiply_add(batch.weights[i % batch_size], batch.radiances[i % batch_size], sum);
    }
    return sum;
}

Packet DirectionResampler::weigh(const Site& site, const Packet& importance, float least_uncertainty) {
    const Surroundings& surroundings = site.guide.surroundings();
    const Packet mean = site.light.mean_radiance();
    const Packet anywhere = max(mean * residual_anywhere, 1e-30F);
    const Packet toward_scenery = mean * residual_toward_scenery +
                                  site.guide.unpredicted_radiance(site.light, site.sun, site.band) * residual_of_bound;
    const Packet per_light = ratio(importance, predicted_ + anywhere + toward_scenery);
    Packet sum;
    int done = 0;
    for (const Batch& batch : batches()) {
        const Packet::Lanes scenery = surroundings.uncertainty(site.vertex.position, batch.directions).lanes();
        for (int i = 0; i < batch_size; ++i, ++done) {
            const Packet residual =
                batch.weights[i] * ((batch.radiances[i] + anywhere) * std::max(scenery[i], least_uncertainty) +
                                    toward_scenery * scenery[i]);
            sums_[done + 1] = sums_[done] + (residual * per_light).sum();
            sum += residual;
        }
    }
    return sums_[count_] > 0 ? sum : 0;
}

DirectionResampler::Candidate DirectionResampler::pick(double u) const {
    const double target = u * sums_[count_];
    int picked = 0;
    for (int j = 1; j < count_; ++j) picked += sums_[j] <= target ? 1 : 0;
    const Batch& batch = batches_[picked / batch_size];
    const int i = picked % batch_size;
    return {batch.directions[i],
            batch.weights[i] * static_cast<float>(sums_[count_] / (sums_[picked + 1] - sums_[picked])),
            batch.radiances[i], batch.lobes_pdfs[i]};
}

}  // namespace airlight
