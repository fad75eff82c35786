#include "tracer/guide/guide.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>

#include "math/sampling.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "tracer/media/column.hpp"

namespace airlight {
namespace {

/// Below this cosine of the sun, even a poor guide is better than none.
constexpr double low_sun = 0.02;
/// Below this one, 13° down, its predictions are so rough that correcting them could leave a pixel negative.
constexpr double end_of_twilight = -0.23;
/// In air thicker than this straight up, the coarse sky's few steps and sweeps are too far from the truth.
constexpr double deepest_guided = 2;
/// The coarse sky has no forward scattering, and by day null tracking is quicker than it in this much dust.
constexpr double deepest_peaked_by_day = 0.15;
/// Guided paths never hit a sun by chance, which a wide one needs.
constexpr double widest_sun_deg = 5;

Vec3 direction_of(const Sun& sun) { return direction_from_angles(sun.elevation_deg, sun.azimuth_deg); }

double altitude_of_row(const CoarseSky& sky, int row) {
    return sky.height() * square(row / (CoarseSky::altitudes - 1.0));
}

/// As a cosine. Far from a tiny planet it is held back, so that the bins below it keep some size.
double horizon_at(const Globe<double>& globe, double altitude) {
    return -std::min(std::sqrt(globe.excess_at(altitude)) / (globe.radius() + altitude), 0.99);
}

/// A layer that falls between a profile's nodes is found so rarely that a short run could miss it, and so could its
/// error bar.
bool has_no_thin_layer(const Air& air) {
    return std::all_of(air.species.begin(), air.species.end(), [&](const Species& species) {
        const auto node = [&](int i) { return air.height * square(static_cast<double>(i) / RayProfile::steps); };
        double unseen = 0;
        for (int i = 0; i < RayProfile::steps; ++i) {
            const double ends = std::max(species.density->at(node(i)), species.density->at(node(i + 1)));
            unseen +=
                std::max(species.density->bounds(node(i), node(i + 1)).most - 2 * ends, 0.0) * (node(i + 1) - node(i));
        }
        const double column = ColumnIntegral(air, *species.density)(0, 1);
        return !species.scatters || (unseen <= 0.05 * column && species.density->at(0) * node(1) <= 3 * column);
    });
}

bool is_trusted_by_day(const Scene& scene, const Air& air) {
    const std::vector<Sun> suns = suns_of(scene);
    const auto usual = [](const Sun& sun) {
        return sun.angular_diameter_deg < widest_sun_deg && sun.volumetric_scale == 1;
    };
    double peaked_depth = 0;
    for (const Species& species : air.species) {
        peaked_depth += peakedness(*species.phase) * species.most_sigma_t * ColumnIntegral(air, *species.density)(0, 1);
    }
    return peaked_depth < deepest_peaked_by_day && has_no_thin_layer(air) &&
           std::all_of(suns.begin(), suns.end(), usual);
}

}  // namespace

bool Guide::suits(const Scene& scene, const Bands& bands) {
    const auto directional = [](const LightSource& light) { return light.type == LightSource::Type::directional; };
    const bool only_suns = !is_zero(suns_of(scene).front().irradiance) &&
                           std::all_of(scene.lights.begin(), scene.lights.end(), directional) &&
                           is_zero(scene.environment.radiance) && scene.environment.image.empty();
    const bool only_air =
        scene.meshes.empty() && !has_fog(scene) && !has_clouds(scene) && scene.render.sky == Transport::Sky::volume;
    // The guide predicts every order, and sends paths the long way round, which is wasted if they are cut short.
    const int orders = scene.render.max_order.value_or(100);
    if (!only_suns || !only_air || (orders != 1 && orders < 10) || !(bands.spectral() || bands.all().size() == 1))
        return false;

    const Air air(scene, bands);
    double depth = 0;
    for (const Species& species : air.species)
        depth += species.most_sigma_t * ColumnIntegral(air, *species.density)(0, 1);
    return depth > 0 && depth < deepest_guided;
}

double Guide::sun_height(const Ray& ray) const {
    const Chord<double> chord = sky_.globe().quick_chord(ray.origin, ray.direction);
    const Vec3 up = sky_.globe().up(ray.at(chord.descends_into(0) ? chord.entry(0) : std::max(-chord.along, 0.0)));
    double highest = -1;
    for (const Vec3& sun : suns_) highest = std::max(highest, dot(up, sun));
    return highest;
}

bool Guide::helps(const Ray& ray) const { return trusted_by_day_ || sun_height(ray) < low_sun; }

bool Guide::predicts(double sun_height, int max_order) const {
    return trusted_by_day_ && sun_height > (max_order == 1 ? low_sun : end_of_twilight);
}

Guide::Guide(const Scene& scene, const Bands& bands)
    : sky_(scene, suns_of(scene).front(), bands),
      trusted_by_day_(is_trusted_by_day(scene, Air(scene, bands))),
      cells_(static_cast<std::size_t>(CoarseSky::altitudes) * CoarseSky::sun_angles) {
    for (const Band& band : bands.all()) {
        band_offsets_.push_back(static_cast<float>(band.index - sky_.band().index) /
                                static_cast<float>(bands.all().size()));
    }
    for (const Sun& sun : suns_of(scene)) {
        suns_.push_back(direction_of(sun));
        irradiances_.push_back(bands.tabulate(sun.irradiance, Quantity::light));
        if (bands.spectral()) colours_.push_back(colour_of_lanes(bands, colours_.size()));
    }
    for (int row = 0; row < CoarseSky::altitudes; ++row)
        peaked_shares_[row] = sky_.peaked_share(altitude_of_row(sky_, row));
    solve();
}

std::array<Packet, 3> Guide::colour_of_lanes(const Bands& bands, std::size_t sun) const {
    std::array<Packet::Lanes, 3> colours{};
    for (int lane = 0; lane < Packet::size; ++lane) {
        Packet::Lanes alone{};
        alone[lane] = 1 / static_cast<float>(bands.all().size());
        std::array<double, 3> sum{};
        for (const Band& band : bands.all()) bands.add_to_channels(band, in_band(Packet(alone), sun, band), sum);
        for (std::size_t c = 0; c < 3; ++c) colours[c][lane] = static_cast<float>(sum[c]);
    }
    return {Packet(colours[0]), Packet(colours[1]), Packet(colours[2])};
}

/// One sweep from day to night, which is the way that light spreads. Each column starts from the trend of those before
/// it, and is written only once all of it is known, so the result does not depend on the threads.
void Guide::solve() {
    constexpr int passes_at_noon = 5;
    Column light{};
    for (int column = CoarseSky::sun_angles; column-- > 0;) {
        const Column before = light;
        for (int pass = column == CoarseSky::sun_angles - 1 ? passes_at_noon : 1; pass > 0; --pass) {
            tbb::parallel_for(0, CoarseSky::altitudes, [&](int row) { gather(column, row, light); });
            Column guess = light;
            for (int ahead = column; ahead >= std::max(column - 3, 0); --ahead) {
                store(ahead, guess);
                for (std::size_t i = 0; i < guess.size() && column < CoarseSky::sun_angles - 1; ++i) {
                    guess[i] *= min(ratio(light[i], before[i]), 1);
                }
            }
        }
    }
}

void Guide::store(int column, const Column& light) {
    for (int row = 0; row < CoarseSky::altitudes; ++row) sky_.mean_radiance.set(column, row, light[row]);
    for (const int row : {0, 1}) sky_.ground_irradiance.set(column, row, light.back());
}

void Guide::gather(int column, int row, Column& light) {
    const double mu_sun = CoarseSky::sun_cosine(column / (CoarseSky::sun_angles - 1.0));
    const Vec3 sun{std::sqrt(1 - mu_sun * mu_sun), 0, mu_sun};
    const double altitude = altitude_of_row(sky_, row);
    const double horizon = horizon_at(sky_.globe(), altitude);
    Directions::Bins<Packet> radiance;
    RayProfile profile;
    for (int i = 0; i < Directions::zeniths; ++i) {
        for (int j = 0; j < Directions::azimuths; ++j) {
            const Ray ray{{0, 0, altitude}, Directions::centre(i, j, horizon)};
            const Chord<double> chord = sky_.globe().quick_chord(ray.origin, ray.direction);
            sky_.march(ray, span_in_air(chord, sky_.globe().excess_at(sky_.height())), chord.descends_into(0), sun,
                       profile);
            radiance[i][j] = profile.radiance();
        }
    }
    const Directions::Totals totals = cells_[row * CoarseSky::sun_angles + column].set(radiance, horizon);
    light[row] = totals.mean;
    if (row == 0) light.back() = totals.irradiance;
}

LocalLight Guide::light_at(const Vec3& point, std::size_t sun) const {
    const Vec3 up = sky_.globe().up(point);
    const double mu_sun = dot(up, suns_[sun]);
    const Vec3 sideways = std::abs(mu_sun) < 0.999999 ? normalize(cross(up, suns_[sun])) : tangents_of(up)[0];
    const double altitude = std::max(sky_.globe().quick_altitude(point), 0.0);
    const auto nearest = [](float place, int count) {
        return static_cast<int>(std::rint(place * static_cast<float>(count - 1)));
    };
    const int row = nearest(sky_.altitude_place(altitude), CoarseSky::altitudes);
    const int column = nearest(CoarseSky::sun_place(mu_sun), CoarseSky::sun_angles);
    return {cells_[row * CoarseSky::sun_angles + column], cross(sideways, up), sideways, up,
            horizon_at(sky_.globe(), altitude),           peaked_shares_[row]};
}

}  // namespace airlight
