#include "suite/table_tracer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/constants.hpp"
#include "spectrum/spectrum.hpp"
#include "suite/texel_images.hpp"

namespace airlight {
namespace {

using Content = TableLayout::Content;

/// Samples of a texel, when no limit is given.
constexpr std::uint64_t usual_gathered_samples = 2560;
constexpr std::uint64_t usual_samples = 256;
constexpr std::uint64_t usual_samples_in_4d = 32;

bool is_air(const Constituent& one) { return one.phase.type == Phase::Type::rayleigh; }

/// Once-scattered light from either the air or the aerosols, with an isotropic phase function. The others only dim it.
Scene scattered_once_by(Scene sky, bool air) {
    sky.render.max_order = std::min(sky.render.max_order.value_or(1), 1);
    std::vector<Constituent> constituents;
    for (Constituent one : sky.atmosphere.constituents) {
        one.phase = {Phase::Type::isotropic};
        constituents.push_back(one);
    }
    for (std::size_t i = 0; i < sky.atmosphere.constituents.size(); ++i) {
        if (is_air(sky.atmosphere.constituents[i]) == air || is_zero(constituents[i].scattering_per_km)) continue;
        Constituent absorber = constituents[i];
        absorber.absorption_per_km = std::exchange(constituents[i].scattering_per_km, {});
        absorber.scattering_per_km = {};
        constituents.push_back(absorber);
    }
    sky.atmosphere.constituents = constituents;
    return sky;
}

/// Adds a multiple of an independent table to each texel.
void add_to(Image& sum, const Image& part, const std::function<double(std::size_t)>& factor_of_texel) {
    for (std::size_t i = 0; i < sum.radiance.size(); ++i) {
        const std::size_t texel = i / sum.channels.size();
        const auto factor = static_cast<float>(factor_of_texel(texel));
        sum.radiance[i] += factor * part.radiance[i];
        sum.error[i] = std::hypot(sum.error[i], factor * part.error[i]);
        sum.reliable[texel] &= part.reliable[texel];
    }
}

class TableTracer {
public:
    TableTracer(Scene sky, const TableLayout& layout, Sampling sampling)
        : sky_(std::move(sky)), layout_(layout), texels_(layout.texels()), sampling_(std::move(sampling)) {
        if (layout.per_sun) sky_.sun.irradiance = {.value = 1};
        const bool gathers = layout.content == Content::mean_radiance || layout.content == Content::irradiance;
        if (!sampling_.spp && !sampling_.error && !sampling_.seconds)
            sampling_.spp = gathers                   ? usual_gathered_samples
                            : layout.size.size() == 4 ? usual_samples_in_4d
                                                      : usual_samples;
    }

    Image trace() {
        Image table = blank();
        switch (layout_.content) {
            case Content::transmittance:
                sky_.render.max_order = 0;
                sky_.render.layers = {"transmittance"};
                sampling_ = {.spp = 2, .threads = sampling_.threads, .on_progress = sampling_.on_progress};
                return shadowed(rays(sky_, "transmittance"));
            case Content::mean_radiance:
                return gather(TexelProbes::Integral::mean_radiance);
            case Content::irradiance:
                return gather(TexelProbes::Integral::irradiance);
            case Content::radiance:
                return rays(sky_);
            case Content::higher_orders:
                return higher_orders();
            case Content::over_rayleigh_phase:
                if (sampling_.seconds) *sampling_.seconds /= 2;
                add_to(table, higher_orders(),
                       [&](std::size_t i) { return 16 * pi / (3 + 3 * square(texels_[i].sun_cosine)); });
                [[fallthrough]];
            case Content::single_mie:
                add_to(table, rays(scattered_once_by(sky_, layout_.content != Content::single_mie)),
                       [](std::size_t) { return 4 * pi; });
        }
        return table;
    }

private:
    Image blank() const {
        Image table = Image::blank(layout_.image_size()[0], layout_.image_size()[1], channel_names(sky_.spectrum));
        table.reliable.assign(texels_.size(), 1);
        return table;
    }

    Image rays(const Scene& sky, std::string_view layer = "") {
        ++sampling_.seed;
        return trace_rays(sky, texels_, layout_.image_size()[0], sampling_, layer);
    }

    /// No light comes from space through the planet.
    Image shadowed(Image table) const {
        for (std::size_t i = 0; i < table.radiance.size(); ++i) {
            const TexelRay& texel = texels_[i / table.channels.size()];
            if (texel.grounded && texel.reach_m == 0) table.radiance[i] = 0;
        }
        return table;
    }

    Image higher_orders() {
        Scene sky = sky_;
        sky.render.layers = {"orders"};
        sky.render.layer_orders = 1;
        return rays(sky, "higher_orders");
    }

    Image gather(TexelProbes::Integral integral) {
        if (sky_.render.max_order > 0) --*sky_.render.max_order;  // this light has one more scattering to go
        return gather_light(sky_, texels_, layout_.image_size()[0], integral, sampling_);
    }

    Scene sky_;
    const TableLayout& layout_;
    std::vector<TexelRay> texels_;
    Sampling sampling_;
};

}  // namespace

Image trace_table(const Scene& sky, const TableLayout& layout, const Sampling& sampling) {
    return TableTracer(sky, layout, sampling).trace();
}

}  // namespace airlight
