#include "suite/known_error.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "analysis/comparison_json.hpp"
#include "files/checksum.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr int known_error_version = 1;
/// For a few hundred figures, this many standard errors make a false alarm rarer than one in a thousand.
constexpr double drift_z = 5;
/// A tile is small, and a pixel smaller, so each is allowed more than a region: GPUs place edges differently.
constexpr double tile_allowance = 2;
constexpr double pixel_allowance = 6;
constexpr double pixel_growth = 0.25;
/// The file has five decimals of each error, and seven digits of each level.
constexpr double file_rounding = 1e-5;

std::string hash_of(const Image& image) {
    return Checksum()
        .add({reinterpret_cast<const char*>(image.radiance.data()), image.radiance.size() * sizeof(float)})
        .hex();
}

std::vector<Region> regions_and_tiles(const Comparison& comparison) {
    std::vector<Region> all = comparison.regions;
    all.insert(all.end(), comparison.tiles.begin(), comparison.tiles.end());
    std::erase_if(all, [](const Region& region) { return region.pixels == 0; });
    return all;
}

/// One channel of a region, as it is and as it was. All are fractions of the reference, or of its floor.
class Brightness {
public:
    /// `whole_gain` is the whole image's, which stands in where the reference is too near to black to give one.
    Brightness(const Region& now, const Region& known, std::size_t channel, double whole_gain)
        : found(now.level[channel]),
          truth_(found - now.bias[channel]),
          whole_gain_(whole_gain),
          has_level_(!known.level.empty()) {
        const double level = has_level_ ? known.level[channel] : known.bias[channel] + truth_;
        const double known_truth = level - known.bias[channel];
        const double most_gain = std::max({std::abs(level), whole_gain, 1.0});
        gain = known_truth > 0 ? std::min(std::abs(level) / known_truth, most_gain) : 1;
        expected = level + gain * (truth_ - known_truth);
    }

    /// What a drift is a share of: the sky's own brightness, and not the reference's, or a sky that is far too dark
    /// could double unseen. Where the reference is under its floor, that is made up as the whole sky would have it.
    double scale() const { return std::abs(expected) + std::clamp(1 - truth_, 0.0, 1.0) * std::min(whole_gain_, 1.0); }
    double rounding() const { return file_rounding * (has_level_ ? gain : 1) + std::numeric_limits<float>::min(); }
    double known_bias() const { return expected - truth_; }

    double found;
    double expected;
    double gain;  ///< How much of a change in the reference's noise shows in the level

private:
    double truth_;  ///< The reference's own level. It is 1, but for noise and where the floor stands in for it
    double whole_gain_;
    bool has_level_;
};

/// As the lengths of runs of pixels, which are by turns outside it and inside.
Json json_of(const Mask& mask) {
    std::vector<std::size_t> runs = {0};
    for (const std::uint8_t inside : mask.inside) {
        if ((inside != 0) != (runs.size() % 2 == 0)) runs.push_back(0);
        ++runs.back();
    }
    return {{"size", {mask.width, mask.height}}, {"runs", runs}};
}

Mask mask_from(const Json& json, const std::filesystem::path& file) {
    constexpr double most_pixels = 0x1p27;
    Mask mask{json.at("size").at(0).get<int>(), json.at("size").at(1).get<int>()};
    const auto runs = json.at("runs").get<std::vector<std::uint32_t>>();
    const double pixels = std::accumulate(runs.begin(), runs.end(), 0.0);
    if (pixels != 1.0 * mask.width * mask.height || pixels > most_pixels)
        throw Error(fmt::format("{} is damaged, and --accept would write it again: its edges do not fit their size",
                                file.string()));
    for (std::size_t i = 0; i < runs.size(); ++i) mask.inside.insert(mask.inside.end(), runs[i], i % 2);
    return mask;
}

const Region* find_region(const std::vector<Region>& regions, const std::string& name) {
    const auto found = std::ranges::find(regions, name, &Region::name);
    return found == regions.end() ? nullptr : &*found;
}

std::string first_unmatched(const std::vector<Region>& known, const std::vector<Region>& found) {
    for (const Region& one : known) {
        const Region* now = find_region(found, one.name);
        if (now == nullptr)
            return fmt::format("its known error covers {}, of which no pixel is compared now", one.name);
        const std::size_t channels = now->bias.size();
        if (one.bias.size() != channels || one.noise.size() != channels ||
            (!one.level.empty() && one.level.size() != channels))
            return fmt::format("its known error has {} channels, and the image has {}", one.bias.size(), channels);
    }
    for (const Region& now : found) {
        if (find_region(known, now.name) == nullptr) return fmt::format("its known error does not cover {}", now.name);
    }
    return "";
}

}  // namespace

KnownError::KnownError(const Comparison& comparison, const Image& reference, const Image& test,
                       std::optional<Mask> left_out)
    : reference_hash(hash_of(reference)),
      regions(regions_and_tiles(comparison)),
      edges(std::move(left_out)),
      not_finite_rays(header_number(test, "not_finite_rays", 0)) {}

