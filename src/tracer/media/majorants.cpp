#include "tracer/media/majorants.hpp"

#include <algorithm>

#include "math/constants.hpp"

namespace airlight {

/// Adds another medium's segments to those gathered, cutting both wherever either has a boundary.
void Majorants::overlay() {
    const MajorantSegment never{0, infinity, infinity};
    merged_.clear();
    std::size_t i = 0;
    std::size_t j = 0;
    for (double t = 0; i < segments_.size() || j < others_.size();) {
        const MajorantSegment& a = i < segments_.size() ? segments_[i] : never;
        const MajorantSegment& b = j < others_.size() ? others_[j] : never;
        const double begin = std::max(t, std::min(a.begin, b.begin));
        const bool in_a = a.begin <= begin;
        const bool in_b = b.begin <= begin;
        t = std::min(in_a ? a.end : a.begin, in_b ? b.end : b.begin);
        const double falloff = in_a && (a.falloff != 0 || !in_b) ? a.falloff : b.falloff;
        merged_.emplace_back((in_a ? a.bound(begin, t, falloff) : 0) + (in_b ? b.bound(begin, t, falloff) : 0), begin,
                             t, falloff);
        if (a.end <= t) ++i;
        if (b.end <= t) ++j;
    }
    segments_.swap(merged_);
}

double Majorants::gather(Media media, const Ray& ray, double distance, const Band& band, float scale, Reach reach) {
    segments_.clear();
    boundaries_.clear();
    for (const auto& medium : media) {
        others_.clear();
        if (reach == Reach::nearest && &medium == &media.front()) {
            distance = medium->add_nearest_majorants(ray, distance, band, others_);
        } else {
            medium->add_majorants(ray, distance, band, others_);
        }
        if (others_.empty()) continue;
        boundaries_.push_back(others_.front().begin);
        boundaries_.push_back(others_.back().end);
        if (segments_.empty()) {
            segments_.swap(others_);
        } else {
            overlay();
        }
    }
    if (scale == 1) return distance;
    for (MajorantSegment& segment : segments_) segment.majorant *= scale;
    return distance;
}

}  // namespace airlight
