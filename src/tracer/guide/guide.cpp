#include "tracer/guide/guide.hpp"

#include <span>

#include <tbb/parallel_for.h>

#include "math/interpolation.hpp"
#include "math/sampling.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "tracer/media/column.hpp"

namespace airlight {
namespace {

constexpr int sweeps = 2;
constexpr int bins_below_horizon = 5;
/// The share of directions that is drawn uniformly, in case the coarse sky has missed something.
constexpr double uniform_share = 0.03;
/// The guide pays for itself below this cosine of the sun.
constexpr double low_sun = 0.02;
/// In air thicker than this straight up, the coarse sky's few steps and sweeps are too far from the truth.
constexpr double deepest_guided = 2;

Vec3 direction_of(const Sun& sun) { return direction_from_angles(sun.elevation_deg, sun.azimuth_deg); }

}  // namespace

bool Guide::suits(const Scene& scene, const Bands& bands) {
    const std::vector<Sun> suns = suns_of(scene);
    const auto directional = [](const LightSource& light) { return light.type == LightSource::Type::directional; };
    const bool one_sun = suns.size() == 1 && !is_zero(suns[0].irradiance) &&
                         std::all_of(scene.lights.begin(), scene.lights.end(), directional) &&
                         is_zero(scene.environment.radiance) && scene.environment.image.empty();
    const bool only_air = scene.meshes.empty() && !has_fog(scene) && scene.render.sky == Transport::Sky::volume;
    // The guide sends paths the long way round, which is wasted if they are cut short.
    const int orders = scene.render.max_order.value_or(100);
    if (!one_sun || !only_air || (orders != 1 && orders < 10) || !(bands.spectral() || bands.all().size() == 1))
        return false;

    const Air air(scene, bands);
    double depth = 0;
    for (const Species& species : air.species)
        depth += species.most_sigma_t * ColumnIntegral(air, *species.density)(0, 1);
    const auto sees_dusk = [&](const std::array<double, 3>& position) {
        const Vec3 point = to_vec3(position);
        const double dip = std::sqrt(air.globe.excess_at(std::max(air.globe.altitude(point), 0.0))) /
                           length(point - air.globe.centre());
        return dot(air.globe.up(point), direction_of(suns[0])) < low_sun + dip;
    };
    return depth > 0 && depth < deepest_guided &&
           (sees_dusk(scene.camera.position_m) ||
            std::any_of(scene.probes.begin(), scene.probes.end(),
                        [&](const Probe& probe) { return sees_dusk(probe.position_m); }));
}

bool Guide::helps(const Ray& ray) const {
    const Chord<double> chord = sky_.globe().quick_chord(ray.origin, ray.direction);
    const double lowest = chord.descends_into(0) ? chord.entry(0) : std::max(-chord.along, 0.0);
    return dot(sky_.globe().up(ray.at(lowest)), sun_) < low_sun;
}

Guide::Guide(const Scene& scene, const Bands& bands)
    : sky_(scene, suns_of(scene).front(), bands),
      sun_(direction_of(suns_of(scene).front())),
      cosines_(CoarseSky::altitudes),
      sums_(static_cast<std::size_t>(CoarseSky::altitudes) * CoarseSky::sun_angles) {
    for (int i = 0; i <= azimuths; ++i) angles_[i] = pi * std::pow(static_cast<double>(i) / azimuths, 1.6);
    for (int row = 0; row < CoarseSky::altitudes; ++row) {
        const double altitude = sky_.height() * square(row / (CoarseSky::altitudes - 1.0));
        const double horizon = -std::sqrt(sky_.globe().excess_at(altitude)) / (sky_.globe().radius() + altitude);
        for (int i = 0; i <= zeniths; ++i) {
            const double from_horizon = i - bins_below_horizon;
            cosines_[row][i] =
                i < bins_below_horizon
                    ? std::lerp(horizon, -1.0, square(from_horizon / bins_below_horizon))
                    : std::lerp(horizon, 1.0, std::pow(from_horizon / (zeniths - bins_below_horizon), 2.3));
        }
    }

    // From day to night, which is the way that light spreads. A column is written only once all of it is known, so
    // the result does not depend on the threads.
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (int column = CoarseSky::sun_angles; column-- > 0;) {
            std::array<Gathered, CoarseSky::altitudes> found;
            tbb::parallel_for(0, CoarseSky::altitudes, [&](int row) { found[row] = gather(column, row); });
            for (int row = 0; row < CoarseSky::altitudes; ++row) sky_.mean_radiance.set(column, row, found[row].mean);
            for (const int row : {0, 1}) sky_.ground_irradiance.set(column, row, found[0].downward);
        }
    }
}

