#include "suite/texel_probes.hpp"

#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// A ray with this reach leaves the air, and ends short of the sun.
constexpr double short_of_sun_m = 1e15;

/// By its zenith cosine, and the cosine of its azimuth from the sun's. Light mirrors about the sun's meridian.
struct Direction {
    double mu;
    double cos_azimuth;
};

/// Directions that crowd toward the horizon and the sun's azimuth, where the light of dusk is.
struct HorizonStrata {
    static constexpr int azimuths = 4;
    static constexpr int count = 64;

    Direction direction(double u, double v) const {
        const double side = upward ? u : 2 * u - 1;
        return {horizon + side * std::abs(side) * range(side), std::cos(pi * v * (0.4 + 0.6 * v))};
    }

    /// Directions for each steradian.
    double density(const Direction& d) const {
        if (upward && d.mu < horizon) return 0;
        const double stretch = 2 * std::sqrt(std::abs(d.mu - horizon) * range(d.mu - horizon)) * (upward ? 1 : 2);
        return count / std::max(stretch * 2 * pi * std::sqrt(0.16 + 2.4 * std::acos(d.cos_azimuth) / pi), 1e-12);
    }

    double range(double side) const { return side > 0 ? 1 - horizon : 1 + horizon; }

    double horizon;
    bool upward;
};

/// Directions that crowd toward the sun, for its aureole. The angle from it is π u³.
struct AureoleStrata {
    static constexpr int azimuths = 4;
    static constexpr int count = 16;

    Direction direction(double u, double v) const {
        const double angle = pi * u * u * u;
        const double sine = std::sqrt(1 - square(mu_sun));
        const double mu = mu_sun * std::cos(angle) + sine * std::sin(angle) * std::cos(pi * v);
        const double sunward = sine * std::cos(angle) - mu_sun * std::sin(angle) * std::cos(pi * v);
        return {std::clamp(mu, -1.0, 1.0), std::cos(std::atan2(std::sin(angle) * std::sin(pi * v), sunward))};
    }

    double density(const Direction& d) const {
        const double cosine = d.mu * mu_sun + std::sqrt((1 - square(d.mu)) * (1 - square(mu_sun))) * d.cos_azimuth;
        const double angle = std::acos(std::clamp(cosine, -1.0, 1.0));
        return count / std::max(3 * pi * std::cbrt(square(angle / pi)) * 2 * pi * std::sin(angle), 1e-30);
    }

    double mu_sun;
};

static_assert(HorizonStrata::count + AureoleStrata::count == TexelProbes::strata);

}  // namespace

double distance_to_ground(const TexelRay& texel, double radius_m) {
    const double excess = texel.altitude_m * (2 * radius_m + texel.altitude_m);
    const double along = (radius_m + texel.altitude_m) * texel.zenith_cosine;
    return texel.grounded ? excess / std::max(std::sqrt(std::max(along * along - excess, 0.0)) - along, 1e-9)
                          : infinity;
}

Scene bare_atmosphere(const Scene& scene) {
    Scene sky = scene;
    sky.sun = suns_of(scene).front();
    sky.sun.elevation_deg = 90;
    sky.lights.clear();
    sky.meshes.clear();
    remove_clouds(sky);
    sky.probes.clear();
    sky.fog.extinction_per_km = {};
    sky.spectrum.mode = Channels::Mode::rgb;
    sky.render.sky = Transport::Sky::volume;
    sky.render.layers.clear();
    sky.render.refraction = false;
    return sky;
}

TexelProbes::TexelProbes(Scene bare, std::uint64_t seed)
    : sky_(std::move(bare)), radius_(sky_.planet.radius_km * metres_per_km), random_(seed) {}

double TexelProbes::altitude_of(const TexelRay& texel) const { return std::max(texel.altitude_m, 1e-9 * radius_); }

