#include "viewer/painter.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/compare.hpp"

namespace airlight::viewer {
namespace {

constexpr std::array<std::uint8_t, 3> unreliable_colour = {150, 130, 40};

Picture noise_picture(const Image& image, double scale) {
    Picture picture{image.width, image.height, std::vector<std::uint8_t>(3 * image.pixel_count())};
    for (std::size_t i = 0; i < image.radiance.size(); ++i) {
        const double noise =
            image.error[i] > 0 ? std::min(image.error[i] / std::abs(image.radiance[i]) / scale, 1.0) : 0;
        std::uint8_t* grey = &picture.rgb[3 * (i / image.channels.size())];
        std::fill_n(grey, 3, std::max(*grey, static_cast<std::uint8_t>(255 * noise)));
    }
    for (std::size_t pixel = 0; pixel < image.pixel_count(); ++pixel) {
        if (!image.is_reliable(pixel)) std::ranges::copy(unreliable_colour, &picture.rgb[3 * pixel]);
    }
    return picture;
}

Painting painting_of(const Sitting& sitting) {
    const auto& [view, realtime, reference, table, comparable, stops, scale, whole] = sitting;
    if (view == ViewKind::table) {
        if (!table) return {};
        return {{tone_map(*table, automatic_exposure(*table) * std::exp2(stops))},
                table->height,
                fmt::format("Unit: {}. {}", header_text(*table, "unit"), header_text(*table, "mapping"))};
    }
    if (view == ViewKind::error) {
        if (!comparable) return {.caption = "Waiting for the reference"};
        const Comparison found = compare(*reference, *realtime, {});
        return {{difference_picture(*reference, *realtime, scale)},
                reference->height,
                fmt::format("Red where the real-time sky is too bright. Mean error {:.1f}%, noise {:.1f}%",
                            100 * found.mean_error, 100 * found.noise)};
    }
    if (view == ViewKind::noise) {
        if (!reference) return {};
        return {{noise_picture(*reference, scale)},
                reference->height,
                fmt::format("The reference's standard error, from 0 (black) to {:.3g}% (white). In the {} olive pixels "
                            "it is unreliable",
                            100 * scale, reference->unreliable_count())};
    }
    if (!realtime && !reference) return {};
    // The real-time image sets the exposure of both, since it has no noise and is never behind.
    const double exposure = automatic_exposure(realtime ? *realtime : *reference) * std::exp2(stops);
    const auto shown = [&](const SharedImage& image) { return image ? tone_map(*image, exposure) : Picture{}; };
    Painting painting{{shown(view == ViewKind::reference ? reference : realtime)}};
    painting.image_rows = painting.pictures[0].height;
    if (view == ViewKind::wipe && comparable) painting.pictures[1] = shown(reference);
    if (view == ViewKind::wipe)
        painting.caption =
            comparable ? "Real-time on the left, and the reference on the right" : "Waiting for the reference";
    return painting;
}

}  // namespace

void paint(const Sitting& sitting, Painter& worker) {
    Painting painting;
    try {
        painting = painting_of(sitting);
    } catch (const std::exception& error) {
        painting.caption = error.what();
    }
    painting.whole = sitting.whole;
    worker.publish(std::move(painting));
}

}  // namespace airlight::viewer
