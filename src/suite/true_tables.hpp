#pragma once

#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"

namespace airlight {

/// The path tracer's values for the texels of a renderer's tables. Texels that the view cannot reach, and those
/// that lie beyond the ground, have none.
struct TrueTables {
    TrueTables(const Scene& scene, const std::vector<DescribedTable>& tables, Sampling sampling);

    TableValues values;
    TableValues jittered;  ///< Each moved up or down by its standard error, to show what the noise does to an image
};

}  // namespace airlight
