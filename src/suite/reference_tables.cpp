#include "airlight/reference_tables.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/output_file.hpp"
#include "image/reliability.hpp"
#include "scene/contents.hpp"
#include "scene/writing/table_folder.hpp"
#include "spectrum/spectrum.hpp"
#include "suite/table_tracer.hpp"
#include "suite/texel_images.hpp"
#include "tracer/holding_signals.hpp"

namespace airlight {
namespace {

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
    Scene sky = bare_atmosphere(scene);
    sky.environment = {};
    for (std::size_t i = 0; i < layouts.size(); ++i) {
        const TableLayout& layout = layouts[i];
        const auto count = static_cast<double>(layouts.size());
        const Sampling part =
            part_of(options.sampling, static_cast<double>(i) / count, static_cast<double>(i + 1) / count, 4 * i);
        try {
            result.tables.emplace(layout.name, trace_table(sky, layout, part));
        } catch (const Interrupted&) {
            if (i == 0) throw;
            result.interrupted = true;
            result.warnings.push_back(fmt::format("interrupted after {} of the {} tables", i, layouts.size()));
            break;
        }
        Image& table = result.tables.at(layout.name);
        table.metadata = {{"unit", layout.unit}, {"mapping", layout.mapping}, {"method", "reference"}};
        if (layout.size.size() == 3) table.metadata["slices"] = static_cast<double>(layout.size[2]);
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
