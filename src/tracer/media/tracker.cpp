#include "tracer/media/tracker.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

/// −log(1 − x), at a third of the cost of log1p.
double depth_for_chance(double x) { return x < 1e-5 ? x * (1 + x / 2) : -std::log(1 - x); }

void check_majorant(const Packet& sigma_t, const Packet& majorant, const Vec3& point) {
    if (!sigma_t.nowhere_above(majorant)) report_broken_majorant(point);
}

}  // namespace

void report_broken_majorant(const Vec3& point) {
    throw Error(fmt::format("the extinction exceeds its majorant at ({}, {}, {}) m", point.x, point.y, point.z));
}

Tracker::Tracker(Media media, double majorant_scale, Collisions real)
    : media_(media), majorant_scale_(static_cast<float>(majorant_scale)), real_(real) {}

Packet Tracker::make_vertex(const Ray& ray, double distance, const Band& band, Vertex& vertex) const {
    vertex.reset(ray.at(distance), Vertex::Place::medium);
    Packet sigma_t;
    for (const auto& medium : media_) sigma_t += medium->extinction(vertex.position, ray.direction, band, &vertex);
    return sigma_t;
}

/// A flight has no memory, so a ray through a cloud is taken a stretch at a time. Only the last needs forcing.
bool Tracker::track(const Ray& ray, double distance, const Band& band, Flight flight, PathWeight& weight,
                    Random& random, Vertex& vertex, float rate) {
    for (Ray rest = ray;;) {
        const double stretch =
            majorants_.gather(media_, rest, distance, band, majorant_scale_, Majorants::Reach::nearest);
        if (stretch == distance) return track_gathered(rest, band, flight, weight, random, vertex, rate);
        if (track_gathered(rest, band, Flight::free, weight, random, vertex, rate)) return true;
        if (weight.throughput().is_zero()) return false;
        rest.origin = rest.at(stretch);
        distance -= stretch;
    }
}

bool Tracker::track_gathered(const Ray& ray, const Band& band, Flight flight, PathWeight& weight, Random& random,
                             Vertex& vertex, float rate) {
    const std::vector<MajorantSegment>& segments = majorants_.segments();
    if (segments.empty()) return false;
    const int hero = weight.hero();
    const bool forced = flight == Flight::forced;

    // `reach` is the probability, before any conditioning, of what a flight is conditioned on: a tentative collision.
    Packet reach = 1;
    if (forced) {
        rate = 1;
        depth_beyond_.resize(segments.size() + 1);
        Packet depth = depth_beyond_.back() = 0;
        for (std::size_t i = segments.size(); i-- > 0;) {
            depth_beyond_[i] = depth += segments[i].depth(segments[i].begin, segments[i].end);
        }
        reach = -expm1(-depth);
    }

    std::size_t i = 0;
    double t = segments.front().begin;
    while (reach[hero] > 0) {
        // Fly to the next tentative collision, by the hero's majorant.
        double depth_left = depth_for_chance(random.uniform() * reach[hero]) / rate;
        Packet depth;
        for (; i < segments.size(); ++i) {
            const MajorantSegment& segment = segments[i];
            const double from = std::max(t, segment.begin);
            const double sigma = segment.majorant[hero];
            const double depth_across = sigma * segment.span(from, segment.end);
            const bool collides = depth_left < depth_across;
            t = collides ? segment.fly(from, depth_left / sigma) : segment.end;
            depth += segment.depth(from, t);
            if (collides) break;
            depth_left -= depth_across;
        }
        const Packet survival = exp(-depth);
        const Packet drawn_survival = rate == 1 ? survival : exp(depth * -rate);
        if (i == segments.size()) {
            weight.step(survival, drawn_survival);
            return false;
        }

        const Packet majorant = segments[i].at(t);
        const Packet sigma_t = make_vertex(ray, t, band, vertex);
        check_majorant(sigma_t, majorant, vertex.position);
        const Packet flight_pdf = drawn_survival * ratio(majorant * rate, reach);

        // Collide or fly on, in proportion to what each can still bring.
        if (forced) reach = -expm1(-(segments[i].depth(t, segments[i].end) + depth_beyond_[i + 1]));
        const Packet& sigma_real = real_ == Collisions::all ? sigma_t : vertex.strength();
        const Packet sigma_n = majorant - sigma_t;
        const Packet either = sigma_real + sigma_n * reach;
        if (random.uniform() * either[hero] < sigma_real[hero]) {
            weight.step(survival * sigma_real, flight_pdf * ratio(sigma_real, either));
            albedo_ = ratio(vertex.strength(), sigma_real);
            return true;
        }
        if (!(either[hero] > 0)) break;
        weight.step(survival * sigma_n, flight_pdf * ratio(sigma_n * reach, either));
        if (weight.throughput().is_zero()) break;
    }
    weight.scale(0);
    return false;
}

/// All lanes share the largest of their majorants, so none needs a weight for having been chosen.
Packet Tracker::ratio_track(const Medium& medium, Ray ray, double distance, const Band& band, Random& random,
                            float roulette_below) {
    Packet estimate = band.used;
    double depth_left = random.exponential();
    while (true) {
        segments_.clear();
        const double stretch = medium.add_nearest_majorants(ray, distance, band, segments_);
        for (const MajorantSegment& segment : segments_) {
            const float majorant = majorant_scale_ * segment.majorant.largest();
            double t = segment.begin;
            while (depth_left < majorant * segment.span(t, segment.end)) {
                t = segment.fly(t, depth_left / majorant);
                depth_left = random.exponential();
                const Packet sigma_t = medium.extinction(ray.at(t), ray.direction, band, nullptr);
                const float here = majorant * static_cast<float>(segment.fade(t));
                check_majorant(sigma_t, here, ray.at(t));
                estimate *= 1 - ratio(sigma_t, here);

                const float survival = estimate.largest() / roulette_below;
                if (survival >= 1) continue;
                if (random.uniform() >= survival) return 0;
                estimate *= 1 / survival;
            }
            depth_left -= majorant * segment.span(t, segment.end);
        }
        if (stretch == distance) return estimate;
        ray.origin = ray.at(stretch);
        distance -= stretch;
    }
}

Packet Tracker::transmittance(const Ray& ray, double distance, const Band& band, Random& random, float roulette_below) {
    Packet product = 1;
    for (const auto& medium : media_) {
        const std::optional<Packet> own = medium->estimate_transmittance(ray, distance, band, random, roulette_below);
        product *= own ? *own : ratio_track(*medium, ray, distance, band, random, roulette_below);
        if (product.is_zero()) break;
    }
    return product;
}

bool Tracker::may_scatter(const Ray& ray, double distance, const Band& band) {
    segments_.clear();
    for (const auto& medium : media_) {
        if (medium->scatters()) medium->add_majorants(ray, distance, band, segments_);
    }
    return !segments_.empty();
}

}  // namespace airlight
