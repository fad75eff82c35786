#include "suite/known_error.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "analysis/comparison_json.hpp"
#include "files/checksum.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

constexpr int known_error_version = 1;
/// For a few hundred figures, this many standard errors make a false alarm rarer than one in a thousand.
constexpr double drift_z = 5;
/// A tile is small, and a pixel smaller, so each is allowed more than a region: GPUs place edges differently.
constexpr double tile_allowance = 2;
constexpr double pixel_allowance = 6;
constexpr double pixel_growth = 0.25;
/// The file has five decimals.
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

}  // namespace

KnownError::KnownError(const Comparison& comparison, const Image& reference)
    : reference_hash(hash_of(reference)), regions(regions_and_tiles(comparison)) {}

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
                               .max_error = entry.value().at("max_error").get<double>()});
        }
    } catch (const Json::exception& failure) {
        throw Error(fmt::format("{} is damaged, and --accept would write it again: {}", file.string(), failure.what()));
    }
}

/// One line for each region, so that a change reads well in a diff.
void KnownError::save(const std::filesystem::path& file) const {
    std::vector<std::string> lines;
    for (const Region& region : regions) {
        lines.push_back(fmt::format(R"(    "{}": {{"bias": [{:.5f}], "noise": [{:.5f}], "max_error": {:.5f}}})",
                                    region.name, fmt::join(region.bias, ", "), fmt::join(region.noise, ", "),
                                    region.max_error));
    }
    write_whole(
        file, fmt::format("{{\n  \"format_version\": {},\n  \"reference\": \"{}\",\n  \"regions\": {{\n{}\n  }}\n}}\n",
                          known_error_version, reference_hash, fmt::join(lines, ",\n")));
}

Drift KnownError::worst_drift(const Comparison& comparison, const Image& reference, const Image& test,
                              double allowed) const {
    const bool exact =
        hash_of(reference) == reference_hash && *std::max_element(test.error.begin(), test.error.end()) == 0;
    const double z = exact ? 0 : drift_z;
    std::optional<Drift> worst;
    const auto weigh = [&](Drift drift) {
        drift.allowed += file_rounding;
        const auto rank = [](const Drift& one) {
            return std::pair(one.reliable && severity_of(one) > 1, severity_of(one));
        };
        if (!worst || rank(drift) > rank(*worst)) worst = drift;
    };
    for (const Region& now : regions_and_tiles(comparison)) {
        const auto known =
            std::find_if(regions.begin(), regions.end(), [&](const Region& one) { return one.name == now.name; });
        if (known == regions.end() || known->bias.size() != now.bias.size() || known->noise.size() != now.bias.size())
            continue;
        const double share = allowed * (now.name.starts_with("tile") ? tile_allowance : 1);
        for (std::size_t c = 0; c < now.bias.size(); ++c) {
            const double noise = z * std::hypot(now.noise[c], known->noise[c]);
            weigh({now.name, comparison.channels[c], known->bias[c], now.bias[c],
                   share * std::max(1 + known->bias[c], 1.0) + noise, exact || 2 * now.unreliable < now.pixels});
        }
        if (now.max_error > known->max_error) {
            const double room =
                std::max(pixel_allowance * allowed, pixel_growth * known->max_error) + 2 * z * now.max_noise;
            weigh({now.name, "worst pixel", known->max_error, now.max_error, room,
                   exact || now.max_reliable_error >= std::min(now.max_error, known->max_error + room)});
        }
    }
    if (!worst) throw Error("its known error has none of this image's regions, and --accept would record it again");
    return *worst;
}

}  // namespace airlight
