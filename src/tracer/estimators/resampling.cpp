#include "tracer/estimators/resampling.hpp"

namespace airlight {
namespace {

/// The share of candidates that a vertex's own lobes draw: on a surface, and in a medium that is all smooth or all
/// peak.
constexpr double own_on_surface = 0.5;
constexpr double own_when_smooth = 0.0;
constexpr double own_when_peaked = 0.75;
constexpr double most_from_aureole = 0.4;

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
    return std::lerp(own_when_smooth, own_when_peaked, peaked / vertex.strength()[lane]);
}

}  // namespace

void DirectionResampler::draw(const Site& site, const Packet& importance, double u, double v, Random& random) {
    const Vertex& vertex = site.vertex;
    const LocalLight& light = site.light;
    const Vertex& aureole = site.guide.aureole(site.sun, site.band);
    const Packet scatters = where_positive(vertex.strength(), importance, 0);
    const int lane = pick_lane(scatters, random);
    const bool has_aureole = lane >= 0 && aureole.strength()[lane] > 0;
    const double own = lane >= 0 ? own_share(vertex, lane) : 0;
    const double sunward = has_aureole ? (1 - own) * std::min<double>(light.aureole_share(), most_from_aureole) : 0;
    const double guided = 1 - own - sunward;

    // A rank-1 lattice, whose first coordinate chooses the technique too.
    std::array<double, count> us;
    std::array<double, count> vs;
    int guided_count = 0;
    for (int i = 0; i < count; ++i) {
        const double x = (i + u) / count;
        const double y = v + 3.0 / count * i;
        vs[i] = y - static_cast<int>(y);
        if (x < guided) {
            us[guided_count++] = x / guided;
        } else if (x < guided + own || sunward == 0) {
            directions_[i] = vertex.sample(lane, (x - guided) / own, vs[i], random);
        } else {
            directions_[i] = aureole.sample(lane, (x - guided - own) / sunward, vs[i], random);
        }
    }
    light.sample(us, vs, guided_count, directions_);
    light.look_up(directions_, lookup_);

    for (int i = 0; i < count; ++i) {
        const Scattering scattering = vertex.toward(directions_[i]);
        aureole_phases_[i] = aureole.lobes().empty() ? 0 : aureole.toward(directions_[i]).pdf;
        double pdf = guided * lookup_.pdf[i];
        if (lane >= 0) pdf += own * scattering.pdf[lane] + sunward * aureole_phases_[i][lane];
        weights_[i] = scattering.value * static_cast<float>(1 / (count * pdf));
        lobes_pdfs_[i] = scattering.pdf;
    }
    predict(site);
}

/// Any radiances would leave the estimator unbiased, even ones that depend on the other candidates.
void DirectionResampler::predict(const Site& site) {
    const auto scattered = [&] {
        Packet sum;
        for (int i = 0; i < count; ++i) sum = multiply_add(weights_[i], radiances_[i], sum);
        return sum;
    };
    const float visibility = site.guide.visibility(site.vertex.position, site.sun);
    for (int i = 0; i < count; ++i)
        radiances_[i] =
            multiply_add(lookup_.radiance[i].aureole * visibility, aureole_phases_[i], lookup_.radiance[i].smooth);

    const auto fog = site.guide.surroundings().fog_effect(
        site.vertex.position, directions_, site.guide.direction(site.sun), site.guide.solved_band(site.band));
    if (fog) {
        const Packet sunlight = site.light.sunlight() * fog->albedo * visibility;
        for (int i = 0; i < count; ++i)
            radiances_[i] = radiances_[i] * fog->transmittance[i] + sunlight * fog->sunlit[i];
        // The fog's diffuse light is taken to be what this vertex has gathered so far.
        const Packet diffuse = scattered() * fog->albedo;
        for (int i = 0; i < count; ++i) radiances_[i] += diffuse * (1 - fog->transmittance[i]);
    }
    predicted_ = scattered();
}

Packet DirectionResampler::weigh(const Site& site, const Packet& importance, float least_uncertainty) {
    const Surroundings& surroundings = site.guide.surroundings();
    const Packet from_scenery = surroundings.uncertainty(site.vertex.position, directions_) * 1;
    const Packet::Lanes uncertainties = max(from_scenery, least_uncertainty).lanes();
    const Packet::Lanes meets_scenery = from_scenery.lanes();
    // Some light is expected from every direction, and more where a ray may meet scenery.
    const Packet mean = site.light.mean_radiance();
    const Packet least = max(mean * 0.03F, 1e-30F);
    const Packet unpredicted = site.light.sunlight() * surroundings.unpredicted_radiance() * 0.3F + mean * 0.1F;
    const Packet per_light = ratio(importance, predicted_ + least + unpredicted);
    Packet sum;
    for (int i = 0; i < count; ++i) {
        const Packet residual =
            weights_[i] * ((radiances_[i] + least) * uncertainties[i] + unpredicted * meets_scenery[i]);
        sums_[i + 1] = sums_[i] + (residual * per_light).sum();
        sum += residual;
    }
    return sums_.back() > 0 ? sum : 0;
}

DirectionResampler::Candidate DirectionResampler::pick(double u) const {
    const double target = u * sums_.back();
    int i = 0;
    for (int j = 1; j < count; ++j) i += sums_[j] <= target ? 1 : 0;
    return {directions_[i], weights_[i] * static_cast<float>(sums_.back() / (sums_[i + 1] - sums_[i])), radiances_[i],
            lobes_pdfs_[i]};
}

}  // namespace airlight
