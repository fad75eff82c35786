#pragma once

#include <algorithm>
#include <vector>

#include "math/packet.hpp"

namespace airlight {

/// Packets over the unit square. It interpolates their eighth roots, which follows light that fades by orders of
/// magnitude about as well as a logarithm would, and needs only products to undo.
class RootTable {
public:
    RootTable(int columns, int rows)
        : columns_(columns), rows_(rows), roots_(static_cast<std::size_t>(columns) * rows) {}

    void set(int column, int row, const Packet& value) { roots_[row * columns_ + column] = sqrt(sqrt(sqrt(value))); }

    /// The square root of the value.
    [[gnu::always_inline]] Packet root_at(float u, float v) const {
        const float x = u * static_cast<float>(columns_ - 1);
        const float y = v * static_cast<float>(rows_ - 1);
        const int column = std::min(static_cast<int>(x), columns_ - 2);
        const int row = std::min(static_cast<int>(y), rows_ - 2);
        const float across = x - static_cast<float>(column);
        const Packet* corner = &roots_[row * columns_ + column];
        const Packet eighth = mix(mix(corner[0], corner[1], across),
                                  mix(corner[columns_], corner[columns_ + 1], across), y - static_cast<float>(row));
        return (eighth * eighth) * (eighth * eighth);
    }

private:
    int columns_;
    int rows_;
    std::vector<Packet> roots_;
};

}  // namespace airlight
