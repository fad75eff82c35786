#include "tracer/pixel_sampler.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {

PixelSampler::PixelSampler(const World& world, const Sensor& sensor, std::uint64_t seed)
    : world_(world), sensor_(sensor), seed_(seed), integrator_(world), channels_(world.bands.channel_count()) {}

void PixelSampler::find_discs(std::size_t pixel) {
    pixel_ = pixel;
    discs_.clear();
    for (const auto& light : world_.lights) {
        const std::optional<Cone> disc = light->disc();
        const std::optional<Window> window = disc ? sensor_.window(pixel, *disc) : std::nullopt;
        if (window) discs_.push_back({light.get(), *window});
    }
}

void PixelSampler::trace(const Band& band, Random& random) {
    const auto ray_in = [&](const Window& window) {
        const double u = window.u + window.width * random.uniform();
        return sensor_.ray(pixel_, u, window.v + window.height * random.uniform());
    };
    Packet radiance;
    if (const std::optional<Ray> ray = ray_in({0, 0, 1, 1})) radiance = integrator_.radiance(*ray, band, random);

    // A sliver of the sun outshines the rest of a pixel, and one that no sample met would leave no trace in the error
    // bar. So each disc gets a ray of its own, through just the part of the pixel that it covers.
    for (const DiscInView& disc : discs_) {
        if (const std::optional<Ray> ray = ray_in(disc.window)) {
            const auto area = static_cast<float>(disc.window.width * disc.window.height);
            radiance += integrator_.direct_radiance(*disc.light, *ray, band, random) * area;
        }
    }
    world_.bands.to_channels(band, radiance, channels_);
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
        if (!std::all_of(channels_.begin(), channels_.end(), [](double value) { return std::isfinite(value); })) {
            throw Error("the radiance is not finite");
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{} in {}, with seed {}", error.what(), sensor_.describe(pixel, index), seed_));
    }
    return channels_;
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
