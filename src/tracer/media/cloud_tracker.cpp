#include "tracer/media/cloud_tracker.hpp"

namespace airlight {

CloudTracker::CloudTracker(const MediaSet& media, double majorant_scale)
    : media_(media),
      cloud_(*media.dense_cloud),
      majorant_scale_(static_cast<float>(majorant_scale)),
      air_(media.layered, majorant_scale) {}

CloudTracker::End CloudTracker::fly(Ray& ray, double distance, const Band& band, float rate, PathWeight& weight,
                                    Random& random, Vertex& vertex) {
    double left = 0;
    cloud_.cross_layer(ray, distance, [&](Interval span) {
        if (span.begin == 0) left = span.end;
        return false;
    });
    const float air_majorant = majorant_scale_ * media_.air_in_cloud[band.index];
    while (left > 0) {
        const double to_air = air_majorant > 0 ? random.exponential() / air_majorant : infinity;
        const double stretch = std::min(left, to_air);
        if (fly_through_cloud(ray, stretch, band, rate, weight, random, vertex)) return End::in_cloud;
        ray.origin = ray.at(stretch);
        if (to_air < left && collide_with_air(ray, air_majorant, band, weight, random, vertex)) return End::in_air;
        left -= stretch;
    }
    return End::no_collision;
}

/// All lanes share the largest of their majorants, so a grey cloud needs no spectral weights. The rate applies only in
/// cells of even density. Among null collisions it would add more noise than it saves.
bool CloudTracker::fly_through_cloud(const Ray& ray, double distance, const Band& band, float rate, PathWeight& weight,
                                     Random& random, Vertex& vertex) const {
    const Packet& sigma_t = cloud_.sigma_t(band);
    const float most = sigma_t.largest();
    const bool grey = (band.used * most).nowhere_above(sigma_t);
    const float hero = sigma_t[weight.hero()];
    const float extra = grey ? rate - 1 : 0;
    double depth_left = random.exponential();
    double extra_depth = 0;
    const bool through =
        cloud_.cross_cells(ray, {0, distance}, [&](CloudMedium::Bounds bounds, double begin, double end) {
            const float added = bounds.is_even() ? extra * bounds.least : 0;
            const float majorant = most * (majorant_scale_ * bounds.most + added);
            double t = begin;
            while (depth_left < majorant * (end - t)) {
                t += depth_left / majorant;
                const Vec3 point = ray.at(t);
                const double level = random.uniform() * majorant;
                // Below the least density a collision is real, whatever the density is.
                const bool known = bounds.is_even() || (grey && level < hero * bounds.least);
                const float density = known ? bounds.least : cloud_.density(point);
                if (density > bounds.most) report_broken_majorant(point);
                const bool real = level < hero * (density + added);
                if (!grey) {
                    const Packet chance = (real ? sigma_t * density : majorant - sigma_t * density) * (1 / majorant);
                    weight.step(chance, chance);
                }
                if (real) {
                    vertex.reset(point, Vertex::Place::medium);
                    cloud_.add_lobes(vertex, ray.direction, density, band);
                    weight.scale(ratio(cloud_.sigma_s(band) * density, sigma_t * (density + added)));
                    extra_depth += added * (t - begin);
                    return false;
                }
                depth_left = random.exponential();
            }
            depth_left -= majorant * (end - t);
            extra_depth += added * (end - begin);
            return true;
        });
    if (extra_depth != 0) weight.scale(std::exp(static_cast<float>(most * extra_depth)));
    return !through;
}

bool CloudTracker::collide_with_air(const Ray& ray, float majorant, const Band& band, PathWeight& weight,
                                    Random& random, Vertex& vertex) const {
    const Packet sigma_t = air_.make_vertex(ray, 0, band, vertex);
    if (!sigma_t.nowhere_above(majorant)) report_broken_majorant(ray.origin);
    // Absorption counts as a null collision, and lowers its weight.
    const Packet chance = vertex.strength() * (1 / majorant);
    const bool real = random.uniform() < chance[weight.hero()];
    weight.step(real ? chance : 1 - sigma_t * (1 / majorant), real ? chance : 1 - chance);
    return real;
}

}  // namespace airlight
