#include "tracer/estimators/plain.hpp"

namespace airlight {

void PlainIntegrator::add_radiance(const CameraPath& camera, Random& random) {
    Path path = start_path(camera, random);
    float first_throughput = 0;
    while (true) {
        // Fly to a real collision in the media, or to the end of the ray.
        const Hit hit = intersect(path);
        if (tracker_.track(path.ray, hit.distance, camera.band, Tracker::Flight::free, path.weight, random, vertex_)) {
            if (path.order == world_.max_order) return;
        } else if (hit.kind == Hit::Kind::bend) {
            if (path.weight.throughput().is_zero()) return;
            pass_bend(path);
            continue;
        } else {
            add(path, emitted(path, hit, world_.all_lights));
            if (path.order == world_.max_order || !scatter_at_surface(path, hit)) return;
        }

        // Scatter: light from a sample of each light, and then from a sampled direction.
        count_vertex(path);
        sample_lights(path, world_.all_lights);

        // Russian roulette starts where the throughput has fallen to half of what it was at the first vertex.
        const float throughput = path.weight.throughput().largest();
        if (path.order == 1) first_throughput = throughput;
        const float survival = std::min(throughput / (first_throughput / 2), most_survival(path));
        if (!(random.uniform() < survival)) return;
        path.weight.scale(1 / survival);

        sample_direction(path);
    }
}

}  // namespace airlight
