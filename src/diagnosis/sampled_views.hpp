#pragma once

#include "diagnosis/marched_sky.hpp"

namespace airlight {

/// Each capture with a scene of its own size, or as its camera sees it if it is a cube map. Throws an Error for one
/// that cannot be of its scene.
std::vector<CapturedView> checked_views(std::span<const CapturedView> views);

struct SampledViews {
    std::vector<SampledView> views;
    std::vector<Evidence::Part> parts;
};

/// The blocks that are fitted. Those about the sun's disc, and those of the regions that are ignored, are in no part.
SampledViews sampled(std::span<const CapturedView> views, const std::vector<std::string>& ignored_regions);

}  // namespace airlight
