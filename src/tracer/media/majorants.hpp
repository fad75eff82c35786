#pragma once

#include <vector>

#include "tracer/media/medium.hpp"

namespace airlight {

/// The majorant of any number of overlapping media along one ray.
class Majorants {
public:
    enum class Reach { whole, nearest };

    /// Returns how far it went, which is less than `distance` only if the first medium is asked for its nearest part.
    double gather(Media media, const Ray& ray, double distance, const Band& band, float scale,
                  Reach reach = Reach::whole);

    /// In order, with gaps where there is no medium.
    const std::vector<MajorantSegment>& segments() const { return segments_; }

    /// Where the ray first enters and last leaves each medium, in no order.
    const std::vector<double>& boundaries() const { return boundaries_; }

private:
    void overlay();

    std::vector<MajorantSegment> segments_;
    std::vector<MajorantSegment> others_;
    std::vector<MajorantSegment> merged_;
    std::vector<double> boundaries_;
};

}  // namespace airlight
