#include "tracer/lights/equi_angular.hpp"

#include <algorithm>
#include <utility>

namespace airlight {

/// Of the majorant, averaged over the lanes. It only shapes probabilities.
double EquiAngularSampler::depth_at(double distance) const {
    Packet depth;
    for (const MajorantSegment& segment : majorants_.segments()) {
        if (segment.begin >= distance) break;
        depth += segment.depth(segment.begin, std::min(segment.end, distance));
    }
    return depth.sum() * lane_share_;
}

void EquiAngularSampler::plan(Media media, const Ray& ray, std::span<const Hit> hits, const Band& band,
                              int point_count) {
    ray_ = ray;
    point_count_ = point_count;
    lane_share_ = 1 / static_cast<float>(band.lane_count);
    majorants_.gather(media, ray, hits.back().distance, band, 1);
    segments_.clear();
    cuts_ = majorants_.boundaries();
    if (cuts_.empty()) return;
    for (const Hit& sheet : hits.first(hits.size() - 1)) cuts_.push_back(sheet.distance);
    std::sort(cuts_.begin(), cuts_.end());

    auto sheet = hits.begin();
    float transparency = 1;
    double depth = 0;
    for (std::size_t i = 1; i < cuts_.size(); ++i) {
        const Interval span{cuts_[i - 1], cuts_[i]};
        if (span.empty()) continue;
        for (; sheet + 1 != hits.end() && sheet->distance <= span.begin; ++sheet) transparency *= 1 - sheet->opacity;
        const double before = std::exchange(depth, depth_at(span.end));
        segments_.push_back({span, transparency,
                             transparency * std::exp(-before) * std::max(depth - before, 0.0) / (span.end - span.begin),
                             before});
    }
    reach_ = std::max(-std::expm1(-depth), 1e-300);
}

auto EquiAngularSampler::importance() const {
    return [this](const Cluster& cluster) {
        const AngleAlongRay angles(ray_, cluster.centre, cluster.radius);
        const Interval lit = cluster.lamp != nullptr ? cluster.lamp->lit_span(ray_) : Interval{0, infinity};
        double sum = 0;
        for (const Segment& segment : segments_) sum += segment.weight * angles.integral(segment.span.overlap(lit));
        if (sum == 0) return sum;
        // The light is brightest about here, and both ways to it are dimmed about as much as this one.
        const Interval span = lit.overlap({segments_.front().span.begin, segments_.back().span.end});
        const double t = std::clamp(angles.nearest(), span.begin, span.end);
        const double aim = cluster.lamp != nullptr ? cluster.lamp->aim(ray_.at(t)) : 1;
        const double depth = std::max(depth_at(t) - segments_[segment_at(t)].depth, 0.0);
        return cluster.brightness * sum * (aim + 0.1) / square(1 + 0.7 * depth);
    };
}

void EquiAngularSampler::weigh_segments(const AngleAlongRay& angles, Interval lit) {
    choice_.clear();
    for (const Segment& segment : segments_) choice_.add(segment.weight * angles.integral(segment.span.overlap(lit)));
}

std::size_t EquiAngularSampler::segment_at(double distance) const {
    std::size_t i = 0;
    while (i + 1 < segments_.size() && segments_[i].span.end < distance) ++i;
    return i;
}

void EquiAngularSampler::sample(const LampTree& lamps, double u, Random& random) {
    points_.clear();
    chosen_.reset();
    if (segments_.empty()) return;
    lamps_.weigh(lamps, importance());
    const int chosen = random.below(point_count_);
    const Lamp* weighed = nullptr;
    Interval lit;
    for (int i = 0; i < point_count_; ++i) {
        const auto [lamp, probability, rest] = lamps_.pick(importance(), (i + u) / point_count_);
        if (lamp == nullptr) continue;
        const AngleAlongRay angles(ray_, lamp->centre, lamp->radius);
        if (std::exchange(weighed, lamp) != lamp) weigh_segments(angles, lit = lamp->lit_span(ray_));
        if (!(choice_.total() > 0)) continue;
        const std::size_t picked = choice_.pick(rest);
        double within = rest;
        for (std::size_t before = 0; before < picked; ++before) within -= choice_.probability(before);
        const Segment& segment = segments_[picked];
        const double t = angles.distance_at(segment.span.overlap(lit), within * choice_.total() / segment.weight);
        points_.push_back({lamp, t,
                           point_count_ * probability * segment.weight * angles.inverse_square(t) / choice_.total(),
                           segment.transparency});
        if (i != chosen) continue;
        chosen_ = points_.back();
        chosen_span_ = lit;
        chosen_total_ = choice_.total();
    }
}

double EquiAngularSampler::pdf(const Lamp& lamp, double distance) {
    const AngleAlongRay angles(ray_, lamp.centre, lamp.radius);
    weigh_segments(angles, lamp.lit_span(ray_));
    if (!(choice_.total() > 0)) return 0;
    return point_count_ * lamps_.probability(importance(), lamp) * segments_[segment_at(distance)].weight *
           angles.inverse_square(distance) / choice_.total();
}

double EquiAngularSampler::pdf_about_chosen(double distance) const {
    if (!chosen_ || distance < chosen_span_.begin || distance > chosen_span_.end) return 0;
    return segments_[segment_at(distance)].weight *
           AngleAlongRay(ray_, chosen_->lamp->centre, chosen_->lamp->radius).inverse_square(distance) / chosen_total_;
}

double EquiAngularSampler::flight_pdf(double distance) const {
    for (const MajorantSegment& segment : majorants_.segments()) {
        if (segment.end < distance || segments_.empty()) continue;
        return segments_[segment_at(distance)].transparency * segment.at(distance).sum() * lane_share_ *
               std::exp(-depth_at(distance)) / reach_;
    }
    return 0;
}

}  // namespace airlight
