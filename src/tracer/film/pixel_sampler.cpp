#include "tracer/film/pixel_sampler.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {

PixelSampler::PixelSampler(const World& world, const Sensor& sensor, std::uint64_t seed)
    : world_(world),
      sensor_(sensor),
      seed_(seed),
      layers_(world.layers),
      integrator_(world, layers_, sensor.eye().has_value()),
      guided_(world, layers_),
      values_(world.value_count()) {
    for (const auto& light : world.lights) {
        if (const std::optional<Cone> disc = light->disc()) all_discs_.push_back({light.get(), nullptr, *disc});
    }
    const std::optional<Vec3> eye = sensor.eye();
    if (!eye) return;
    for (const auto& lamp : world.scenery.lamps().all()) {
        const double distance = length(lamp->centre - *eye);
        if (!lamp->solid || distance <= lamp->radius) continue;
        all_discs_.push_back(
            {nullptr, lamp.get(), {normalize(lamp->centre - *eye), std::asin(lamp->radius / distance)}});
    }
}

void PixelSampler::turn_to(std::size_t pixel) {
    pixel_ = pixel;
    integrator_.set_reach(sensor_.reach(pixel));
    if (sensor_.tile_of(pixel) != tile_) {
        tile_ = sensor_.tile_of(pixel);
        tile_discs_ = all_discs_;
        std::erase_if(tile_discs_, [&](const Disc& disc) { return !sensor_.tile_may_see(pixel, disc.cone); });
    }
    discs_.clear();
    for (const Disc& disc : tile_discs_) {
        if (const std::optional<Window> window = sensor_.window(pixel, disc.cone))
            discs_.emplace_back(disc).window = *window;
    }
}

std::optional<Ray> PixelSampler::ray_in(const Window& window, Random& random) const {
    const double u = window.u + window.width * random.uniform();
    return sensor_.ray(pixel_, u, window.v + window.height * random.uniform());
}

/// A sliver of the sun outshines the rest of a pixel, and one that no sample met would leave no trace in the error bar.
/// So each disc gets a ray of its own, through just the part of the pixel that it covers.
void PixelSampler::add_discs(const Band& band, Random& random) {
    for (const Disc& disc : discs_) {
        if (const std::optional<Ray> ray = ray_in(disc.window, random)) {
            const Packet radiance = disc.light != nullptr
                                        ? integrator_.direct_radiance(*disc.light, *ray, band, random)
                                        : integrator_.direct_radiance(*disc.sphere, *ray, band, random);
            layers_.add(radiance * static_cast<float>(disc.window.width * disc.window.height), 0, false);
        }
    }
}

/// Completes the layers of one path, and moves them to the sample's values.
void PixelSampler::develop(const std::optional<Ray>& ray, const Band& band, float weight, Random& random) {
    if (ray && layers_.transmittance_place() != 0)
        layers_.set_transmittance(integrator_.transmittance(*ray, band, random));
    add_discs(band, random);
    const std::size_t channels = world_.bands.channel_count();
    for (std::size_t i = 0; i < layers_.values().size(); ++i) {
        const bool is_share = i > 0 && i == layers_.transmittance_place();
        (world_.bands.*(is_share ? &Bands::add_share_to_channels : &Bands::add_to_channels))(
            band, layers_.values()[i] * weight, std::span(values_).subspan(i * channels, channels));
    }
    layers_.clear();
}

void PixelSampler::trace(Random& random) {
    const std::vector<Band>& bands = world_.bands.all();
    const auto band_at = [&](double u) {
        return &bands[static_cast<std::size_t>(u * static_cast<double>(bands.size()))];
    };
    const std::optional<Ray> ray = ray_in({0, 0, 1, 1}, random);
    if (ray && world_.guide && world_.guide->helps(*ray)) {
        guided_.aim(*ray, sensor_.reach(pixel_));
        const SobolPoints points(random);
        const double first_band = random.uniform();  // evenly spaced bands integrate a smooth spectrum best
        std::array<const Band*, GuidedIntegrator::paths_per_sample> taken{};
        for (unsigned i = 0; i < taken.size(); ++i) {
            const Band& band = *(taken[i] = band_at((i + first_band) / taken.size()));
            guided_.add_radiance(band, points.at(i, random), random);
            develop(ray, band, 1.0F / GuidedIntegrator::paths_per_sample, random);
        }
        // Layers would no longer add up to the whole.
        if (world_.bands.spectral() && layers_.names().empty()) guided_.add_other_bands(taken, values_);
        return;
    }
    for (const Band& band : world_.bands.spectral() ? std::span(band_at(random.uniform()), 1) : std::span(bands)) {
        if (ray) integrator_.add_radiance(*ray, band, random);
        develop(ray, band, 1, random);
    }
}

std::span<const double> PixelSampler::sample(std::size_t pixel, std::uint64_t index) {
    if (pixel != pixel_) turn_to(pixel);
    Random random(seed_, pixel, index);
    std::fill(values_.begin(), values_.end(), 0);
    try {
        trace(random);
        if (!std::all_of(values_.begin(), values_.end(), [](double value) { return std::isfinite(value); })) {
            throw Error("the radiance is not finite");
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{} in {}, with seed {}", error.what(), sensor_.describe(pixel, index), seed_));
    }
    return values_;
}

bool PixelSampler::may_hide_light(std::size_t pixel) {
    for (const double u : {0.0, 0.5, 1.0}) {
        for (const double v : {0.0, 0.5, 1.0}) {
            const std::optional<Ray> ray = sensor_.ray(pixel, u, v);
            if (ray && integrator_.may_hide_light(*ray)) return true;
        }
    }
    return false;
}

}  // namespace airlight
