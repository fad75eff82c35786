#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace airlight {

/// Numbers in a box, with x running fastest and z slowest.
struct Voxels {
    Voxels() = default;
    explicit Voxels(const std::array<int, 3>& counts, float value = 0)
        : size(counts), values(static_cast<std::size_t>(counts[0]) * counts[1] * counts[2], value) {}

    std::size_t index(int x, int y, int z) const { return (static_cast<std::size_t>(z) * size[1] + y) * size[0] + x; }
    float at(int x, int y, int z) const { return values[index(x, y, z)]; }
    float& at(int x, int y, int z) { return values[index(x, y, z)]; }

    /// Calls visit(x, y, z) for each voxel, in order.
    template <class Visit>
    void for_each(Visit visit) const {
        for (int z = 0; z < size[2]; ++z) {
            for (int y = 0; y < size[1]; ++y) {
                for (int x = 0; x < size[0]; ++x) visit(x, y, z);
            }
        }
    }

    /// Two neighbours along one axis, and the second's share.
    struct Pair {
        int low;
        int high;
        float share;
    };

    /// About a place from 0 to 1 along an axis. Values lie at the voxels' centres, and at the ends they wrap or hold.
    Pair pair(std::size_t axis, double unit, bool wraps) const {
        const int count = size[axis];
        const double place = unit * count + 0.5;
        const int high = static_cast<int>(place);
        const int last = count - 1;
        return {high > 0 ? high - 1 : (wraps ? last : 0), high < count ? high : (wraps ? 0 : last),
                static_cast<float>(place - high)};
    }

    float trilinear(Pair x, Pair y, Pair z) const {
        const auto mix = [](float a, float b, float share) { return a + (b - a) * share; };
        const auto row = [&](int j, int k) { return mix(at(x.low, j, k), at(x.high, j, k), x.share); };
        const auto slice = [&](int k) { return mix(row(y.low, k), row(y.high, k), y.share); };
        return mix(slice(z.low), slice(z.high), z.share);
    }

    std::array<int, 3> size{};
    std::vector<float> values;
};

}  // namespace airlight
