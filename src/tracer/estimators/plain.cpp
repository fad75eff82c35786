#include "tracer/estimators/plain.hpp"

namespace airlight {

void PlainIntegrator::add_radiance(const CameraPath& camera, Random& random) {
    tracer_.forget_paths();
    Path path = tracer_.start_path(camera, random);
    float first_throughput = 0;
    while (true) {
        // Fly to a real collision in the media, or to the end of the ray.
        const Hit hit = tracer_.intersect(path);
        if (tracer_.tracker.track(path.ray, hit.distance, camera.band, Tracker::Flight::free, path.weight, random,
                                  vertex_)) {
            if (path.order == tracer_.world.max_order) return;
        } else if (hit.kind == Hit::Kind::bend) {
            if (path.weight.throughput().is_zero()) return;
            tracer_.pass_bend(path);
            continue;
        } else {
            tracer_.add(path, tracer_.emitted(path, hit, tracer_.world.all_lights));
            if (path.order == tracer_.world.max_order || !tracer_.scatter_at_surface(path, hit, vertex_)) return;
        }

        // Scatter: light from a sample of each light, and then from a sampled direction.
        tracer_.count_vertex(path, vertex_);
        tracer_.sample_lights(path, vertex_, tracer_.world.all_lights);

        // Russian roulette starts where the throughput has fallen to half of what it was at the first vertex.
        const float throughput = path.weight.throughput().largest();
        if (path.order == 1) first_throughput = throughput;
        const float survival = std::min(throughput / (first_throughput / 2), tracer_.most_survival(path, vertex_));
        if (!(random.uniform() < survival)) return;
        path.weight.scale(1 / survival);

        tracer_.sample_direction(path, vertex_);
    }
}

}  // namespace airlight
