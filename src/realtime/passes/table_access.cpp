#include <algorithm>

#include "math/constants.hpp"
#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

struct TableAccessConstants {
    std::array<std::int32_t, 3> size;
    Table table;
    shader::Viewer viewer;
    float aerial_range;
    std::int32_t storing;
};

constexpr std::array<std::pair<const char*, TableContent>, 5> named_tables = {
    {{"transmittance", TableContent::transmittance},
     {"multiple scattering", TableContent::multiple_scattering},
     {"ground light", TableContent::irradiance},
     {"sky view", TableContent::radiance},
     {"aerial perspective", TableContent::radiance}}};

using TableEntry = std::array<float, 8>;

std::array<gpu::Texture*, 2> textures_of(Pipeline& pipeline, Table table) {
    return std::array<std::array<gpu::Texture*, 2>, 5>{{{&pipeline.transmittance},
                                                        {&pipeline.multiple_scattering},
                                                        {&pipeline.ground_light},
                                                        {&pipeline.sky_view_radiance, &pipeline.sky_view_depth},
                                                        {&pipeline.aerial_radiance, &pipeline.aerial_depth}}}
        .at(static_cast<std::size_t>(table));
}

std::size_t texel_count(Pipeline& pipeline, Table table) {
    const std::array<int, 3>& size = textures_of(pipeline, table)[0]->size();
    return static_cast<std::size_t>(size[0]) * size[1] * size[2];
}

void access_table(const Frame& frame, Table table, const std::vector<TableEntry>& entries, bool storing) {
    Pipeline& pipeline = frame.pipeline;
    const auto [values, depth] = textures_of(pipeline, table);
    pipeline.submit();
    pipeline.table_entries.upload(gpu::bytes_of(entries));
    gpu::Texture& flat = pipeline.spare_flat;
    gpu::Texture& deep = pipeline.spare_deep;
    pipeline.resize(flat, {1, 1, 1}, frame.settings);
    pipeline.resize(deep, {1, 1, 2}, frame.settings);
    const bool is_deep = table == Table::aerial_perspective;
    const gpu::Bindings outputs = {writes(25, pipeline.table_entries), writes(26, is_deep ? flat : *values),
                                   writes(27, table == Table::sky_view ? *depth : flat),
                                   writes(28, is_deep ? *values : deep), writes(29, is_deep ? *depth : deep)};
    const TableAccessConstants constants{values->size(), table, frame.viewpoint.viewer,
                                         static_cast<float>(frame.settings.aerial_range_km), storing ? 1 : 0};
    pipeline.run("table access", "table_access.comp",
                 {.bindings = pipeline.parameter_bindings() + outputs,
                  .constants = gpu::bytes_of(constants),
                  .groups = rows_of_groups(static_cast<int>(entries.size()))});
    pipeline.submit();
}

}  // namespace

DescribedTable describe_table(const Frame& frame, Table table) {
    access_table(frame, table, std::vector<TableEntry>(texel_count(frame.pipeline, table)), false);
    const auto [name, content] = named_tables.at(static_cast<std::size_t>(table));
    DescribedTable described{name, content, false, textures_of(frame.pipeline, table)[0]->size()};
    for (const TableEntry& entry : frame.pipeline.table_entries.contents<TableEntry>()) {
        described.texels.push_back(
            {entry[0] * metres_per_km, entry[1], entry[2], entry[3], entry[4] * metres_per_km, entry[5] != 0});
    }
    return described;
}

void replace_table(const Frame& frame, Table table, const TableValues& replacements) {
    const auto values = replacements.find(named_tables.at(static_cast<std::size_t>(table)).first);
    if (values == replacements.end()) return;
    if (values->second.size() != texel_count(frame.pipeline, table))
        throw Error("a table's new values do not fit its size");
    std::vector<TableEntry> entries;
    for (const std::optional<TexelValue>& value : values->second) {
        TableEntry& entry = entries.emplace_back(TableEntry{-1});
        for (std::size_t c = 0; value && c < shader_channels; ++c) {
            entry[c] = static_cast<float>(std::max(value->radiance[c], 0.0) / frame.sky.light_unit[c]);
            entry[4 + c] = static_cast<float>(value->optical_depth[c]);
        }
    }
    access_table(frame, table, entries, true);
}

}  // namespace airlight
