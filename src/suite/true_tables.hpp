#pragma once

#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"

namespace airlight {

/// The path tracer's values for the texels of the real-time tables. Texels that the view cannot reach, and those of
/// the aerial perspective that lie below the ground, have none.
struct TrueTables {
    TrueTables(const Scene& scene, RealtimeRenderer& renderer, const Sampling& sampling);

    TableValues values;
    TableValues jittered;  ///< Each moved up or down by its standard error, to show what the noise does to an image
};

}  // namespace airlight
