#include "spectrum/bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "spectrum/colour.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

constexpr int spectral_band_count = 512;
constexpr int wavelength_count = last_visible_nm - first_visible_nm + 1;

Band make_band(int index, int lane_count) {
    Packet::Lanes used{};
    std::fill_n(used.begin(), lane_count, 1.0F);
    return {index, lane_count, Packet(used)};
}

/// Shares all the lanes out among the wavelengths: one each, and the rest by the strength of their colour.
std::vector<int> share_out_lanes() {
    std::vector<double> cumulative;
    for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) cumulative.push_back(length(colour_of_wavelength(nm)));
    std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());

    constexpr int spare = spectral_band_count * Packet::size - wavelength_count;
    std::vector<int> counts;
    int given = 0;
    for (const double sum : cumulative) {
        const int due = static_cast<int>(std::lround(spare * sum / cumulative.back()));
        counts.push_back(1 + due - given);
        given = due;
    }
    return counts;
}

}  // namespace

Bands::Bands(const Channels& channels)
    : channels_(channels), channel_count_(static_cast<int>(channel_names(channels).size())) {
    if (spectral()) {
        spread_wavelengths();
        const Spectrum solar{.form = Spectrum::Form::builtin, .value = 1, .builtin = "solar"};
        sunlight_ = tabulate(solar, Quantity::light);
        white_ = light_colour([&](double nm) { return spectral_value(solar, Quantity::light, nm); });
        return;
    }
    for (int first = 0; first < channel_count_; first += Packet::size) {
        bands_.push_back(make_band(first / Packet::size, std::min(Packet::size, channel_count_ - first)));
        auto& entries = entries_.emplace_back();
        std::iota(entries.begin(), entries.end(), first);
    }
}

void Bands::spread_wavelengths() {
    const std::vector<int> counts = share_out_lanes();
    std::vector<int> slots;
    for (int i = 0; i < wavelength_count; ++i) slots.insert(slots.end(), counts[i], i);

    for (int index = 0; index < spectral_band_count; ++index) {
        bands_.push_back(make_band(index, Packet::size));
        auto& entries = entries_.emplace_back();
        std::array<Packet::Lanes, 3> weights{};
        for (int lane = 0; lane < Packet::size; ++lane) {
            const int i = entries[lane] = slots[lane * spectral_band_count + index];
            const Vec3 colour = (double{spectral_band_count} / counts[i]) * colour_of_wavelength(first_visible_nm + i);
            weights[0][lane] = static_cast<float>(colour.x);
            weights[1][lane] = static_cast<float>(colour.y);
            weights[2][lane] = static_cast<float>(colour.z);
        }
        to_rgb_.push_back({Packet(weights[0]), Packet(weights[1]), Packet(weights[2])});
    }
}

std::vector<Packet> Bands::tabulate(const Spectrum& spectrum, Quantity quantity, double scale) const {
    std::vector<double> values;
    if (spectral()) {
        for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) {
            values.push_back(spectral_value(spectrum, quantity, nm));
        }
    } else {
        values = channel_values(spectrum, quantity, channels_);
    }
    for (double& value : values) value *= scale;
    std::vector<Packet> packets;
    for (const Band& band : bands_) packets.push_back(from_channels(band, values));
    return packets;
}

ColourBasis Bands::colour_basis(Quantity quantity) const {
    ColourBasis basis{std::vector<std::array<Packet, 3>>(bands_.size())};
    const std::array<Vec3, 3> primaries = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (std::size_t i = 0; i < primaries.size(); ++i) {
        std::vector<double> values;
        if (spectral()) {
            const auto uplift = quantity == Quantity::light ? unclamped_light : unclamped_reflectance;
            for (int nm = first_visible_nm; nm <= last_visible_nm; ++nm) values.push_back(uplift(primaries[i], nm));
        } else {
            for (const Vec3& weights : texel_weights(channels_)) values.push_back(dot(weights, primaries[i]));
        }
        for (const Band& band : bands_) basis.by_band[band.index][i] = from_channels(band, values);
    }
    return basis;
}

Packet Bands::from_channels(const Band& band, std::span<const double> values) const {
    Packet::Lanes lanes{};
    for (int lane = 0; lane < band.lane_count; ++lane)
        lanes[lane] = static_cast<float>(values[entries_[band.index][lane]]);
    return Packet(lanes);
}

void Bands::add_share_to_channels(const Band& band, const Packet& share, std::span<double> channels) const {
    if (!spectral()) return add_to_channels(band, share, channels);
    std::array<double, 3> colour{};
    add_to_channels(band, share * sunlight_[band.index], colour);
    channels[0] += colour[0] / white_.x;
    channels[1] += colour[1] / white_.y;
    channels[2] += colour[2] / white_.z;
}

void Bands::add_to_channels(const Band& band, const Packet& radiance, std::span<double> channels) const {
    if (spectral()) {
        for (int c = 0; c < 3; ++c) channels[c] += (to_rgb_[band.index][c] * radiance).sum();
    } else {
        const Packet::Lanes lanes = radiance.lanes();
        for (int lane = 0; lane < band.lane_count; ++lane) channels[entries_[band.index][lane]] += lanes[lane];
    }
}

}  // namespace airlight
