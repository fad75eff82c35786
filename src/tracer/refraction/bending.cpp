#include "tracer/refraction/bending.hpp"

#include <utility>

#include <tbb/parallel_for.h>

#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr int level_rows = 1024;
constexpr int rising_rows = 96;
constexpr int rising_columns = 96;

/// The place of a value from 0 to 1 among nodes that are even in its root. The share is linear in the value.
std::pair<int, double> place_by_root(double value, int count) {
    const double scaled = std::clamp(value, 0.0, 1.0) * square(count - 1);
    const int below = std::min(static_cast<int>(std::sqrt(scaled)), count - 2);
    return {below, (scaled - below * below) / (2 * below + 1)};
}

/// The unit vector across `up` that points toward a direction.
Vec3 level_toward(const Vec3& up, const Vec3& direction) {
    const Vec3 level = direction - dot(direction, up) * up;
    return dot(level, level) > 1e-24 ? normalize(level) : Vec3{};
}

}  // namespace

/// The rising table leaves out sin θ, which would spoil its interpolation near the zenith. A level ray is made to bend
/// no less than any above it, so that nothing has two images over one limb. That only smooths the mirages of a profile
/// with kinks.
Bending::Bending(Refractivity refractivity)
    : air(std::move(refractivity)), level_(level_rows), rising_(std::size_t{rising_rows} * rising_columns) {
    const auto node = [](int i, int count) { return square(static_cast<double>(i) / (count - 1)); };
    tbb::parallel_for(0, level_rows, [&](int i) { level_[i] = air.bending(air.top * node(i, level_rows), 0); });
    for (int i = level_rows - 1; i-- > 0;) level_[i] = std::max(level_[i], level_[i + 1]);
    tbb::parallel_for(0, rising_rows, [&](int row) {
        const double altitude = air.top * std::min(node(row, rising_rows), 0.999);
        const double level = from_level(altitude);
        for (int column = 0; column < rising_columns && level > 0; ++column) {
            const double mu = std::min(node(column, rising_columns), 0.9999);
            rising_[row * rising_columns + column] =
                column == 0 ? 1 : static_cast<float>(air.bending(altitude, mu) / (level * std::sqrt(1 - mu * mu)));
        }
    });
}

double Bending::from_level(double altitude) const {
    const auto [row, share] = place_by_root(altitude / air.top, level_rows);
    return level_[row] + share * (level_[row + 1] - level_[row]);
}

double Bending::on_way_up(double altitude, double zenith_cosine) const {
    const auto [row, up] = place_by_root(altitude / air.top, rising_rows);
    const auto [column, across] = place_by_root(zenith_cosine, rising_columns);
    const float* low = &rising_[row * rising_columns + column];
    const float* high = low + rising_columns;
    const double share =
        (1 - up) * (low[0] + across * (low[1] - low[0])) + up * (high[0] + across * (high[1] - high[0]));
    return share * from_level(altitude) * std::sqrt(std::max(1 - square(zenith_cosine), 0.0));
}

/// A ray mirrors about its lowest point.
double Bending::whole_bending(double altitude, double optical_radius, double zenith) const {
    const double mu = std::cos(zenith);
    if (mu >= 0) return on_way_up(altitude, mu);
    return 2 * from_level(air.altitude_at(optical_radius * std::sin(zenith) - air.globe.radius())) -
           on_way_up(altitude, -mu);
}

std::optional<Vec3> Bending::exit_direction(const Ray& ray) const {
    const Vec3 up = air.globe.up(ray.origin);
    const double altitude = std::max(air.globe.quick_altitude(ray.origin), 0.0);
    const double radius = air.globe.radius() + air.optical_altitude(altitude);
    const double zenith = angle_between(up, ray.direction);
    if (zenith > pi / 2 && radius * std::sin(zenith) < air.globe.radius() + air.optical_altitude(0))
        return std::nullopt;
    const double turned = zenith + whole_bending(altitude, radius, zenith);
    return std::cos(turned) * up + std::sin(turned) * level_toward(up, ray.direction);
}

/// A ray that lands is the reverse of a part of one that rises from the ground.
double Bending::turning(const Ray& ray) const {
    const double altitude = std::max(air.globe.quick_altitude(ray.origin), 0.0);
    const double radius = air.globe.radius() + air.optical_altitude(altitude);
    const double mu = std::clamp(dot(air.globe.up(ray.origin), ray.direction), -1.0, 1.0);
    if (mu >= 0) return on_way_up(altitude, mu);
    const double at_ground = radius * std::sqrt(1 - mu * mu) / (air.globe.radius() + air.optical_altitude(0));
    if (at_ground >= 1) return whole_bending(altitude, radius, std::acos(mu));
    return std::abs(on_way_up(0, std::sqrt(1 - square(at_ground))) - on_way_up(altitude, -mu));
}

/// θ + bending(θ) = ζ is solved by the method of false position, in Illinois's form. A ray over the opposite limb
/// turns past the nadir, so its ζ is above π.
std::optional<Bending::Image> Bending::image_of(const Vec3& point, const Vec3& true_direction, Limb limb) const {
    const Vec3 up = air.globe.up(point);
    const bool is_opposite = limb == Limb::opposite;
    if (is_opposite && dot(up, true_direction) > 0) return std::nullopt;
    const double altitude = std::max(air.globe.quick_altitude(point), 0.0);
    const double radius = air.globe.radius() + air.optical_altitude(altitude);
    const double true_zenith = std::max(angle_between(up, true_direction), 1e-7);
    const double zeta = is_opposite ? 2 * pi - true_zenith : true_zenith;
    const double horizon = pi - std::asin(std::min((air.globe.radius() + air.optical_altitude(0)) / radius, 1.0));
    const auto miss = [&](double zenith) { return zenith + whole_bending(altitude, radius, zenith) - zeta; };

    double high = std::min(zeta, horizon);
    double high_miss = miss(high);
    if (high_miss < 0) return std::nullopt;
    double zenith = high;
    double low = std::max(high - high_miss, 0.0);
    double low_miss = miss(low);
    const double tolerance = 1e-9 + 1e-4 * high_miss * (horizon - zeta > 0.2 ? 1 : 0.01);
    for (int i = 0, side = 0; i < 30 && high_miss > low_miss; ++i) {
        zenith = (low * high_miss - high * low_miss) / (high_miss - low_miss);
        const double now = miss(zenith);
        if (std::abs(now) < tolerance) break;
        const int new_side = now > 0 ? 1 : -1;
        (now > 0 ? high : low) = zenith;
        (now > 0 ? high_miss : low_miss) = now;
        if (std::exchange(side, new_side) == new_side) (now > 0 ? low_miss : high_miss) /= 2;
    }
    const double step = 1e-5 * std::min({zenith, 1.0, air.globe.radius() / radius});
    const double farther = std::min(zenith + step / 2, horizon);  // centred: from the Moon, a step spans 65 m of air
    const double slope = (miss(farther) - miss(farther - step)) / step;
    return Image{std::cos(zenith) * up + (is_opposite ? -1 : 1) * std::sin(zenith) * level_toward(up, true_direction),
                 std::sin(zenith) / std::max(std::abs(std::sin(zeta)) * slope, 1e-9 * std::sin(zenith))};
}

}  // namespace airlight
