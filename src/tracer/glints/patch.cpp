#include "tracer/glints/patch.hpp"

#include <cmath>

#include "math/sampling.hpp"

namespace airlight {
namespace {

Vec3 on_side_of(const Vec3& axis, const Vec3& normal) { return dot(axis, normal) < 0 ? -normal : normal; }

}  // namespace

void MirrorPatch::set_bounds(const Box& box) {
    centre = box.centre();
    half = to_point3(box.high - centre);
}

MirrorPatch::MirrorPatch(const MirrorTriangle& triangle) : alpha(static_cast<float>(triangle.alpha)) {
    const auto& [a, b, c] = triangle.corners;
    Box box;
    for (const Vec3& corner : triangle.corners) box.add(corner);
    set_bounds(box);
    area = static_cast<float>(length(cross(b - a, c - a)) / 2);
    if (!(area > 0)) return;
    const Vec3 sum = triangle.normals[0] + triangle.normals[1] + triangle.normals[2];
    const Vec3 mean = normalize(length(sum) > 0 ? sum : cross(b - a, c - a));
    axis = to_point3(mean);
    for (const Vec3& normal : triangle.normals)
        spread = std::max(spread, static_cast<float>(angle_between(mean, normal)));
    glare = area / (square(alpha) + square(spread));
}

/// The normals' cone is the narrowest that holds both of theirs.
MirrorPatch::MirrorPatch(const MirrorPatch& a, const MirrorPatch& b)
    : alpha(std::max(a.alpha, b.alpha)), area(a.area + b.area) {
    Box box = a.bounds();
    box.add(b.bounds().low);
    box.add(b.bounds().high);
    set_bounds(box);

    const bool a_is_wider = b.area == 0 || (a.area > 0 && a.spread >= b.spread);
    const MirrorPatch& wide = a_is_wider ? a : b;
    const MirrorPatch& narrow = a_is_wider ? b : a;
    axis = wide.axis;
    spread = wide.spread;
    const Vec3 from = to_vec3(wide.axis);
    const Vec3 to = on_side_of(from, to_vec3(narrow.axis));
    const double between = angle_between(from, to);
    if (const double turn = (between + narrow.spread - wide.spread) / 2; turn > 0 && narrow.area > 0) {
        axis = to_point3(normalize(std::sin(between - turn) * from + std::sin(turn) * to));
        spread = static_cast<float>(std::min(wide.spread + turn, pi / 2));
    }
    glare = std::max({a.glare, b.glare, area / (square(alpha) + square(spread))});
}

/// An area A at a distance d sends the share A D / 4d², where D is the density of its normals at the half vector. Here
/// D is GGX's, widened by the spread of the normals and by that of the half vector over the box. Those spreads are
/// taken along the plane of incidence and across it, since they differ greatly at a grazing angle.
///
/// That is the mean over nearby points, and one flat facet may send all of it to a few. So the result is the root of
/// the mean times the most that a facet can send, which is about the root mean square.
double MirrorPatch::importance(const Vec3& point, const GlintSource& source) const {
    const auto extent = [&](const Vec3& unit) {
        return std::abs(unit.x) * half[0] + std::abs(unit.y) * half[1] + std::abs(unit.z) * half[2];
    };
    const double distance = length(point - centre);
    const double to_source = source.distance_from(centre);
    const Vec3 view = (1 / distance) * (point - centre);
    const Vec3 light = source.direction_from(centre);
    const double nearest = distance - extent(view);
    const double source_nearest = to_source - extent(light);
    const double sum = length(view + light);
    if (!(nearest > 0 && source_nearest > 0 && sum > 0)) return infinity;

    const Vec3 normal = cross(view, light);
    const Vec3 across = dot(normal, normal) > 1e-20 ? normalize(normal) : tangents_of(view)[0];
    const Vec3 along = (1 / sum) * cross(across, view + light);
    const double wide = extent(across);
    const double long_to_view = extent(cross(across, view));
    const double long_to_light = extent(cross(across, light));

    // How far the half vector lies outside all the normals, wherever in the box it is taken.
    const double turn_across = wide / nearest + wide / source_nearest;
    const double turn_along = long_to_view / nearest + long_to_light / source_nearest;
    const double shortening = (square(turn_along) + square(turn_across)) / 2;
    const double per_sum = 1 / std::max(sum - turn_along - shortening * sum / 2, 1e-9);
    const auto miss = [&](const Vec3& unit, double change_of_sum) {
        return std::max(std::abs(dot(to_vec3(axis), unit)) - spread - change_of_sum * per_sum, 0.0);
    };
    const double miss_squared =
        square(miss(along, turn_along * sum / 2 + shortening)) + square(miss(across, turn_across));

    const double lobe = source.widened(alpha) + miss_squared;
    const double tail = source.widened(alpha) / lobe;
    const double per_area = 1 / (4 * pi * square(distance));
    const double spread_along = spread + (long_to_view / distance + long_to_light / to_source) / 2;
    const double spread_across = spread + (wide / distance + wide / to_source) / sum;
    const double mean = area * per_area / std::sqrt((lobe + square(spread_along)) * (lobe + square(spread_across)));
    return tail * std::sqrt(mean * std::max(mean, std::min(glare * per_area * tail, 1.0)));
}

}  // namespace airlight
