#include "tracer/estimators/steering.hpp"

namespace airlight {
namespace {

/// A beam with less of the light than this is taken as part of the linear term.
constexpr float least_beam_share = 0.06F;
/// Below 1, so that every direction keeps a chance.
constexpr double most_linear_term = 0.75;

/// Exactly in proportion to the phase function times 1 + b · ω, by rejection. Over all directions that product comes to
/// 1 + g b · ω₀, for the mean cosine g and the direction of travel ω₀.
SteeredDirection steer_linearly(const Vertex::Lobe& lobe, Vec3 b, Random& random) {
    const double size = length(b);
    if (size > most_linear_term) b = (most_linear_term / size) * b;
    const double ceiling = 1 + std::min(size, most_linear_term);
    while (true) {
        const Vec3 direction = lobe.shape->sample_about(lobe.axis, random);
        const double radiance = 1 + dot(b, direction);
        if (random.uniform() * ceiling < radiance)
            return {direction, static_cast<float>((1 + lobe.shape->mean_cosine() * dot(b, lobe.axis)) / radiance)};
    }
}

/// By resampling eight stratified candidates, one in each lane of a packet.
SteeredDirection steer_by_candidates(const Vertex::Lobe& lobe, const RadianceLobes& light, Random& random) {
    std::array<double, Packet::size> cosines;
    lobe.shape->sample_stratified(random, cosines);
    Packet::Lanes lanes;
    std::ranges::transform(cosines, lanes.begin(), [](double cosine) { return static_cast<float>(cosine); });
    const Packet along(lanes);
    const Packet across = sqrt(max(1 - along * along, 0));
    const Packet turns = Packet(Packet::Lanes{0, 0.5F, 0.25F, 0.75F, 0.125F, 0.625F, 0.375F, 0.875F}) +
                         static_cast<float>(random.uniform());
    const auto [sine, cosine] = sine_and_cosine(turns * static_cast<float>(2 * pi));
    const auto [tangent, bitangent] = tangents_of(lobe.axis);
    const auto component = [&, &tangent = tangent, &bitangent = bitangent, &sine = sine,
                            &cosine = cosine](const Vec3& v) {
        return along * static_cast<float>(dot(v, lobe.axis)) +
               across * (cosine * static_cast<float>(dot(v, tangent)) + sine * static_cast<float>(dot(v, bitangent)));
    };
    const Packet radiances = light.at(component(light.anisotropy), component(light.sun));

    lanes = radiances.lanes();
    const float sum = radiances.sum();
    auto rest = static_cast<float>(random.uniform()) * sum;
    int picked = 0;
    for (int i = 0; i + 1 < Packet::size; ++i) picked += (rest -= lanes[i]) >= 0 ? 1 : 0;
    const double exact = cosines[picked];
    return {direction_about(lobe.axis, exact, std::sqrt(1 - exact * exact), cosine[picked], sine[picked]),
            sum / (Packet::size * lanes[picked])};
}

}  // namespace

SteeredDirection steer(const Vertex& vertex, int lane, const RadianceLobes& light, Random& random) {
    const Vertex::Lobe& lobe = vertex.pick_lobe(lane, random);
    if (light.beam_share * light.beam_cosine >= least_beam_share) return steer_by_candidates(lobe, light, random);
    return steer_linearly(lobe, light.anisotropy + 3.0 * light.beam_share * light.beam_cosine * light.sun, random);
}

}  // namespace airlight
