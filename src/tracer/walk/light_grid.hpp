#pragma once

#include <vector>

#include "tracer/media/medium.hpp"
#include "tracer/walk/tables.hpp"

namespace airlight {

/// The light in and about one medium, by the diffusion approximation on a coarse grid. It tells a walk which way the
/// light lies and how much there is. It only shapes probabilities, so its errors cost noise and never bias.
struct LightGrid {
    /// Mean radiances over a level, for each unit of the sun's irradiance or of the sky's radiance.
    struct Level {
        float from_sun = 0;
        float from_sky = 1;
        float beam = 1 / static_cast<float>(4 * pi);  ///< Of the sunlight that has at most been turned forward
    };

    struct Lighting {
        Vec3 up;  ///< At the camera
        Vec3 sun;
        float sun_height;   ///< The sine of the elevation to solve for
        float sky_per_sun;  ///< The sky's mean radiance over the sun's irradiance, roughly
        float ground_albedo;
        Level above;  ///< What higher media leave of the light
    };

    /// `media` are all that count within the lattice. It is solved on the threads of the current arena.
    LightGrid(const Lattice& fine, Media media, const Globe<double>& globe, const Band& band, const Lighting& lighting,
              const Tuning& tuning);

    /// Beyond the grid, it is the nearest level.
    const Level& level_at(double altitude) const;

    std::size_t bytes() const { return cells.capacity() * sizeof cells[0]; }

    Lattice lattice;
    std::vector<LightCell> cells;  ///< By column, each with one more cell below and above
    std::vector<Level> levels;
};

/// The same, which is solved only if it has not been kept from an earlier call.
std::shared_ptr<const LightGrid> kept_light_grid(const Medium& medium, Media media, const Globe<double>& globe,
                                                 const Band& band, const LightGrid::Lighting& lighting,
                                                 const Tuning& tuning);

}  // namespace airlight
