#include "tracer/glints/glint_lobe.hpp"

#include <cmath>

namespace airlight {
namespace {

/// The weights of a triangle's second and third corners.
struct Barycentric {
    double u = 0;
    double v = 0;

    friend Barycentric operator-(const Barycentric& a, const Barycentric& b) { return {a.u - b.u, a.v - b.v}; }
    Barycentric plus(double share, const Barycentric& step) const { return {u + share * step.u, v + share * step.v}; }
    Vec3 of(const std::array<Vec3, 3>& values) const {
        return values[0] + u * (values[1] - values[0]) + v * (values[2] - values[0]);
    }
};

/// The inverse of a covariance of barycentric coordinates.
struct Precision {
    double uu;
    double uv;
    double vv;

    Barycentric times(const Barycentric& a) const { return {uu * a.u + uv * a.v, uv * a.u + vv * a.v}; }
    double between(const Barycentric& a, const Barycentric& b) const { return a.u * times(b).u + a.v * times(b).v; }
    double determinant() const { return uu * vv - uv * uv; }
    Barycentric solve(const Barycentric& b) const {
        return {(vv * b.u - uv * b.v) / determinant(), (uu * b.v - uv * b.u) / determinant()};
    }
};

/// The triangle itself, as a lobe that is twice as wide as its own standard deviation.
constexpr Barycentric centroid{1.0 / 3, 1.0 / 3};
constexpr Precision of_triangle{6, 3, 6};
constexpr int most_newton_steps = 8;

Barycentric nearest_on_triangle(const Barycentric& place, const Precision& metric) {
    if (place.u >= 0 && place.v >= 0 && place.u + place.v <= 1) return place;
    constexpr std::array<Barycentric, 4> ring = {{{0, 0}, {1, 0}, {0, 1}, {0, 0}}};
    Barycentric best = centroid;
    double least = infinity;
    for (std::size_t i = 0; i < 3; ++i) {
        const Barycentric edge = ring[i + 1] - ring[i];
        const double along = metric.between(place - ring[i], edge) / metric.between(edge, edge);
        const Barycentric on_edge = ring[i].plus(std::clamp(along, 0.0, 1.0), edge);
        if (const double distance = metric.between(place - on_edge, place - on_edge); distance < least) {
            least = distance;
            best = on_edge;
        }
    }
    return best;
}

/// The half vector's tilt from the shading normal, to the first order about a place. The point is at the origin.
struct Tilt {
    Tilt(const MirrorTriangle& triangle, const GlintSource& source, const Barycentric& place) {
        const Vec3 position = place.of(triangle.corners);
        const Vec3 view = -normalize(position);
        const Vec3 light = source.direction_from(position);
        const Vec3 smooth = place.of(triangle.normals);
        const Vec3 normal = normalize(smooth);
        const Vec3 half = normalize(view + light);
        const auto across = [](const Vec3& unit, const Vec3& step) { return step - dot(step, unit) * unit; };
        value = cross(normal, half);
        for (std::size_t i = 0; i < 2; ++i) {
            const Vec3 edge = triangle.corners[i + 1] - triangle.corners[0];
            const Vec3 of_sum = (-1 / length(position)) * across(view, edge) -
                                (1 / source.distance_from(position)) * across(light, edge);
            const Vec3 of_normal = across(normal, triangle.normals[i + 1] - triangle.normals[0]);
            slopes[i] = (1 / length(smooth)) * cross(of_normal, half) +
                        (1 / length(view + light)) * cross(normal, across(half, of_sum));
        }
    }

    /// Of the product of the triangle and a lobe of some squared width.
    Precision precision(double width) const {
        return {of_triangle.uu + dot(slopes[0], slopes[0]) / width, of_triangle.uv + dot(slopes[0], slopes[1]) / width,
                of_triangle.vv + dot(slopes[1], slopes[1]) / width};
    }

