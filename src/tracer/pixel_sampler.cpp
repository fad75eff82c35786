#include "tracer/pixel_sampler.hpp"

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

void PixelSampler::find_discs(std::size_t pixel) {
    pixel_ = pixel;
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

void PixelSampler::trace(const Band& band, Random& random) {
    const auto ray_in = [&](const Window& window) {
        const double u = window.u + window.width * random.uniform();
        return sensor_.ray(pixel_, u, window.v + window.height * random.uniform());
    };
    layers_.clear();
    if (const std::optional<Ray> ray = ray_in({0, 0, 1, 1})) {
        if (world_.guide && world_.guide->helps(*ray)) {
            guided_.add_radiance(*ray, band, random);
        } else {
            integrator_.add_radiance(*ray, band, random);
        }
        if (layers_.transmittance_place() != 0)
            layers_.set_transmittance(integrator_.transmittance(*ray, band, random));
    }

    // A sliver of the sun outshines the rest of a pixel, and one that no sample met would leave no trace in the error
    // bar. So each disc gets a ray of its own, through just the part of the pixel that it covers.
    for (const Disc& disc : discs_) {
        if (const std::optional<Ray> ray = ray_in(disc.window)) {
            const Packet radiance = disc.light != nullptr
                                        ? integrator_.direct_radiance(*disc.light, *ray, band, random)
                                        : integrator_.direct_radiance(*disc.sphere, *ray, band, random);
            layers_.add(radiance * static_cast<float>(disc.window.width * disc.window.height), 0, false);
        }
    }
    const std::size_t channels = world_.bands.channel_count();
    for (std::size_t i = 0; i < layers_.values().size(); ++i) {
        const auto convert =
            i > 0 && i == layers_.transmittance_place() ? &Bands::share_to_channels : &Bands::to_channels;
        (world_.bands.*convert)(band, layers_.values()[i], std::span(values_).subspan(i * channels, channels));
    }
}

std::span<const double> PixelSampler::sample(std::size_t pixel, std::uint64_t index) {
    if (pixel != pixel_) find_discs(pixel);
    Random random(seed_, pixel, index);
    const std::vector<Band>& bands = world_.bands.all();
    try {
        if (world_.bands.spectral()) {
            trace(bands[random.below(static_cast<int>(bands.size()))], random);
        } else {
            for (const Band& band : bands) trace(band, random);
        }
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
