#pragma once

#include <optional>
#include <span>
#include <vector>

#include "math/distribution.hpp"
#include "tracer/media/majorants.hpp"
#include "tracer/surfaces/scenery.hpp"

namespace airlight {

/// Distances along a ray in proportion to 1 / r² from a point, which is uniform in the angle that the ray subtends
/// there (Kulla and Fajardo 2012). A light's own radius rounds the peak off.
class AngleAlongRay {
public:
    AngleAlongRay(const Ray& ray, const Vec3& centre, double radius)
        : nearest_(dot(centre - ray.origin, ray.direction)),
          miss_(std::max(length(centre - ray.at(nearest_)), radius)) {}

    /// ∫ dt / r². The angle is found whole, since a difference of two would lose a narrow one.
    double integral(Interval span) const {
        if (span.empty()) return 0;
        return std::atan2(miss_ * (span.end - span.begin),
                          square(miss_) + (span.begin - nearest_) * (span.end - nearest_)) /
               miss_;
    }

    double nearest() const { return nearest_; }
    double inverse_square(double t) const { return 1 / (square(miss_) + square(t - nearest_)); }

    /// Where that integral, from the start of a span, reaches a value.
    double distance_at(Interval span, double value) const {
        const double angle = value * miss_;
        const double step = std::sin(angle) / (inverse_square(span.begin) *
                                               (miss_ * std::cos(angle) - (span.begin - nearest_) * std::sin(angle)));
        return std::clamp(span.begin + step, span.begin, span.end);
    }

private:
    double nearest_;
    double miss_;
};

/// Picks lamps, and points on a ray at which the media may scatter their light. Media boundaries and transparent hits
/// cut the ray into segments. One number chooses a lamp, a segment and an angle on it, so all three are stratified.
class EquiAngularSampler {
public:
    struct Sample {
        const Lamp* lamp;
        double distance;
        double pdf;          ///< Of the lamp and the distance together, times the number of points
        float transparency;  ///< Of the surfaces before it
    };

    /// The path's own flight on this ray is taken to be one that is made to scatter.
    void plan(Media media, const Ray& ray, std::span<const Hit> hits, const Band& band, int point_count);

    /// Fills in the `points`, from a uniform number. One of them is `chosen` at random, unless it has found no lamp.
    void sample(const LampTree& lamps, double u, Random& random);
    const std::vector<Sample>& points() const { return points_; }
    const std::optional<Sample>& chosen() const { return chosen_; }

    /// These two are for after that.
    double pdf(const Lamp& lamp, double distance);
    /// The density of the chosen point, given its lamp. It is 0 if there is none.
    double pdf_about_chosen(double distance) const;

    /// About the density with which the path's own flight ends at a distance: the rival's, for MIS.
    double flight_pdf(double distance) const;

private:
    struct Segment {
        Interval span;
        float transparency;
        double weight;  ///< About how much of the light at a metre of it reaches the ray's start
        double depth;   ///< Optical, before it
    };

    auto importance() const;
    double depth_at(double distance) const;
    std::size_t segment_at(double distance) const;
    void weigh_segments(const AngleAlongRay& angles, Interval lit);

    Ray ray_;
    float lane_share_ = 1;
    double reach_ = 1;
    int point_count_ = 1;
    BoughChoice lamps_;
    std::optional<Sample> chosen_;
    Interval chosen_span_;
    double chosen_total_ = 0;
    std::vector<Sample> points_;
    Majorants majorants_;
    std::vector<double> cuts_;
    std::vector<Segment> segments_;
    Distribution choice_;
};

}  // namespace airlight
