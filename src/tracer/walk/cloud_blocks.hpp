#pragma once

#include <cstdint>
#include <vector>

#include "clouds/cloud_field.hpp"

namespace airlight {

/// A cloud's voxels in blocks of 2 × 2 × 2, each with the code that `block_code` describes.
struct CloudBlocks {
    CloudBlocks(const CloudField& field, int most_radius);
    std::size_t bytes() const { return codes.capacity() * sizeof codes[0]; }

    std::array<int, 3> counts{};
    float most_density = 0;
    std::vector<std::uint16_t> codes;
};

}  // namespace airlight
