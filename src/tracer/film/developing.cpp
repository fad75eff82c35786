#include "tracer/film/developing.hpp"

#include <cmath>
#include <utility>

#include <tbb/parallel_for.h>

#include "image/reliability.hpp"
#include "image/stored_image.hpp"
#include "tracer/estimators/direct_view.hpp"
#include "tracer/film/scheduler.hpp"

namespace airlight {
namespace {

std::vector<Layer> layers_of(const World& world, const Film& film, std::size_t first_pixel, std::size_t end_pixel) {
    const std::size_t channels = world.bands.channel_count();
    std::vector<Layer> layers;
    for (const std::string& name : world.layers.names()) {
        Layer& layer = layers.emplace_back(Layer{name});
        layer.values.reserve((end_pixel - first_pixel) * channels);
        layer.error.reserve((end_pixel - first_pixel) * channels);
        for (std::size_t pixel = first_pixel; pixel < end_pixel; ++pixel) {
            for (std::size_t c = layers.size() * channels; c < (layers.size() + 1) * channels; ++c) {
                layer.values.push_back(static_cast<float>(film.mean(pixel, c)));
                layer.error.push_back(static_cast<float>(film.standard_error(pixel, c)));
            }
        }
    }
    return layers;
}

/// The pixel itself, or else the corner of the finest of the first round's lattices that has been sampled there.
std::size_t sampled_near(const Film& film, std::size_t pixel, std::size_t width) {
    for (std::size_t spacing = 1; film.count(pixel) == 0 && spacing <= widest_spacing; spacing *= 2) {
        const std::size_t corner = pixel / width / spacing * spacing * width + pixel % width / spacing * spacing;
        if (film.count(corner) > 0) return corner;
    }
    return pixel;
}

}  // namespace

Image develop_image(const World& world, const Sensor& sensor, const Shard& shard, std::vector<std::string> channels,
                    Exposure& exposure) {
    const Film& film = exposure.film;
    exposure.film.skews = std::vector<float>();  // which keeps the peak of memory down
    const std::size_t count = channels.size();
    Image image = Image::blank(sensor.columns(), sensor.rows(), std::move(channels));
    image.skewness = std::move(exposure.skewness);
    image.layers = layers_of(world, film, 0, sensor.size());
    set_samples(image, {film.counts.begin(), film.counts.end()}, shard.index - 1, shard.count);
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, sensor.size()), [&](const auto& pixels) {
        DirectView view(world);
        for (std::size_t pixel = pixels.begin(); pixel < pixels.end(); ++pixel) {
            if (pixel % shard.count + 1 != static_cast<std::size_t>(shard.index)) continue;
            const std::size_t shown = sampled_near(film, pixel, image.width);
            for (std::size_t c = 0; c < count; ++c) {
                const double mean = film.mean(shown, c);
                image.radiance[pixel * count + c] = static_cast<float>(mean);
                image.error[pixel * count + c] =
                    static_cast<float>(shown == pixel ? film.standard_error(pixel, c) : std::abs(mean));
            }
            const std::optional<Ray> centre = sensor.ray(pixel, 0.5, 0.5);
            if (!centre) continue;
            if (const Hit first = view.first_hit(*centre); first.kind != Hit::Kind::space)
                image.depth[pixel] = static_cast<float>(first.distance);
        }
    });
    image.metadata["samples"] = mean_samples(film.counts, shard);
    exposure.film = Film(0, 0, 0);
    if (!exposure.verdicts.empty()) {
        image.reliable = std::move(exposure.verdicts);
    } else if (shard.count > 1) {
        judge_shard(image);
    } else {
        judge_reliability(image);
    }
    derive_polarisation(image.radiance, image.layers);
    return image;
}

ProbeValue develop_probe(const World& world, const Exposure& exposure, std::size_t probe) {
    const Film& film = exposure.film;
    ProbeValue value{.samples = film.count(probe),
                     .layers = layers_of(world, film, probe, probe + 1),
                     .reliable = exposure.skewness[probe] <= most_reliable_skewness};
    for (std::size_t c = 0; c < film.judged; ++c) {
        value.radiance.push_back(film.mean(probe, c));
        value.std_error.push_back(film.standard_error(probe, c));
    }
    derive_polarisation(std::vector<float>(value.radiance.begin(), value.radiance.end()), value.layers);
    return value;
}

}  // namespace airlight