KnownError::KnownError(const std::filesystem::path& file) {
    try {
        const Json json = Json::parse(read_text(file), nullptr, true, /*ignore_comments=*/true);
        if (json.at("format_version").get<int>() > known_error_version)
            throw Error(file.string() + ": a newer airlight wrote it");
        reference_hash = json.at("reference").get<std::string>();
        for (const auto& entry : json.at("regions").items()) {
            regions.push_back({.name = entry.key(),
                               .bias = entry.value().at("bias").get<std::vector<double>>(),
                               .noise = entry.value().at("noise").get<std::vector<double>>(),
                               .max_error = entry.value().at("max_error").get<double>(),
                               .level = entry.value().value("level", std::vector<double>()),
                               .max_level = entry.value().value("max_level", 0.0)});
        }
        if (json.contains("edges")) edges = mask_from(json["edges"], file);
        not_finite_rays = json.value("not_finite_rays", 0.0);
    } catch (const Json::exception& failure) {
        throw Error(fmt::format("{} is damaged, and --accept would write it again: {}", file.string(), failure.what()));
    }
}

/// One line for each region, so that a change reads well in a diff.
void KnownError::save(const std::filesystem::path& file) const {
    std::vector<std::string> lines;
    for (const Region& region : regions) {
        lines.push_back(fmt::format(
            R"(    "{}": {{"bias": [{:.5f}], "noise": [{:.5f}], "max_error": {:.5f}, "level": [{:.7g}], "max_level": {:.5g}}})",
            region.name, fmt::join(region.bias, ", "), fmt::join(region.noise, ", "), region.max_error,
            fmt::join(region.level, ", "), region.max_level));
    }
    std::string more;
    if (edges) more += fmt::format("  \"edges\": {},\n", json_of(*edges).dump());
    if (not_finite_rays > 0) more += fmt::format("  \"not_finite_rays\": {:.0f},\n", not_finite_rays);
    write_whole(
        file,
        fmt::format("{{\n  \"format_version\": {},\n  \"reference\": \"{}\",\n{}  \"regions\": {{\n{}\n  }}\n}}\n",
                    known_error_version, reference_hash, more, fmt::join(lines, ",\n")));
}

Movement movement_from(const KnownError& known, const Comparison& comparison, const Image& reference, const Image& test,
                       double allowed) {
    const std::vector<Region> found = regions_and_tiles(comparison);
    Movement movement{.worst = {.allowed = 1},
                      .unmatched = first_unmatched(known.regions, found),
                      .same_reference = hash_of(reference) == known.reference_hash};
    if (!movement.unmatched.empty()) return movement;
    const bool test_is_noisy = std::ranges::max(test.error) > 0;
    const bool exact = movement.same_reference && !test_is_noisy;
    const double z = exact ? 0 : drift_z;
    const auto weigh = [&](const Drift& drift) {
        const auto rank = [](const Drift& one) {
            return std::pair(one.reliable && severity_of(one) > 1, severity_of(one));
        };
        if (movement.worst.region.empty() || rank(drift) > rank(movement.worst)) movement.worst = drift;
    };
    std::vector<double> whole_gains;
    for (std::size_t c = 0; c < comparison.channels.size(); ++c)
        whole_gains.push_back(
            Brightness(found.front(), *find_region(known.regions, found.front().name), c, infinity).gain);
    for (const Region& now : found) {
        const Region& then = *find_region(known.regions, now.name);
        const double share = allowed * (now.name.starts_with("tile") ? tile_allowance : 1);
        for (std::size_t c = 0; c < now.bias.size(); ++c) {
            const Brightness part(now, then, c, whole_gains[c]);
            const double scale = part.scale();
            const double blur =
                z * std::hypot(now.noise[c], then.noise[c]) * std::max(part.gain, test_is_noisy ? 1.0 : 0.0) +
                part.rounding();
            weigh({now.name, comparison.channels[c], part.known_bias(), now.bias[c], share * scale + blur,
                   exact || 2 * now.unreliable < now.pixels, part.found / part.expected});
            if (&now == &found.front() && scale > 0) movement.hidden = std::max(movement.hidden, blur / scale);
        }
        if (now.max_error > then.max_error) {
            const double room = std::max(pixel_allowance * allowed, pixel_growth * then.max_error) +
                                2 * z * now.max_noise + file_rounding;
            weigh({now.name, "worst pixel", then.max_error, now.max_error, room,
                   exact || now.max_reliable_error >= std::min(now.max_error, then.max_error + room)});
        }
        // A sky that is too dark can hardly be more so, and only this sees a pattern that leaves its mean as it was.
        if (then.max_level > 0 && now.max_level > then.max_level && then.max_level < 1) {
            const double room = (pixel_growth + 2 * z * now.max_noise) * then.max_level +
                                pixel_allowance * allowed * std::min(std::ranges::max(whole_gains), 1.0);
            weigh({now.name, "brightest pixel", then.max_level - 1, now.max_level - 1, room,
                   exact || now.unreliable == 0, now.max_level / then.max_level});
        }
    }
    return movement;
}

}  // namespace airlight
