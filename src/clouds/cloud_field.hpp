#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <string>

#include "airlight/scene.hpp"
#include "clouds/voxels.hpp"

namespace airlight {

/// The clouds' density as plain data, which both renderers interpolate trilinearly. Its axes are the scene's x and y,
/// and the altitude from the layer's bottom to its top.
struct CloudField {
    explicit CloudField(const Clouds& clouds);

    /// Each coordinate runs from 0 to 1 across the box.
    float density(double u, double v, double w) const {
        if (tiled) {
            u -= std::floor(u);
            v -= std::floor(v);
        }
        if (!(u >= 0 && u <= 1 && v >= 0 && v <= 1 && w >= 0 && w <= 1)) return 0;
        return voxels.trilinear(voxels.pair(0, u, tiled), voxels.pair(1, v, tiled), voxels.pair(2, w, false));
    }

    /// The x and y of the box's south-west corner, as the wind has left it.
    std::array<double, 2> corner_m(const Clouds& clouds) const;

    /// The box cut into equal cells: the least and the greatest density in each or just beside it, and the mean.
    Voxels least(const std::array<int, 3>& cells) const;
    Voxels greatest(const std::array<int, 3>& cells) const;
    Voxels means(const std::array<int, 3>& cells) const;

    std::size_t bytes() const { return voxels.values.capacity() * sizeof(float); }

    std::string fingerprint;  ///< As `field_fingerprint` gave it before any file was read
    Voxels voxels;
    std::array<double, 2> width_m{};
    bool tiled = true;
    std::vector<std::string> warnings;  ///< What its file holds that is left out
};

/// Changes with whatever shapes the field: some of the keys, and the files that they name.
std::string field_fingerprint(const Clouds& clouds);

/// The field, which is made only if it has not been kept from an earlier call.
std::shared_ptr<const CloudField> kept_field(const Clouds& clouds);

}  // namespace airlight