Guide::Gathered Guide::gather(int column, int row) {
    const double mu_sun = CoarseSky::sun_cosine(column / (CoarseSky::sun_angles - 1.0));
    const Vec3 sun{std::sqrt(1 - mu_sun * mu_sun), 0, mu_sun};
    const Vec3 origin{0, 0, sky_.height() * square(row / (CoarseSky::altitudes - 1.0))};
    std::array<Packet, bins> power;
    std::array<double, bins> solid_angles{};
    Gathered sum;
    RayProfile profile;
    for (int bin = 0; bin < bins; ++bin) {
        const double* cosines = &cosines_[row][bin / azimuths];
        const double* angles = &angles_[bin % azimuths];
        const double mu = (cosines[0] + cosines[1]) / 2;
        const double phi = (angles[0] + angles[1]) / 2;
        const Ray ray{origin, {std::sqrt(1 - mu * mu) * std::cos(phi), std::sqrt(1 - mu * mu) * std::sin(phi), mu}};
        const Chord<double> chord = sky_.globe().quick_chord(ray.origin, ray.direction);
        sky_.march(ray, span_in_air(chord, sky_.globe().excess_at(sky_.height())), chord.descends_into(0), sun,
                   profile);
        solid_angles[bin] = 2 * (angles[1] - angles[0]) * (cosines[1] - cosines[0]);
        power[bin] = profile.radiance() * static_cast<float>(solid_angles[bin]);
        sum.mean += power[bin];
        sum.downward += power[bin] * static_cast<float>(std::max(mu, 0.0));
    }

    // Each wavelength has an equal say, however faint it is.
    std::array<double, bins + 1>& sums = sums_[row * CoarseSky::sun_angles + column];
    for (int bin = 0; bin < bins; ++bin) {
        sums[bin + 1] =
            sums[bin] + sky_.band().mean(ratio(power[bin], sum.mean)) + uniform_share * solid_angles[bin] / (4 * pi);
    }
    const double total = sums.back();
    for (double& value : sums) value /= total;
    sum.mean *= static_cast<float>(1 / (4 * pi));
    return sum;
}

Guide::Directions Guide::directions_at(const Vec3& point) const {
    Directions result;
    result.up_ = sky_.globe().up(point);
    const double mu_sun = dot(result.up_, sun_);
    result.sideways_ = std::abs(mu_sun) < 0.999999 ? normalize(cross(result.up_, sun_)) : tangents_of(result.up_)[0];
    result.sunward_ = cross(result.sideways_, result.up_);
    const auto row = std::lround(sky_.altitude_place(sky_.globe().quick_altitude(point)) * (CoarseSky::altitudes - 1));
    const auto column = std::lround(CoarseSky::sun_place(mu_sun) * (CoarseSky::sun_angles - 1));
    result.cosines_ = cosines_[row].data();
    result.angles_ = angles_.data();
    result.sums_ = sums_[row * CoarseSky::sun_angles + column].data();
    return result;
}

Vec3 Guide::Directions::sample(Random& random) const {
    const std::size_t bin = find_interval({sums_, bins + 1}, random.uniform());
    const double mu = std::lerp(cosines_[bin / azimuths], cosines_[bin / azimuths + 1], random.uniform());
    const double side = 2 * random.uniform() - 1;
    const double phi =
        std::copysign(std::lerp(angles_[bin % azimuths], angles_[bin % azimuths + 1], std::abs(side)), side);
    return normalize(mu * up_ + std::sqrt(1 - mu * mu) * (std::cos(phi) * sunward_ + std::sin(phi) * sideways_));
}

double Guide::Directions::pdf(const Vec3& direction) const {
    const std::size_t i = find_interval({cosines_, zeniths + 1}, dot(direction, up_));
    const std::size_t j = find_interval({angles_, azimuths + 1},
                                        std::abs(std::atan2(dot(direction, sideways_), dot(direction, sunward_))));
    const std::size_t bin = i * azimuths + j;
    return (sums_[bin + 1] - sums_[bin]) / (2 * (angles_[j + 1] - angles_[j]) * (cosines_[i + 1] - cosines_[i]));
}

}  // namespace airlight
