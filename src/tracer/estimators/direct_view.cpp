#include "tracer/estimators/direct_view.hpp"

#include <algorithm>
#include <utility>

namespace airlight {

/// Each part's hits are in `hits_` when `is_end` is called.
template <class IsEnd>
void DirectView::trace_segments(const Ray& ray, const Band& band, Refraction::Course course, IsEnd is_end) {
    world_.cut_ray(ray, true, band, segments_, course);
    for (const Segment& part : segments_) {
        world_.scenery.trace(part.ray, true, hits_);
        end_hits_at(hits_, part.length, Hit::Kind::bend);
        if (is_end(part)) return;
    }
}

/// The product of `factor` over the parts of each lane's own ray, up to one for which it returns true.
template <class Factor>
Packet DirectView::along_each_course(const Ray& ray, const Band& band, const Packet& weight, Random& random,
                                     Factor factor) {
    const auto along = [&](Refraction::Course course, Packet product) {
        double before = 0;
        trace_segments(ray, band, course, [&](const Segment& part) {
            return factor(part, std::exchange(before, before + part.length), product);
        });
        return product;
    };
    if (!world_.refraction) return along(Refraction::shared, 1);
    Packet sum;
    for (const auto& [course, lanes] : world_.refraction->groups_along(ray, 0, band, weight, random))
        sum += along(course, lanes);
    return sum;
}

Hit DirectView::first_hit(const Ray& ray) {
    double before = 0;
    trace_segments(ray, world_.bands.all().front(), Refraction::shared, [&](const Segment& part) {
        if (hits_.front().kind != Hit::Kind::bend) return true;
        before += part.length;
        return false;
    });
    Hit first = hits_.front();
    first.distance += before;
    return first;
}

Packet DirectView::seen_through(const Ray& ray, const Lamp* sphere, const Band& band, const Packet& light,
                                Random& random) {
    return light *
           along_each_course(ray, band, light, random, [&](const Segment& part, double /*before*/, Packet& product) {
               const Hit& last = hits_.back();
               const bool arrives = sphere != nullptr ? last.lamp == sphere : last.kind == Hit::Kind::space;
               const bool goes_on = last.kind == Hit::Kind::bend;
               product *= arrives || goes_on
                              ? transparency(hits_) * tracker_.transmittance(part.ray, last.distance, band, random)
                              : 0;
               return !goes_on;
           });
}

Packet DirectView::radiance_in_space(const Light& light, const Ray& ray, const Band& band) const {
    if (!world_.refraction) return light.radiance(ray.direction, band);
    Packet::Lanes lanes{};
    for (int lane = 0; lane < band.lane_count; ++lane) {
        if (const auto leaving = world_.refraction->exit_direction(ray, band, lane))
            lanes[lane] = light.radiance(*leaving, band)[lane];
    }
    return Packet(lanes);
}

int DirectView::wavelengths_that_meet(const Light& light, const Ray& ray) const {
    return static_cast<int>(where_positive(radiance_in_space(light, ray, world_.bands.all().front()), 1, 0).sum());
}

Packet DirectView::radiance(const Light& light, const Ray& ray, const Band& band, Random& random) {
    const Packet in_space = radiance_in_space(light, ray, band);
    if (!world_.refraction) return seen_through(ray, nullptr, band, in_space, random);
    if (in_space.is_zero()) return 0;
    return world_.refraction->index_squared(ray.origin, band) * seen_through(ray, nullptr, band, in_space, random);
}

Packet DirectView::radiance(const Lamp& sphere, const Ray& ray, const Band& band, Random& random) {
    const Packet light = seen_through(ray, &sphere, band, sphere.radiance({}, band), random);
    if (!world_.refraction) return light;
    return light * ratio(world_.refraction->index_squared(ray.origin, band),
                         world_.refraction->index_squared(sphere.centre, band));
}

Packet DirectView::transmittance(const Ray& ray, double reach, const Band& band, Random& random) {
    return along_each_course(ray, band, 1, random, [&](const Segment& part, double before, Packet& product) {
        product *= tracker_.transmittance(part.ray, std::min(hits_.front().distance, reach - before), band, random);
        return hits_.front().kind != Hit::Kind::bend || reach <= before + part.length;
    });
}

Packet DirectView::passed_by(const Segment& part, const Band& band, Random& random) {
    world_.scenery.trace(part.ray, true, hits_);
    end_hits_at(hits_, part.length, Hit::Kind::bend);
    if (hits_.back().kind != Hit::Kind::bend) return 0;
    return transparency(hits_) * tracker_.transmittance(part.ray, part.length, band, random);
}

bool DirectView::may_hide_light(const Ray& ray) {
    if ((world_.lights.empty() && !world_.all_lights.has_lamps) || world_.max_order == 0) return false;
    if (first_hit(ray).kind == Hit::Kind::space) return tracker_.may_scatter(ray, infinity, world_.bands.all().front());
    return world_.scenery.mesh_bounds() || std::ranges::any_of(world_.media.all, &Medium::scatters);
}

}  // namespace airlight
