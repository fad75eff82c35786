#include "suite/texel_images.hpp"

#include <algorithm>
#include <cmath>

#include "image/polarisation.hpp"
#include "image/reliability.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

/// Probes are traced so many at a time, which bounds the memory.
constexpr std::size_t batch_size = 1 << 18;
constexpr std::uint64_t samples_per_direction = 4;
/// A stratum's spread is taken from this many directions or more.
constexpr std::size_t least_repeats = 4;
constexpr double most_repeats = 4096;

Image blank_table(const Scene& sky, std::size_t texels, int width) {
    return Image::blank(width, static_cast<int>(texels) / width, channel_names(sky.spectrum));
}

/// The mean over repeats of the strata. Each stratum's spread about its own mean gives its part of the variance.
void set_gathered(Image& table, std::size_t texel, std::span<const TexelSum> repeats,
                  const std::vector<ProbeValue>& probes) {
    const auto count = static_cast<double>(repeats.size());
    for (std::size_t c = 0; c < table.channels.size(); ++c) {
        double sum = 0;
        double squares = 0;
        double cubes = 0;
        for (std::size_t stratum = 0; stratum < TexelProbes::strata; ++stratum) {
            const auto part = [&](const TexelSum& one) {
                return one.weights[stratum] * probes[one.first_probe + stratum].radiance[c] / count;
            };
            double whole = 0;
            for (const TexelSum& one : repeats) whole += part(one);
            for (const TexelSum& one : repeats) {
                const double deviation = part(one) - whole / count;
                squares += square(deviation) * count / (count - 1);
                cubes += deviation * square(deviation * count) / ((count - 1) * (count - 2));
            }
            sum += whole;
        }
        table.radiance[texel * table.channels.size() + c] = static_cast<float>(sum);
        table.error[texel * table.channels.size() + c] = static_cast<float>(std::sqrt(squares));
        if (squares > 0)
            table.skewness[texel] =
                std::max(table.skewness[texel], static_cast<float>(std::abs(cubes / squares) / std::sqrt(squares)));
    }
}

Image gathered(const Scene& sky, std::span<const TexelRay> texels, int width, TexelProbes::Integral integral,
               const std::vector<std::size_t>& repeats, Sampling sampling) {
    Image table = blank_table(sky, texels.size(), width);
    table.skewness.resize(texels.size());
    sampling.spp = std::clamp<std::uint64_t>(sampling.spp.value_or(UINT64_MAX) / (TexelProbes::strata * least_repeats),
                                             1, samples_per_direction);
    sampling.error = std::nullopt;
    TexelProbes probes(sky, sampling.seed);
    const auto share = [&](std::size_t texel) {
        return static_cast<double>(texel) / static_cast<double>(texels.size());
    };
    for (std::size_t first = 0, batch = 0; first < texels.size(); ++batch) {
        std::vector<std::vector<TexelSum>> sums;
        for (std::size_t i = first; i < texels.size() && probes.count() < batch_size; ++i) {
            for (TexelSum& sum : sums.emplace_back(repeats[i])) sum = probes.add_gathering(texels[i], integral);
        }
        const std::vector<ProbeValue> traced =
            probes.trace(part_of(sampling, share(first), share(first + sums.size()), batch));
        for (const std::vector<TexelSum>& one : sums) set_gathered(table, first++, one, traced);
    }
    judge_reliability(table);
    return table;
}

}  // namespace

Sampling part_of(Sampling sampling, double from, double to, std::uint64_t part) {
    sampling.seed = sampling.seed * 0x10001 + part;
    if (sampling.seconds) *sampling.seconds *= to - from;
    if (!sampling.on_progress) return sampling;
    sampling.on_progress = [=, whole = sampling.on_progress](const Progress& done) {
        return whole({std::lerp(from, to, done.fraction), done.seconds, done.seconds_left});
    };
    return sampling;
}

Image trace_rays(const Scene& sky, std::span<const TexelRay> texels, int width, const Sampling& sampling,
                 std::string_view layer_name) {
    Image table = blank_table(sky, texels.size(), width);
    table.reliable.assign(texels.size(), 1);
    const std::size_t channels = table.channels.size();
    TexelProbes probes(sky, sampling.seed);
    const auto share = [&](std::size_t texel) {
        return static_cast<double>(texel) / static_cast<double>(texels.size());
    };
    for (std::size_t first = 0; first < texels.size(); first += batch_size) {
        const std::size_t end = std::min(first + batch_size, texels.size());
        std::vector<std::size_t> probed;
        for (std::size_t i = first; i < end; ++i) {
            if (!probes.add_ray(texels[i]).weights.empty()) probed.push_back(i);
        }
        const std::vector<ProbeValue> traced =
            probes.trace(part_of(sampling, share(first), share(end), first / batch_size));
        for (std::size_t k = 0; k < probed.size(); ++k) {
            const ProbeValue& probe = traced[k];
            const Layer* layer = find_layer(probe.layers, layer_name);
            const bool layered = layer != nullptr;
            for (std::size_t c = 0; c < channels; ++c) {
                table.radiance[probed[k] * channels + c] =
                    layered ? layer->values[c] : static_cast<float>(probe.radiance[c]);
                table.error[probed[k] * channels + c] =
                    layered ? layer->error[c] : static_cast<float>(probe.std_error[c]);
            }
            table.reliable[probed[k]] = probe.reliable ? 1 : 0;
        }
    }
    return table;
}

/// Under a limit on the error, the counts come from a pilot whose samples are not kept, so that they bias nothing.
Image gather_light(const Scene& sky, std::span<const TexelRay> texels, int width, TexelProbes::Integral integral,
                   const Sampling& sampling) {
    const double allowed = sampling.spp
                               ? static_cast<double>(*sampling.spp) / (TexelProbes::strata * samples_per_direction)
                               : most_repeats;
    const auto within_limits = [&](double count) {
        return std::max(static_cast<std::size_t>(std::ceil(std::min({count, allowed, most_repeats}))), least_repeats);
    };
    std::vector<std::size_t> repeats(texels.size(),
                                     sampling.spp && !sampling.error ? within_limits(allowed) : least_repeats);
    if (!sampling.error) return gathered(sky, texels, width, integral, repeats, sampling);

    constexpr double pilot_share = 0.2;
    const Image pilot = gathered(sky, texels, width, integral, repeats, part_of(sampling, 0, pilot_share, 0));
    std::vector<float> lit = pilot.radiance;
    const double black = 0.01 * quantile(lit, 0.9);  // as in `compare`
    for (std::size_t i = 0; i < pilot.radiance.size() && black > 0; ++i) {
        const double excess = pilot.error[i] / std::max(double{pilot.radiance[i]}, black) / *sampling.error;
        std::size_t& count = repeats[i / pilot.channels.size()];
        count = std::max(count, within_limits(1.3 * least_repeats * square(excess)));
    }
    return gathered(sky, texels, width, integral, repeats, part_of(sampling, pilot_share, 1, 1));
}

}  // namespace airlight
