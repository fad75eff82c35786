#pragma once

#include <cstdint>
#include <vector>

#include "clouds/cloud_field.hpp"

namespace airlight {

/// A cloud's voxels in blocks of 2 × 2 × 2, each with the code that `block_code` describes, and the voxels as
/// bytes. In both, each column lies together, so that a walk stays within few pages of memory.
struct CloudBlocks {
    CloudBlocks(const CloudField& field, int most_radius);
    std::size_t bytes() const { return codes.capacity() * sizeof codes[0] + voxels.capacity(); }

    std::array<int, 3> counts{};
    float most_density = 0;
    std::vector<std::uint16_t> codes;
    std::vector<std::uint8_t> voxels;
};

}  // namespace airlight
