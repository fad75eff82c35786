#include "airlight/reference_tables.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/output_file.hpp"
#include "image/reliability.hpp"
#include "math/constants.hpp"
#include "scene/contents.hpp"
#include "scene/writing/table_folder.hpp"
#include "spectrum/spectrum.hpp"
#include "suite/table_layouts.hpp"
#include "suite/texel_images.hpp"
#include "tracer/holding_signals.hpp"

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
    TableTracer(const Scene& scene, const TableLayout& layout, Sampling sampling)
        : sky_(bare_atmosphere(scene)), layout_(layout), texels_(layout.texels()), sampling_(std::move(sampling)) {
        sky_.environment = {};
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
                return rays(sky_, "transmittance");
            case Content::mean_radiance:
                sky_.sun.irradiance = {.value = 1};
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

std::vector<std::string> left_out_of_tables(const Scene& scene) {
    std::vector<std::string> warnings;
    const bool lit_otherwise =
        !scene.lights.empty() || !is_zero(scene.environment.radiance) || !scene.environment.image.empty();
    if (lit_otherwise || !scene.meshes.empty() || has_fog(scene) || has_clouds(scene))
        warnings.emplace_back("the tables hold the atmosphere under one sun, with no other light, mesh, fog or cloud");
    if (scene.render.refraction)
        warnings.emplace_back("the mappings are for straight rays, so the tables leave refraction out");
    if (is_spectral(scene.spectrum))
        warnings.emplace_back("the tables hold three channels, as with spectrum.mode = \"rgb\"");
    return warnings;
}

}  // namespace

ReferenceTables trace_tables(const Scene& scene, const ReferenceTableOptions& options) {
    const std::vector<TableLayout> layouts = table_layouts(scene, options);
    ReferenceTables result{.warnings = left_out_of_tables(scene)};
    result.warnings.insert(result.warnings.end(), scene.warnings.begin(), scene.warnings.end());
    for (std::size_t i = 0; i < layouts.size(); ++i) {
        const TableLayout& layout = layouts[i];
        const auto count = static_cast<double>(layouts.size());
        const Sampling part =
            part_of(options.sampling, static_cast<double>(i) / count, static_cast<double>(i + 1) / count, 4 * i);
        try {
            result.tables.emplace(layout.name, TableTracer(scene, layout, part).trace());
        } catch (const Interrupted&) {
            if (i == 0) throw;
            result.interrupted = true;
            result.warnings.push_back(fmt::format("interrupted after {} of the {} tables", i, layouts.size()));
            break;
        }
        Image& table = result.tables.at(layout.name);
        table.metadata = {{"unit", layout.unit}, {"mapping", layout.mapping}, {"method", "reference"}};
        if (const std::size_t count_unreliable = table.unreliable_count(); count_unreliable > 0)
            result.warnings.push_back(unreliable_warning(count_unreliable, "texels of " + layout.name));
    }
    return result;
}

BakedFiles bake_reference(const Scene& scene, const std::filesystem::path& folder,
                          const ReferenceTableOptions& options) {
    const std::vector<TableLayout> layouts = table_layouts(scene, options);
    const ProtectedInputs inputs(input_files(scene));
    check_bake_folder(folder, "reference");
    for (const TableLayout& layout : layouts) check_writable(folder / (layout.name + ".exr"));
    SignalHold hold(SignalHold::From::later);
    ReferenceTableOptions held = options;
    held.sampling = holding_signals(options.sampling, hold);
    ReferenceTables traced = trace_tables(scene, held);
    const std::filesystem::path below = traced.interrupted && exists(folder / "manifest.json") ? "partial" : "";
    BakedFiles baked{write_table_folder(scene, traced.tables, folder / below), std::move(traced.warnings)};
    for (std::string& file : baked.files) file = (below / file).generic_string();
    return baked;
}

}  // namespace airlight
