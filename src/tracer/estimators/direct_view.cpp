#include "tracer/estimators/direct_view.hpp"

#include <algorithm>

namespace airlight {

Hit DirectView::first_hit(const Ray& ray) {
    world_.scenery.trace(ray, true, hits_);
    return hits_.front();
}

Packet DirectView::radiance(const Light& light, const Ray& ray, const Band& band, Random& random) {
    world_.scenery.trace(ray, true, hits_);
    if (hits_.back().kind != Hit::Kind::space) return 0;
    return light.radiance(ray.direction, band) * transparency(hits_) *
           tracker_.transmittance(ray, infinity, band, random);
}

Packet DirectView::radiance(const Lamp& sphere, const Ray& ray, const Band& band, Random& random) {
    world_.scenery.trace(ray, true, hits_);
    if (hits_.back().lamp != &sphere) return 0;
    return sphere.radiance({}, band) * transparency(hits_) *
           tracker_.transmittance(ray, hits_.back().distance, band, random);
}

Packet DirectView::transmittance(const Ray& ray, double reach, const Band& band, Random& random) {
    return tracker_.transmittance(ray, std::min(first_hit(ray).distance, reach), band, random);
}

bool DirectView::may_hide_light(const Ray& ray) {
    if ((world_.lights.empty() && !world_.all_lights.has_lamps) || world_.max_order == 0) return false;
    world_.scenery.trace(ray, true, hits_);
    if (hits_.front().kind == Hit::Kind::space) return tracker_.may_scatter(ray, infinity, world_.bands.all().front());
    return world_.scenery.mesh_bounds() || std::ranges::any_of(world_.media.all, &Medium::scatters);
}

}  // namespace airlight
