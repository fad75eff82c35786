#include "tracer/film/saved_work.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "scene/provenance.hpp"
#include "tracer/film/checkpoint.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

/// An image that lacks them has the same count in every pixel, unless an earlier release ended it by time or error.
std::vector<std::uint64_t> counts_in(const Image& image, const Shard& shard) {
    std::vector<std::uint64_t> counts(image.pixel_count());
    const double mean = header_number(image, "samples", -1);
    for (std::size_t pixel = shard.index - 1; pixel < counts.size(); pixel += shard.count) {
        const double count = image.samples.empty() ? mean : image.samples[pixel];
        if (!(count >= 0 && count < 0x1p53) || count != std::floor(count)) return {};
        counts[pixel] = static_cast<std::uint64_t>(count);
    }
    return counts;
}

void resume_from_image(const fs::path& file, const Metadata& header, const Shard& shard, const Layers& layers,
                       Exposure& exposure) {
    const Image image = read_image(file);
    if (const std::optional<std::string> difference = render_difference(image.metadata, header))
        throw Error(fmt::format("cannot resume from {}: {}", file.string(), *difference));
    Film& film = exposure.film;
    std::vector<std::uint64_t> counts = counts_in(image, shard);
    const auto is_sampled = [](const Layer& layer) { return layer.name != degree_layer && layer.name != angle_layer; };
    if (counts.size() != film.counts.size() ||
        image.radiance.size() * (1 + std::ranges::count_if(image.layers, is_sampled)) != film.moments.size()) {
        throw Error(
            fmt::format("cannot resume from {}: its checkpoint is gone, and it does not say how many samples "
                        "each pixel has",
                        file.string()));
    }
    film.counts = std::move(counts);
    const auto restore = [&](std::size_t place, const std::vector<float>& values, const std::vector<float>& errors) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            const auto count = static_cast<double>(film.counts[i / film.judged]);
            if (count == 0) continue;
            film.moments[i / film.judged * film.channels + place * film.judged + i % film.judged] = {
                values[i], square(double{errors[i]}) * count * (count - 1)};
        }
    };
    restore(0, image.radiance, image.error);
    for (std::size_t i = 0; i < image.skewness.size() * film.judged; ++i)
        film.skews[i] = image.skewness[i / film.judged];
    for (const Layer& layer : image.layers) {
        const std::size_t place =
            std::find(layers.names().begin(), layers.names().end(), layer.name) - layers.names().begin();
        if (place < layers.names().size()) restore(1 + place, layer.values, layer.error);
    }
    exposure.verdicts = image.reliable;
    exposure.seconds = header_number(image, "seconds", 0);
}

}  // namespace

SavedWork::SavedWork(Checkpointing plan, Metadata header, Shard shard)
    : plan_(std::move(plan)), header_(std::move(header)), shard_(shard) {
    if (!plan_.file.empty() || plan_.resume) work_ = Work(header_);
}

/// A checkpoint wins a tie, since it has every bit. Files of other renders rank last, and only give their error.
void SavedWork::resume(const Layers& layers, Exposure& exposure) const {
    if (!plan_.resume) return;
    fs::path best;
    bool is_image = false;
    double most = -infinity;
    for (const fs::path* meant : {&plan_.file, &plan_.image}) {
        if (meant->empty()) continue;
        for (const fs::path& file : {*meant, path_aside(*meant, work_.render)}) {
            if (!fs::exists(file)) continue;
            const Work work = meant == &plan_.image ? work_in_image(file) : work_in_checkpoint(file);
            const double samples = work.render == work_.render ? work.samples : -1;
            if (samples <= most) continue;
            best = file;
            is_image = meant == &plan_.image;
            most = samples;
        }
    }
    if (is_image) return resume_from_image(best, header_, shard_, layers, exposure);
    if (!best.empty()) load_checkpoint(best, header_, exposure);
}

void SavedWork::save(const Exposure& exposure, bool reached_limit) {
    if (plan_.file.empty()) return;
    work_.samples = mean_samples(exposure.film.counts, shard_);
    const bool is_done_with = plan_.temporary && reached_limit;
    const fs::path place = place_for(plan_.file, work_, reached_limit && !is_done_with, work_in_checkpoint);
    warning_.clear();
    if (place.empty()) return;
    if (std::error_code ignored; is_done_with) return static_cast<void>(fs::remove(place, ignored));
    try {
        // Of an image with no compression: values and errors, and four floats of each pixel's own.
        const std::size_t floats = 2 * exposure.film.moments.size() + 4 * exposure.film.counts.size();
        save_checkpoint(place, header_, exposure, 1.1 * static_cast<double>(floats * sizeof(float)));
        if (place == plan_.file) return remove_aside(place, work_, work_in_checkpoint);
        warning_ =
            fmt::format("{} holds other work, so this render's checkpoint is {}", plan_.file.string(), place.string());
    } catch (const Error& error) {
        warning_ = fmt::format("{}. So there is no new checkpoint", error.what());
    }
}

}  // namespace airlight
