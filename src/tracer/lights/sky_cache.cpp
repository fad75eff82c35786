#include "tracer/lights/sky_cache.hpp"

#include <algorithm>

#include "airlight/error.hpp"
#include "scene/contents.hpp"
#include "tracer/film/scheduler.hpp"
#include "tracer/media/atmosphere_medium.hpp"

namespace airlight {
namespace {

/// The directions above the camera's horizon, by azimuth and by the square root of the angle from that horizon.
class CacheGrid {
public:
    explicit CacheGrid(const Scene& scene) : position(to_vec3(scene.camera.position_m)) {
        const Globe<double> globe(scene.planet.radius_km * metres_per_km);
        up_ = globe.up(position);
        tangents_ = tangents_of(up_);
        constexpr double clearance = 1e-6;  // so that the lowest ray misses the ground
        horizon_ =
            clearance - std::atan2(std::sqrt(globe.excess_at(std::max(globe.altitude(position), 0.0))), globe.radius());
    }

    Vec3 direction(double turn, double height) const {
        const double elevation = std::lerp(horizon_, pi / 2, height * height);
        return direction_about(up_, std::sin(elevation), std::cos(elevation), turn);
    }

    /// A direction below the horizon, which a ray from somewhere else may take, counts as on it.
    std::array<double, 2> place(const Vec3& direction) const {
        const double turn = std::atan2(dot(direction, tangents_[1]), dot(direction, tangents_[0])) / (2 * pi);
        const double elevation = std::asin(std::clamp(dot(direction, up_), -1.0, 1.0));
        return {turn - std::floor(turn), std::sqrt(std::max(elevation - horizon_, 0.0) / (pi / 2 - horizon_))};
    }

    bool is_above_horizon(const Vec3& direction) const { return dot(direction, up_) > std::sin(horizon_); }

    Vec3 position;

private:
    Vec3 up_;
    std::array<Vec3, 2> tangents_;
    double horizon_;
};

class DimmedLight final : public Light {
public:
    DimmedLight(std::unique_ptr<Light> light, std::shared_ptr<const Medium> air, const CacheGrid& dome)
        : Light(light->volumetric_scale), light_(std::move(light)), air_(std::move(air)), dome_(dome) {}

    std::optional<LightSample> sample(const Band& band, Random& random) const override {
        std::optional<LightSample> sample = light_->sample(band, random);
        if (sample) sample->weight *= transmittance(sample->direction, band);
        return sample;
    }
    Packet radiance(const Vec3& direction, const Band& band) const override {
        const Packet radiance = light_->radiance(direction, band);
        return radiance.is_zero() ? radiance : radiance * transmittance(direction, band);
    }
    double pdf(const Vec3& direction) const override { return light_->pdf(direction); }
    std::optional<Cone> disc() const override { return light_->disc(); }

private:
    Packet transmittance(const Vec3& direction, const Band& band) const {
        const Vec3 clear = dome_.is_above_horizon(direction) ? direction : dome_.direction(0, 0);
        return air_->transmittance({dome_.position, clear}, infinity, band).value();
    }

    std::unique_ptr<Light> light_;
    std::shared_ptr<const Medium> air_;
    CacheGrid dome_;
};

class SkyGlow final : public Light {
public:
    SkyGlow(const Scene& scene, const Bands& bands, const CacheGrid& dome, const Sampling& limits)
        : Light(1), dome_(dome), columns_(scene.render.sky_cache_size[0]), rows_(scene.render.sky_cache_size[1]) {
        const Film film = bake(scene, limits);
        const std::size_t channels = bands.channel_count();
        if (bands.spectral()) basis_ = bands.colour_basis(Quantity::light);
        for (int texel = 0; texel < columns_ * rows_; ++texel) {
            std::vector<double> values;
            for (std::size_t c = 0; c < channels; ++c) values.push_back(film.mean(texel, channels + c));
            if (basis_) {
                texels_.emplace_back(Packet::Lanes{static_cast<float>(values[0]), static_cast<float>(values[1]),
                                                   static_cast<float>(values[2])});
                continue;
            }
            for (const Band& band : bands.all()) texels_.push_back(bands.from_channels(band, values));
        }
    }

    std::optional<LightSample> sample(const Band& /*band*/, Random& /*random*/) const override { return std::nullopt; }
    double pdf(const Vec3& /*direction*/) const override { return 0; }

    Packet radiance(const Vec3& direction, const Band& band) const override {
        const auto [turn, height] = dome_.place(direction);
        const auto column = static_cast<int>(turn * columns_);
        const int row = std::min(static_cast<int>(height * (rows_ - 1)), rows_ - 2);
        const auto across = static_cast<float>(turn * columns_ - column);
        const auto up = static_cast<float>(height * (rows_ - 1) - row);
        const std::size_t stride = texels_.size() / (columns_ * rows_);
        const auto texel = [&](int i, int j) {
            return texels_[(j * columns_ + i % columns_) * stride + (basis_ ? 0 : band.index)];
        };
        const auto line = [&](int j) { return texel(column, j) * (1 - across) + texel(column + 1, j) * across; };
        const Packet value = line(row) * (1 - up) + line(row + 1) * up;
        return basis_ ? (*basis_)({value[0], value[1], value[2]}, band) : value;
    }

private:
    /// The in-scattered light of the planet, its air and the lights at infinity, with nothing else.
    Film bake(Scene bare, const Sampling& limits) const {
        const Sampling sampling{.spp = bare.render.sky_cache_samples,
                                .seconds = limits.covers_image ? std::nullopt : limits.seconds,
                                .on_progress = limits.on_progress};
        bare.render.sky = Transport::Sky::volume;
        bare.render.layers = {"inscatter"};
        bare.meshes.clear();
        remove_clouds(bare);
        bare.fog.extinction_per_km = {};
        std::erase_if(bare.lights,
                      [](const LightSource& light) { return light.type != LightSource::Type::directional; });
        std::vector<Probe> probes;
        for (int j = 0; j < rows_; ++j) {
            for (int i = 0; i < columns_; ++i) {
                const Vec3 d = dome_.direction(static_cast<double>(i) / columns_, static_cast<double>(j) / (rows_ - 1));
                probes.push_back({"sky cache", bare.camera.position_m,
                                  std::atan2(d.z, std::hypot(d.x, d.y)) / radians(1),
                                  std::atan2(d.x, d.y) / radians(1)});
            }
        }
        const World world(bare, Estimator::fast);
        const Sensor sensor(probes);
        Exposure exposure = blank_exposure(world, sensor);
        const Outcome::Stop stop = expose(world, sensor, sampling, exposure).stopped_by;
        if (stop == Outcome::Stop::interrupt) throw Interrupted();
        if (stop == Outcome::Stop::time)
            throw Error(
                "the time ran out before the cached sky was baked. Give it more, or lower render.sky_cache_samples");
        return std::move(exposure.film);
    }

    CacheGrid dome_;
    int columns_;
    int rows_;
    std::optional<ColourBasis> basis_;  ///< In spectral mode, where a texel's first three lanes hold its colour
    std::vector<Packet> texels_;        ///< Otherwise one for each band
};

}  // namespace

void cache_sky(const Scene& scene, const Bands& bands, const Sampling& limits,
               std::vector<std::unique_ptr<Light>>& lights) {
    const CacheGrid dome(scene);
    const auto air = kept_atmosphere(scene, bands, Estimator::fast);
    for (auto& light : lights) light = std::make_unique<DimmedLight>(std::move(light), air, dome);
    lights.push_back(std::make_unique<SkyGlow>(scene, bands, dome, limits));
}

}  // namespace airlight
