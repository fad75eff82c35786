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

void EquiAngularSampler::plan(Media media, const Ray& ray, std::span<const Hit> hits, const Band& band, bool forced,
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
        segments_.push_back(
            {span, transparency,
             transparency * std::exp(-before) * std::max(depth - before, 0.0) / (span.end - span.begin)});
    }
    reach_ = forced ? std::max(-std::expm1(-depth), 1e-300) : 1;
}

auto EquiAngularSampler::importance() const {
    return [this](const Cluster& cluster) {
        const AngleAlongRay angles(ray_, cluster.centre, cluster.radius);
        double sum = 0;
        for (const Segment& segment : segments_) sum += segment.weight * angles.integral(segment.span);
        return cluster.brightness * sum;
    };
}

void EquiAngularSampler::weigh_segments(const AngleAlongRay& angles) {
    choice_.clear();
    for (const Segment& segment : segments_) choice_.add(segment.weight * angles.integral(segment.span));
}

std::size_t EquiAngularSampler::segment_at(double distance) const {
    std::size_t i = 0;
    while (i + 1 < segments_.size() && segments_[i].span.end < distance) ++i;
    return i;
}

const Lamp* EquiAngularSampler::sample(const LampTree& lamps, Random& random) {
    points_.clear();
    if (segments_.empty()) return nullptr;
    const LampTree::Choice chosen = lamps.pick(importance(), random);
    if (chosen.lamp == nullptr) return nullptr;
    const AngleAlongRay angles(ray_, chosen.lamp->centre, chosen.lamp->radius);
    weigh_segments(angles);
    if (!(choice_.total() > 0)) return nullptr;
    const Segment& segment = segments_[choice_.pick(random.uniform())];
    const double scale = point_count_ * chosen.probability * segment.weight / choice_.total();
    const double whole = angles.integral(segment.span);
    for (int i = 0; i < point_count_; ++i) {
        const double t = angles.distance_at(segment.span, whole * (i + random.uniform()) / point_count_);
        points_.push_back({t, scale * angles.inverse_square(t), segment.transparency});
    }
    return chosen.lamp;
}

double EquiAngularSampler::pdf(const LampTree& lamps, const Lamp& lamp, double distance) {
    const AngleAlongRay angles(ray_, lamp.centre, lamp.radius);
    weigh_segments(angles);
    if (!(choice_.total() > 0)) return 0;
    return point_count_ * lamps.probability(importance(), lamp) * segments_[segment_at(distance)].weight *
           angles.inverse_square(distance) / choice_.total();
}

double EquiAngularSampler::flight_pdf(double distance) const {
    for (const MajorantSegment& segment : majorants_.segments()) {
        if (segment.end < distance || segments_.empty()) continue;
        return segments_[segment_at(distance)].transparency * segment.at(distance).sum() * lane_share_ *
               std::exp(-depth_at(distance)) / (reach_ * point_count_);
    }
    return 0;
}

}  // namespace airlight
