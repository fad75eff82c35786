#pragma once

#include <algorithm>
#include <cmath>

#include "clouds/voxels.hpp"
#include "math/constants.hpp"
#include "math/random.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// Noise from about 0 to 1 that repeats after 1 along each axis, with `cells` features in that length.
class TilingNoise {
public:
    static constexpr int cells = 8;

    /// Perlin's (2002) gradient noise.
    static TilingNoise perlin(Random random) {
        const Lattice lattice(random);
        return TilingNoise([&](const Vec3& p) {
            const auto near = [](double d) { return 1 - d * d * d * (d * (6 * d - 15) + 10); };
            double sum = 0.5;
            lattice.around(p, 0, [&](const Vec3& from_node, const Vec3& drawn) {
                sum += near(std::abs(from_node.x)) * near(std::abs(from_node.y)) * near(std::abs(from_node.z)) *
                       dot(2 * drawn - Vec3{1, 1, 1}, from_node);
            });
            return sum;
        });
    }

    /// Worley's (1996) cellular noise, upside down, so that it makes round billows.
    static TilingNoise worley(Random random) {
        const Lattice lattice(random);
        return TilingNoise([&](const Vec3& p) {
            double nearest = 1;
            lattice.around(p, -1, [&](const Vec3& from_node, const Vec3& drawn) {
                nearest = std::min(nearest, dot(from_node - drawn, from_node - drawn));
            });
            return 1 - std::sqrt(nearest);
        });
    }

    float operator()(const Vec3& p) const {
        const auto pair = [&](std::size_t axis, double x) { return samples_.pair(axis, x - std::floor(x), true); };
        return samples_.trilinear(pair(0, p.x), pair(1, p.y), pair(2, p.z));
    }

private:
    static constexpr int side = 8 * cells;

    /// Three random numbers at each node.
    class Lattice {
    public:
        explicit Lattice(Random& random) {
            for (Vec3& node : nodes_) node = {random.uniform(), random.uniform(), random.uniform()};
        }

        /// Visits the nodes from `first` to 1 cells beyond a point's own, along each axis.
        template <class Visit>
        void around(const Vec3& p, int first, Visit visit) const {
            const auto wrap = [](int i) { return (i + cells) % cells; };
            for (int z = static_cast<int>(p.z) + first; z <= p.z + 1; ++z) {
                for (int y = static_cast<int>(p.y) + first; y <= p.y + 1; ++y) {
                    for (int x = static_cast<int>(p.x) + first; x <= p.x + 1; ++x)
                        visit({p.x - x, p.y - y, p.z - z}, nodes_[(wrap(z) * cells + wrap(y)) * cells + wrap(x)]);
                }
            }
        }

    private:
        std::array<Vec3, std::size_t{cells} * cells * cells> nodes_;
    };

    template <class Function>
    explicit TilingNoise(Function function) : samples_({side, side, side}) {
        samples_.for_each([&](int x, int y, int z) {
            samples_.at(x, y, z) = static_cast<float>(function((1.0 * cells / side) * Vec3{x + 0.5, y + 0.5, z + 0.5}));
        });
    }

    Voxels samples_;
};

}  // namespace airlight