    Vec3 value;
    std::array<Vec3, 2> slopes;  ///< By u and by v
};

/// Where the glint would be if the whole triangle had the normal of its centroid.
Barycentric flat_glint(const MirrorTriangle& triangle, const GlintSource& source) {
    const auto& [a, b, c] = triangle.corners;
    const Vec3 normal = normalize(centroid.of(triangle.normals));
    const Vec3 origin = source.is_distant ? Vec3{} : centroid.of(triangle.corners);
    const Vec3 image = source.place - (2 * dot(source.place - origin, normal)) * normal;
    const double whole = dot(image, cross(b - a, c - a));
    const Barycentric place{dot(image, cross(c - a, a)) / whole, dot(image, cross(a, b - a)) / whole};
    const Precision metres{dot(b - a, b - a), dot(b - a, c - a), dot(c - a, c - a)};
    return std::isfinite(place.u + place.v) ? nearest_on_triangle(place, metres) : centroid;
}

}  // namespace

/// Gauss and Newton's method finds the peak of the product of the gloss's lobe and the triangle's.
GlintLobe::GlintLobe(const MirrorTriangle& triangle, const Vec3& point, const GlintSource& source)
    : corners_{triangle.corners[0] - point, triangle.corners[1] - point, triangle.corners[2] - point} {
    const MirrorTriangle seen{corners_, triangle.normals};
    const GlintSource lit{source.is_distant ? source.place : source.place - point, source.is_distant};
    const Vec3 facing = cross(corners_[1] - corners_[0], corners_[2] - corners_[0]);
    if (dot(facing, corners_[0]) * dot(facing, lit.direction_from(corners_[0])) >= 0) return;  // it is lit from behind
    const double width = source.widened(triangle.alpha);
    Barycentric place = flat_glint(seen, lit);
    Tilt tilt(seen, lit, place);
    for (int i = 0; i < most_newton_steps; ++i) {
        const Precision precision = tilt.precision(width);
        const Barycentric uphill =
            of_triangle.times(centroid - place)
                .plus(-1 / width, {dot(tilt.slopes[0], tilt.value), dot(tilt.slopes[1], tilt.value)});
        const Barycentric next = nearest_on_triangle(place.plus(1, precision.solve(uphill)), precision);
        const double moved = tilt.precision(width + dot(tilt.value, tilt.value)).between(next - place, next - place);
        place = next;
        if (!(moved > 0.1)) break;
        tilt = Tilt(seen, lit, place);
    }

    // In its tail, GGX's lobe is as wide as the distance from its peak. Cholesky's factor gives the lobe's two axes.
    const Precision precision = tilt.precision(width + dot(tilt.value, tilt.value));
    const Vec3 position = place.of(corners_);
    axis_ = normalize(position);
    const Vec3 first = corners_[1] - corners_[0];
    const Vec3 second = corners_[2] - corners_[0] - (precision.uv / precision.uu) * first;
    widths_ = {(1 / std::sqrt(precision.uu)) * first, std::sqrt(precision.uu / precision.determinant()) * second};
    for (Vec3& one : widths_) one = (1 / length(position)) * (one - dot(one, axis_) * axis_);
    const double size = dot(cross(widths_[0], widths_[1]), axis_);
    size_ = std::isfinite(size) ? size : 0;
}

bool GlintLobe::meets_triangle(const Vec3& direction) const {
    const auto& [a, b, c] = corners_;
    const double side = dot(a, cross(b - a, c - a));
    return side * dot(direction, cross(a, b - a)) > 0 && side * dot(direction, cross(b, c - b)) > 0 &&
           side * dot(direction, cross(c, a - c)) > 0;
}

/// GGX's slopes m have the density 1 / π (1 + |m|²)².
std::optional<Vec3> GlintLobe::sample(Random& random) const {
    if (size_ == 0) return std::nullopt;
    const double u = random.uniform();
    const double slope = std::sqrt(u / (1 - u));
    const double turn = 2 * pi * random.uniform();
    const Vec3 direction =
        normalize(axis_ + (slope * std::cos(turn)) * widths_[0] + (slope * std::sin(turn)) * widths_[1]);
    return meets_triangle(direction) ? std::optional(direction) : std::nullopt;
}

double GlintLobe::pdf(const Vec3& direction) const {
    const double cosine = dot(direction, axis_);
    if (size_ == 0 || cosine <= 0 || !meets_triangle(direction)) return 0;
    const Vec3 offset = (1 / cosine) * direction - axis_;
    const double slope_squared =
        (square(dot(cross(offset, widths_[1]), axis_)) + square(dot(cross(widths_[0], offset), axis_))) / square(size_);
    return 1 / (pi * square(1 + slope_squared) * std::abs(size_) * cosine * cosine * cosine);
}

}  // namespace airlight
