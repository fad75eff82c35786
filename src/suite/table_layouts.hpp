#pragma once

#include <functional>

#include "airlight/realtime.hpp"
#include "airlight/reference_tables.hpp"

namespace airlight {

/// One of a published method's tables: what it holds, and the ray that each texel stands for.
struct TableLayout {
    enum class Content {
        transmittance,
        mean_radiance,  ///< Of diffuse light
        irradiance,     ///< Of the sky, on a level surface
        radiance,       ///< Of the air
        higher_orders,
        over_rayleigh_phase,  ///< All but once-scattered light from aerosols, over Rayleigh's phase function
        single_mie,           ///< That light, without its phase function
    };

    std::string name;
    Content content;
    std::vector<int> size;  ///< The first runs fastest
    const char* unit;
    std::string mapping;
    /// From a texel's place along each dimension, and the sizes.
    std::function<TexelRay(const std::vector<int>&, const std::vector<int>&)> ray;
    bool per_sun = false;  ///< Its light is for each unit of the sun's irradiance

    /// As an image. The slices of three dimensions lie in a column. Of four, the first two lie side by side and the
    /// last two in a column.
    std::array<int, 2> image_size() const;
    std::vector<TexelRay> texels() const;
};

/// It refers to the table's texels.
TableLayout layout_of(const DescribedTable& table);

/// Those that the options ask for, at their sizes. Throws an Error for a name or a size that the mapping cannot have.
std::vector<TableLayout> table_layouts(const Scene& scene, const ReferenceTableOptions& options);

}  // namespace airlight
