#include "tracer/refraction/curved_ray.hpp"

namespace airlight {
namespace {

/// How far a chord may stray from the curve: a share of the air's height, and one of the chord's own altitude.
constexpr double stray_per_height = 2e-5;
constexpr double stray_per_altitude = 1e-4;
constexpr int most_halvings = 16;

/// A ray in its own plane. Its parameter is q = n r cos θ, which grows about as the distance does, and is 0 at the
/// lowest point.
class PlaneRay {
public:
    struct Point {
        double q;
        double altitude;
        double turned;  ///< Since the ray's start
    };

    PlaneRay(const Bending& bending, const Ray& ray) : bending_(bending), air_(bending.air), ray_(ray) {
        const Vec3 from_centre = ray.origin - air_.globe.centre();
        const double altitude = std::max(air_.globe.quick_altitude(ray.origin), 0.0);
        const double index = 1 + air_.at(altitude);
        const Vec3 across = from_centre - dot(from_centre, ray.direction) * ray.direction;
        c_ = index * length(across);
        outward_ = c_ > 0 ? normalize(across) : Vec3{};
        start = {index * dot(from_centre, ray.direction), altitude, 0};
        start_optical_ = air_.optical_altitude(altitude);
        const double ground = q_squared_at(air_.optical_altitude(0));
        grounded = start.q < 0 && ground > 0;
        level_ = grounded || start.q >= 0 ? 0 : bending.from_level(at_q(0).altitude);
        start_rest_ = -at(start.q).turned;
        end_q = grounded ? -std::sqrt(ground) : std::sqrt(std::max(q_squared_at(air_.top), 0.0));
    }

    Point at(double q) const {
        Point point = at_q(q);
        const double rest = bending_.on_way_up(point.altitude, std::abs(q) / std::sqrt(q * q + c_ * c_));
        point.turned = start_rest_ + (q < 0 ? rest - level_ : level_ - rest);
        return point;
    }

    /// The ray that touches the curve at a point.
    Ray tangent(const Point& point) const {
        const double cosine = std::cos(point.turned);
        const double sine = std::sin(point.turned);
        const Vec3 direction = cosine * ray_.direction - sine * outward_;
        const double scale = (air_.globe.radius() + point.altitude) / std::sqrt(point.q * point.q + c_ * c_);
        return {air_.globe.centre() + scale * (point.q * direction + c_ * (cosine * outward_ + sine * ray_.direction)),
                direction};
    }

    Point start{};
    double end_q = 0;
    bool grounded = false;

private:
    double q_squared_at(double optical_altitude) const {
        return square(start.q) +
               (optical_altitude - start_optical_) * (2 * air_.globe.radius() + optical_altitude + start_optical_);
    }

    Point at_q(double q) const {
        const double rise =
            (q - start.q) * (q + start.q) / (std::sqrt(q * q + c_ * c_) + air_.globe.radius() + start_optical_);
        return {q, air_.altitude_at(start_optical_ + rise), 0};
    }

    const Bending& bending_;
    const Refractivity& air_;
    Ray ray_;
    Vec3 outward_;  ///< Across the ray, and away from the planet's centre
    double c_ = 0;  ///< n r sin θ, which is the same all along it
    double start_optical_ = 0;
    double level_ = 0;
    double start_rest_ = 0;
};

/// Where a ray from space enters the air. Nothing if it misses that.
std::optional<double> distance_to_air(const Refractivity& air, const Ray& ray) {
    if (air.globe.quick_altitude(ray.origin) < air.top) return 0;
    const Chord<double> chord = air.globe.chord(ray.origin, ray.direction);
    const double top = air.globe.excess_at(air.top);
    return chord.descends_into(top) ? std::optional(chord.entry(top)) : std::nullopt;
}

}  // namespace

void cut_into_segments(const Bending& bending, const Ray& ray, std::vector<Segment>& segments, double most_angle) {
    const Refractivity& air = bending.air;
    segments.assign(1, {ray});
    const std::optional<double> outside = distance_to_air(air, ray);
    if (!outside) return;
    if (*outside > 0) {
        segments.back().length = *outside;
        segments.push_back({{ray.at(*outside), ray.direction}});
    }
    const PlaneRay curve(bending, segments.back().ray);
    PlaneRay::Point from = curve.start;
    double stride = curve.end_q - from.q;
    for (int halvings = 0; from.q < curve.end_q;) {
        const PlaneRay::Point to =
            curve.at(std::min(from.q + stride, from.q < 0 ? std::min(curve.end_q, 0.0) : curve.end_q));
        stride = to.q - from.q;
        const double allowed =
            std::min(stray_per_height * air.top + stray_per_altitude * std::min(from.altitude, to.altitude),
                     most_angle * (*outside + from.q - curve.start.q + stride / 4));
        const double stray = std::abs(to.turned - from.turned) * stride / 8;
        // A chord lies below the curve, and must not meet the ground where that does not.
        const bool lands = curve.grounded && to.q == curve.end_q;
        const bool too_low = !lands &&
                             std::min(std::abs(from.q), std::abs(to.q)) < 4 * air.globe.radius() * stray / stride &&
                             stray > std::min(from.altitude, to.altitude);
        if ((stray > allowed || too_low) && ++halvings < most_halvings) {
            stride *= too_low ? 0.5 : std::clamp(0.95 * std::sqrt(allowed / stray), 0.25, 0.9);
            continue;
        }
        const Ray onward = curve.tangent(to);
        const Vec3 chord = onward.origin - segments.back().ray.origin;
        if (length(chord) > 1e-3) segments.back().ray.direction = normalize(chord);
        if (lands) return;
        segments.back().length = length(chord);
        segments.push_back({onward});
        from = to;
        stride *= std::clamp(0.95 * std::sqrt(allowed / (stray + 1e-30)), 1.0, 16.0) * (to.q == 0 ? 64 : 1);
        halvings = 0;
    }
}

}  // namespace airlight
