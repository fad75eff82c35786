#pragma once

#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// Estimates of what a camera ray sees without scattering. It holds scratch space, so each thread has its own.
class DirectView {
public:
    explicit DirectView(const World& world) : world_(world), tracker_(world.media.all, world.majorant_scale) {}

    Hit first_hit(const Ray& ray);

    /// The radiance of one light.
    Packet radiance(const Light& light, const Ray& ray, const Band& band, Random& random);
    Packet radiance(const Lamp& sphere, const Ray& ray, const Band& band, Random& random);

    /// Among those of the first band, and whatever is in the way.
    int wavelengths_that_meet(const Light& light, const Ray& ray) const;

    /// The media's transmittance as far as the first surface, or the ray's reach.
    Packet transmittance(const Ray& ray, double reach, const Band& band, Random& random);

    /// The share of light that surfaces and media let through one straight part of a refracted ray.
    Packet passed_by(const Segment& part, const Band& band, Random& random);

    /// Whether light may come along the ray by paths so rare that many samples could miss them all.
    bool may_hide_light(const Ray& ray);

private:
    /// Traces the ray's straight parts in turn, until `is_end` says that one is the last.
    template <class IsEnd>
    void trace_segments(const Ray& ray, const Band& band, Refraction::Course course, IsEnd is_end);
    template <class Factor>
    Packet along_each_course(const Ray& ray, const Band& band, const Packet& weight, Random& random, Factor factor);

    Packet radiance_in_space(const Light& light, const Ray& ray, const Band& band) const;

    /// What is left of some light that comes from a sphere, or from space if that is null.
    Packet seen_through(const Ray& ray, const Lamp* sphere, const Band& band, const Packet& light, Random& random);

    const World& world_;
    Tracker tracker_;
    std::vector<Hit> hits_;
    std::vector<Segment> segments_;
};

}  // namespace airlight
