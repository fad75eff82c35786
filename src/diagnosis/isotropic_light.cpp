#include "diagnosis/isotropic_light.hpp"

#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr int zeniths = 8;
constexpr int zeniths_below = 3;
constexpr int gathering_steps = 8;
constexpr Stepping hillaires_steps = {.count = 20, .place = 1.7};
/// Two azimuths from the sun's stand for all.
constexpr std::array<double, 2> azimuth_cosines = {0.70710678, -0.70710678};

/// What one zenith angle brings, as a mean over the azimuths.
struct Gathered {
    explicit Gathered(std::size_t suns) : from_air(suns), from_ground(suns) {}

    void add(const Gathered& other, double weight) {
        scattered += other.scattered * static_cast<float>(weight);
        for (std::size_t k = 0; k < from_air.size(); ++k) {
            from_air[k] += other.from_air[k] * static_cast<float>(weight);
            from_ground[k] += other.from_ground[k] * static_cast<float>(weight);
        }
    }

    std::vector<Packet> from_air;     ///< For each sun: its light, scattered once and isotropically
    std::vector<Packet> from_ground;  ///< And reflected by the ground
    Packet scattered;                 ///< The share of uniform light that the air along it would send back
};

[[gnu::flatten]] Gathered gather(const Shell& shell, Steps& steps, double excess, double mu,
                                 const std::vector<double>& suns, const Gathering& how) {
    const double r = std::sqrt(square(shell.radius) + excess);
    const ShellRay ray{excess, r * mu};
    const std::array span = shell.span(ray);
    const auto for_each_sun = [&](const Packet& t, auto visit) {
        for (std::size_t k = 0; k < suns.size(); ++k) {
            const double sines = std::sqrt((1 - mu * mu) * std::max(1 - square(suns[k]), 0.0));
            for (const double cosine : azimuth_cosines)
                visit(k, static_cast<float>(r * suns[k]) + t * static_cast<float>(mu * suns[k] + sines * cosine));
        }
    };
    Gathered sum(suns.size());
    constexpr float share = 1.0F / azimuth_cosines.size();
    Packet transmittance = 1;
    shell.for_steps(ray, span, steps, [&](const Shell::Points& points) {
        std::array<Packet, Packet::size> weights;
        for (int i = 0; i < points.count; ++i) {
            const Packet depth = points.level.in(shell.extinction.data(), i) * points.length[i];
            const Packet through = exp(-depth);
            const Packet scattered = transmittance * steps.escaping(depth, through) *
                                     points.level.in(shell.scattering.data(), i) * points.length[i];
            sum.scattered += scattered;
            weights[i] = scattered * static_cast<float>(share / (4 * pi));
            transmittance = max(transmittance * through, 1e-12F);
        }
        for_each_sun(points.t, [&](std::size_t k, const Packet& along) {
            const Shell::SunRays rays = shell.sun_rays(points.excess, along);
            for (int i = 0; i < points.count; ++i) sum.from_air[k] += weights[i] * shell.sunlight(rays, i);
        });
    });
    if (!ray.is_grounded()) return sum;
    const auto radius = static_cast<float>(shell.radius);
    for_each_sun(static_cast<float>(span[1]), [&](std::size_t k, const Packet& along) {
        const float cosine = how.has_cosine ? std::max(along[0] / radius, 0.0F) : 1;
        sum.from_ground[k] += transmittance * shell.albedo * static_cast<float>(share / pi) * cosine *
                              shell.sunlight(shell.sun_rays(0, how.dims_at_slant ? along : radius), 0);
    });
    return sum;
}

/// A zenith cosine, and its share of the sphere. They are even if they are coarse, and otherwise crowd to the horizon.
std::array<double, 2> zenith(int index, double horizon, bool coarse) {
    if (coarse) return {(2.0 * index + 1) / zeniths - 1, 1.0 / zeniths};
    const bool below = index < zeniths_below;
    const int count = below ? zeniths_below : zeniths - zeniths_below;
    const double side = (index - zeniths_below + 0.5) / count;
    const double range = below ? 1 + horizon : 1 - horizon;
    return {horizon + side * std::abs(side) * range, std::abs(side) * range / count};
}

}  // namespace

IsotropicLight::Columns IsotropicLight::columns_seen(const Shell& shell, const Vec3& from_centre, double width,
                                                     const Vec3& sun) {
    const double reach = std::acos(std::min(shell.radius / length(from_centre), 1.0)) +
                         std::atan(shell.top_horizon / shell.radius) + 2 * width / shell.radius;
    const double angle = angle_between(from_centre, sun);
    const double highest = std::cos(std::max(angle - reach, 0.0));
    const double lowest = std::max(std::cos(std::min(angle + reach, pi)), std::min(highest, 0.0) - 0.35);
    Columns seen;
    const auto column_of = [](double mu_sun) { return place_of(static_cast<float>(mu_sun)).low(0); };
    for (std::size_t column = column_of(lowest); column <= column_of(highest) + 1; ++column) seen.set(column);
    return seen;
}

IsotropicLight::IsotropicLight(const Shell& shell, Columns wanted, const Gathering& how) {
    std::vector<std::size_t> listed;
    for (std::size_t column = 0; column < columns; ++column) {
        if (wanted[column]) listed.push_back(column);
    }
    for (std::size_t row = 0; row < rows; ++row) fill_row(shell, row, listed, how);
}

/// If the neighbourhood is lit like the point itself, and sends a share f of its light back, all orders sum to
/// L₂ / (1 − f).
void IsotropicLight::fill_row(const Shell& shell, std::size_t row, const std::vector<std::size_t>& wanted,
                              const Gathering& how) {
    std::vector<double> suns;
    for (const std::size_t column : wanted) {
        const double coordinate = 2 * static_cast<double>(column) / (columns - 1) - 1;
        suns.push_back(how.sun_is_tangent ? coordinate / std::hypot(coordinate, 1) : coordinate);
    }
    const double excess = square(shell.top_horizon * std::clamp(static_cast<double>(row) / (rows - 1), 1e-3, 0.999));
    const double horizon = -std::sqrt(excess / (square(shell.radius) + excess));
    Steps steps(how.is_coarse ? hillaires_steps : Stepping(), gathering_steps);
    Gathered mean(suns.size());
    Gathered downward = mean;
    for (int i = 0; i < zeniths; ++i) {
        const auto [mu, share] = zenith(i, horizon, how.is_coarse);
        const Gathered one = gather(shell, steps, excess, mu, suns, how);
        mean.add(one, share);
        downward.add(one, 4 * pi * share * std::max(mu, 0.0));
    }
    const auto fourth_root = [](const Packet& value) { return sqrt(sqrt(max(value, 1e-24F))); };
    const Packet all_orders = reciprocal(max(1 - mean.scattered, 0.01F));
    for (std::size_t k = 0; k < wanted.size(); ++k) {
        from_air_[row * columns + wanted[k]] = fourth_root(mean.from_air[k] * all_orders);
        from_ground_[row * columns + wanted[k]] = fourth_root(mean.from_ground[k] * all_orders);
        if (row > 0) continue;
        on_ground_[wanted[k]] = fourth_root(downward.from_air[k] +
                                            downward.scattered * (mean.from_air[k] + mean.from_ground[k]) * all_orders);
    }
}

}  // namespace airlight