TexelSum TexelProbes::add_ray(const TexelRay& texel) {
    TexelSum sum{count()};
    const double altitude = altitude_of(texel);
    const double excess = altitude * (2 * radius_ + altitude);
    const double horizon = -std::sqrt(excess) / (radius_ + altitude);
    // Rounding must not put a ray on the wrong side of the horizon.
    const double mu =
        std::clamp(texel.zenith_cosine, texel.grounded ? -1 : horizon + 1e-7, texel.grounded ? horizon - 1e-7 : 1);
    const double to_ground =
        distance_to_ground({.altitude_m = altitude, .zenith_cosine = mu, .grounded = texel.grounded}, radius_);
    if (texel.reach_m >= to_ground) return sum;
    const double sines = std::sqrt((1 - mu * mu) * std::max(1 - square(texel.sun_zenith_cosine), 0.0));
    const double cos_azimuth =
        sines > 1e-9 ? std::clamp((texel.sun_cosine - mu * texel.sun_zenith_cosine) / sines, -1.0, 1.0) : 1;
    add_probe(altitude, texel.sun_zenith_cosine, mu, cos_azimuth).reach_m =
        texel.reach_m > 0 ? texel.reach_m : std::min(to_ground * (1 - 1e-4), short_of_sun_m);
    sum.weights = {1};
    return sum;
}

/// The two sets of strata are combined by the balance heuristic.
TexelSum TexelProbes::add_gathering(const TexelRay& texel, Integral integral) {
    TexelSum sum{count()};
    const double altitude = altitude_of(texel);
    const bool level = integral == Integral::irradiance;
    const HorizonStrata low{-std::sqrt(altitude * (2 * radius_ + altitude)) / (radius_ + altitude), level};
    const AureoleStrata sunward{std::clamp(texel.sun_zenith_cosine, -1.0, 1.0)};
    const auto add_each = [&](const auto& set) {
        for (int i = 0; i < set.count; ++i) {
            const double u = (i + random_.uniform()) / set.count;
            const Direction d = set.direction(u, (i % set.azimuths + random_.uniform()) / set.azimuths);
            Probe& probe = add_probe(altitude, sunward.mu_sun, d.mu, d.cos_azimuth);
            if (d.mu > low.horizon && 90 - probe.elevation_deg <= sky_.sun.angular_diameter_deg)
                probe.reach_m = short_of_sun_m;
            sum.weights.push_back((level ? std::max(d.mu, 0.0) : 1 / (4 * pi)) / (low.density(d) + sunward.density(d)));
        }
    };
    add_each(low);
    add_each(sunward);
    return sum;
}

std::vector<ProbeValue> TexelProbes::trace(const Sampling& sampling) {
    if (sky_.probes.empty()) return {};
    ReferenceProbes traced = ReferenceRenderer(sky_).probe(sampling);
    if (traced.outcome.stopped_by == Outcome::Stop::interrupt) throw Interrupted();
    if (traced.outcome.unsampled > 0)
        throw Error("the time ran out before every texel had a sample. Give it more, or smaller tables");
    sky_.probes.clear();
    return std::move(traced.probes);
}

Probe& TexelProbes::add_probe(double altitude, double mu_sun, double mu, double cos_azimuth) {
    mu_sun = std::clamp(mu_sun, -1.0, 1.0);
    const Vec3 up{std::sqrt(1 - mu_sun * mu_sun), 0, mu_sun};
    const Vec3 level = cos_azimuth * Vec3{-up.z, 0, up.x} + std::sqrt(1 - square(cos_azimuth)) * Vec3{0, 1, 0};
    const Vec3 d = mu * up + std::sqrt(std::max(1 - mu * mu, 0.0)) * level;
    const Vec3 p = (radius_ + altitude) * up - Vec3{0, 0, radius_};
    return sky_.probes.emplace_back(Probe{.position_m = {p.x, p.y, p.z},
                                          .elevation_deg = std::atan2(d.z, std::hypot(d.x, d.y)) * 180 / pi,
                                          .azimuth_deg = std::atan2(d.x, d.y) * 180 / pi});
}

}  // namespace airlight
