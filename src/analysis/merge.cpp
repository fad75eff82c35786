#include "airlight/merge.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "image/polarisation.hpp"
#include "image/reliability.hpp"
#include "image/stored_image.hpp"
#include "math/constants.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

/// The values and errors of the radiance, and of each layer.
template <class AnImage>
auto planes_of(AnImage& image) {
    std::vector planes = {std::pair(&image.radiance, &image.error)};
    for (auto& layer : image.layers) planes.emplace_back(&layer.values, &layer.error);
    return planes;
}

/// Its number from 1, and how many there are.
std::pair<std::size_t, std::size_t> shard_of(const Image& part, const std::string& name) {
    const std::string text = header_text(part, "shard");
    std::size_t index = 1;
    std::size_t count = 1;
    if (!text.empty() && (std::sscanf(text.c_str(), "%7zu/%7zu", &index, &count) != 2 || index < 1 || index > count)) {
        throw Error(fmt::format("cannot merge {}: its header is damaged", name));
    }
    return {index, count};
}

/// A merged image lists its seeds, with spaces between.
bool share_a_seed(const std::string& some, const std::string& others) {
    for (std::size_t from = 0; from < some.size();) {
        const std::size_t to = std::min(some.find(' ', from), some.size());
        if ((" " + others + " ").find(" " + some.substr(from, to - from) + " ") != std::string::npos) return true;
        from = to + 1;
    }
    return false;
}

void check_same_kind(const Image& part, const std::string& name, const Image& first) {
    if (const std::optional<std::string> difference = physical_difference(part.metadata, first.metadata)) {
        throw Error(
            fmt::format("cannot merge {}, which is of another scene than the first part: {}", name, *difference));
    }
    const auto same_name = [](const Layer& a, const Layer& b) { return a.name == b.name; };
    if (part.width != first.width || part.height != first.height || part.channels != first.channels ||
        !std::equal(part.layers.begin(), part.layers.end(), first.layers.begin(), first.layers.end(), same_name)) {
        throw Error(fmt::format("cannot merge {}: its size, channels or layers are not the first part's", name));
    }
}

/// Such as "2, 5 to 9".
std::string missing_shards(const std::vector<std::string>& names) {
    std::vector<std::string> spans;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (!names[i].empty()) continue;
        const std::size_t first = i;
        while (i + 1 < names.size() && names[i + 1].empty()) ++i;
        spans.push_back(i == first ? std::to_string(i + 1)
                                   : fmt::format("{}{}{}", first + 1, i == first + 1 ? ", " : " to ", i + 1));
    }
    return fmt::format("{}", fmt::join(spans, ", "));
}

void add_figures(Image& sum, const Image& part, double sample_share) {
    sum.metadata["samples"] = header_number(sum, "samples", 0) + sample_share * header_number(part, "samples", 0);
    sum.metadata["seconds"] = header_number(sum, "seconds", 0) + header_number(part, "seconds", 0);
    if (header_text(part, "stopped_by") == "interrupt") sum.metadata["stopped_by"] = "interrupt";
}

/// Third cumulants add, as variances do. `shares` are the second image's weights.
void merge_skewness(Image& whole, const Image& more, const std::vector<double>& shares) {
    const std::size_t channels = whole.channels.size();
    for (std::size_t pixel = 0; pixel < whole.skewness.size(); ++pixel) {
        const double share = shares[pixel];
        std::array<double, 2> errors{};
        for (std::size_t i = pixel * channels; i < (pixel + 1) * channels; ++i) {
            errors[0] += (1 - share) * whole.error[i];
            errors[1] += share * more.error[i];
        }
        const double both = std::hypot(errors[0], errors[1]);
        float& skewness = whole.skewness[pixel];
        skewness = both > 0 ? static_cast<float>(skewness * std::pow(errors[0] / both, 3) +
                                                 more.skewness[pixel] * std::pow(errors[1] / both, 3))
                            : std::max(skewness, more.skewness[pixel]);
    }
}

/// A part that has lost its skewness, or never had one, is judged by what it says of itself.
float skewness_at(const Image& part, std::size_t pixel) {
    if (!part.skewness.empty()) return part.skewness[pixel];
    return part.is_reliable(pixel) ? 0 : 1;
}

}  // namespace

