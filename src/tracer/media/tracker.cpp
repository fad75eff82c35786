#include "tracer/media/tracker.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

void check_majorant(const Packet& sigma_t, const Packet& majorant, const Vec3& point) {
    if (sigma_t.nowhere_above(majorant)) return;
    throw Error(fmt::format("the extinction exceeds its majorant at ({}, {}, {}) m", point.x, point.y, point.z));
}

Packet depth_of(const MajorantSegment& segment, double from, double to) {
    return segment.majorant * static_cast<float>(to - from);
}

}  // namespace

Tracker::Tracker(std::span<const std::unique_ptr<Medium>> media, double majorant_scale)
    : media_(media), majorant_scale_(static_cast<float>(majorant_scale)) {}

/// Adds another medium's segments to those gathered, cutting both wherever either has a boundary.
void Tracker::overlay(const std::vector<MajorantSegment>& others) {
    const MajorantSegment never{0, infinity, infinity};
    merged_.clear();
    std::size_t i = 0;
    std::size_t j = 0;
    for (double t = 0; i < segments_.size() || j < others.size();) {
        const MajorantSegment& a = i < segments_.size() ? segments_[i] : never;
        const MajorantSegment& b = j < others.size() ? others[j] : never;
        const double begin = std::max(t, std::min(a.begin, b.begin));
        const bool in_a = a.begin <= begin;
        const bool in_b = b.begin <= begin;
        t = std::min(in_a ? a.end : a.begin, in_b ? b.end : b.begin);
        merged_.push_back({(in_a ? a.majorant : 0) + (in_b ? b.majorant : 0), begin, t});
        if (a.end <= t) ++i;
        if (b.end <= t) ++j;
    }
    segments_.swap(merged_);
}

void Tracker::gather_majorants(const Ray& ray, double distance, const Band& band) {
    segments_.clear();
    for (const auto& medium : media_) {
        others_.clear();
        medium->add_majorants(ray, distance, band, others_);
        if (segments_.empty()) {
            segments_.swap(others_);
        } else if (!others_.empty()) {
            overlay(others_);
        }
    }
    if (majorant_scale_ == 1) return;
    for (MajorantSegment& segment : segments_) segment.majorant *= majorant_scale_;
}

bool Tracker::track(const Ray& ray, double distance, const Band& band, Flight flight, PathWeight& weight,
                    Random& random, Vertex& vertex) {
    gather_majorants(ray, distance, band);
    if (segments_.empty()) return false;
    const int hero = weight.hero();
    const bool forced = flight == Flight::forced;

    // `reach` is the probability, before any conditioning, of what a flight is conditioned on: a tentative collision.
    Packet reach = 1;
    if (forced) {
        depth_beyond_.resize(segments_.size() + 1);
        Packet depth = depth_beyond_.back() = 0;
        for (std::size_t i = segments_.size(); i-- > 0;) {
            depth_beyond_[i] = depth += depth_of(segments_[i], segments_[i].begin, segments_[i].end);
        }
        reach = -expm1(-depth);
    }

    std::size_t i = 0;
    double t = segments_.front().begin;
    while (reach[hero] > 0) {
        // Fly to the next tentative collision, by the hero's majorant.
        double depth_left = -std::log1p(-random.uniform() * reach[hero]);
        Packet depth;
        for (; i < segments_.size(); ++i) {
            const MajorantSegment& segment = segments_[i];
            const double from = std::max(t, segment.begin);
            const double sigma = segment.majorant[hero];
            const bool collides = depth_left < sigma * (segment.end - from);
            t = collides ? from + depth_left / sigma : segment.end;
            depth += depth_of(segment, from, t);
            if (collides) break;
            depth_left -= sigma * (segment.end - from);
        }
        const Packet survival = exp(-depth);
        if (i == segments_.size()) {
            weight.step(survival, survival);
            return false;
        }

        const Packet& majorant = segments_[i].majorant;
        vertex.reset(ray.at(t));
        Packet sigma_t;
        for (const auto& medium : media_) sigma_t += medium->extinction(vertex.position, ray.direction, band, &vertex);
        check_majorant(sigma_t, majorant, vertex.position);
        const Packet flight_pdf = survival * ratio(majorant, reach);

        // Scatter or fly on, in proportion to what each can still bring. Absorption only lowers the weight.
        if (forced) reach = -expm1(-(depth_of(segments_[i], t, segments_[i].end) + depth_beyond_[i + 1]));
        const Packet& sigma_s = vertex.strength();
        const Packet sigma_n = majorant - sigma_t;
        const Packet either = sigma_s + sigma_n * reach;
        if (random.uniform() * either[hero] < sigma_s[hero]) {
            weight.step(survival * sigma_s, flight_pdf * ratio(sigma_s, either));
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
Packet Tracker::ratio_track(const Medium& medium, const Ray& ray, double distance, const Band& band, Random& random) {
    constexpr float roulette_below = 0.05F;
    segments_.clear();
    medium.add_majorants(ray, distance, band, segments_);
    Packet estimate = band.used;
    double depth_left = -std::log(random.uniform());
    for (const MajorantSegment& segment : segments_) {
        const float majorant = majorant_scale_ * segment.majorant.largest();
        double t = segment.begin;
        while (depth_left < majorant * (segment.end - t)) {
            t += depth_left / majorant;
            depth_left = -std::log(random.uniform());
            const Packet sigma_t = medium.extinction(ray.at(t), ray.direction, band, nullptr);
            check_majorant(sigma_t, majorant, ray.at(t));
            estimate *= 1 - ratio(sigma_t, majorant);

            const float survival = estimate.largest() / roulette_below;
            if (survival >= 1) continue;
            if (random.uniform() >= survival) return 0;
            estimate *= 1 / survival;
        }
        depth_left -= majorant * (segment.end - t);
    }
    return estimate;
}

Packet Tracker::transmittance(const Ray& ray, double distance, const Band& band, Random& random) {
    Packet product = 1;
    for (const auto& medium : media_) {
        const std::optional<Packet> analytic = medium->transmittance(ray, distance, band);
        product *= analytic ? *analytic : ratio_track(*medium, ray, distance, band, random);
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