Merger::Run& Merger::run_for(const Image& part, const std::string& name, std::size_t shard_count) {
    const std::string seed = header_text(part, "seed");
    for (Run& run : runs_) {
        if (run.seed == seed && run.names.size() == shard_count) return run;
        if (!share_a_seed(seed, run.seed)) continue;
        throw Error(fmt::format("cannot merge {}: it has the seed of {}, and so samples that would count twice", name,
                                *std::max_element(run.names.begin(), run.names.end())));
    }
    Run& run = runs_.emplace_back(Run{seed, std::vector<std::string>(shard_count), part});
    for (const char* figure : {"samples", "seconds", "unlit_pixels"}) run.image.metadata[figure] = 0.0;
    run.image.metadata.erase("shard");
    run.image.skewness.resize(part.pixel_count());
    run.image.samples.resize(part.pixel_count());
    return run;
}

void Merger::add(const Image& part, const std::string& name) {
    if (header_text(part, "method") != "reference" || !(header_number(part, "samples", -1) >= 0)) {
        throw Error(fmt::format("cannot merge {}: airlight's path tracer did not make it", name));
    }
    if (!runs_.empty()) check_same_kind(part, name, runs_.front().image);
    const auto [index, count] = shard_of(part, name);
    Run& run = run_for(part, name, count);
    if (const std::string& earlier = run.names[index - 1]; !earlier.empty()) {
        throw Error(fmt::format("cannot merge {}: {} was the same part, so it is given twice{}", name, earlier,
                                count == 1 ? ". Independent runs need different seeds" : ""));
    }
    run.names[index - 1] = name.empty() ? "a part" : name;

    const auto to = planes_of(run.image);
    const auto from = planes_of(part);
    const std::size_t channels = part.channels.size();
    const auto mean_samples = static_cast<float>(header_number(part, "samples", 0));
    double pixels = 0;
    for (std::size_t pixel = index - 1; pixel < part.pixel_count(); pixel += count, ++pixels) {
        for (std::size_t i = 0; i < to.size(); ++i) {
            std::copy_n(&(*from[i].first)[pixel * channels], channels, &(*to[i].first)[pixel * channels]);
            std::copy_n(&(*from[i].second)[pixel * channels], channels, &(*to[i].second)[pixel * channels]);
        }
        run.image.depth[pixel] = part.depth[pixel];
        run.image.skewness[pixel] = skewness_at(part, pixel);
        run.image.samples[pixel] = part.samples.empty() ? mean_samples : part.samples[pixel];
    }
    add_figures(run.image, part, pixels / static_cast<double>(part.pixel_count()));
    run.image.metadata["unlit_pixels"] =
        header_number(run.image, "unlit_pixels", 0) + header_number(part, "unlit_pixels", 0);
}

/// Runs are weighted by their samples. Weights from their own error bars would favour those that missed bright paths.
Image Merger::result() const {
    if (runs_.empty()) throw Error("there is nothing to merge");
    for (const Run& run : runs_) {
        const std::string missing = missing_shards(run.names);
        if (!missing.empty())
            throw Error(fmt::format("of the {} shards with seed {}, these are missing: {}", run.names.size(), run.seed,
                                    missing));
    }
    Image whole = runs_.front().image;
    for (auto run = runs_.begin() + 1; run != runs_.end(); ++run) {
        add_figures(whole, run->image, 1);
        whole.metadata["seed"] = header_text(whole, "seed") + " " + run->seed;
        std::vector<double> shares(whole.pixel_count());
        for (std::size_t pixel = 0; pixel < shares.size(); ++pixel) {
            const float more = run->image.samples[pixel];
            whole.samples[pixel] += more;
            shares[pixel] = more > 0 ? double{more} / whole.samples[pixel] : 0;
        }
        merge_skewness(whole, run->image, shares);
        const auto to = planes_of(whole);
        const auto from = planes_of(run->image);
        for (std::size_t p = 0; p < to.size(); ++p) {
            for (std::size_t i = 0; i < whole.radiance.size(); ++i) {
                const double share = shares[i / whole.channels.size()];
                float& value = (*to[p].first)[i];
                float& error = (*to[p].second)[i];
                value = static_cast<float>((1 - share) * value + share * (*from[p].first)[i]);
                error = static_cast<float>(std::hypot((1 - share) * error, share * (*from[p].second)[i]));
            }
        }
        for (const char* entry : {"spp_limit", "error_limit", "time_limit", "unlit_pixels"})
            whole.metadata.erase(entry);
    }
    whole.metadata.erase("unsampled_pixels");
    if (const auto unsampled = std::ranges::count(whole.samples, 0); unsampled > 0)
        whole.metadata["unsampled_pixels"] = static_cast<double>(unsampled);
    set_samples(whole, std::move(whole.samples));
    judge_reliability(whole);
    derive_polarisation(whole.radiance, whole.layers);
    return whole;
}

}  // namespace airlight
