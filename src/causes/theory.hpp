#pragma once

#include <array>
#include <map>
#include <optional>

#include "airlight/scene.hpp"

namespace airlight {

/// How a march cuts a ray into steps, and what it does in each.
struct Stepping {
    double count = 0;  ///< 0 is enough to be exact. A fraction makes a shorter last step
    double power = 1;  ///< Step i ends at (i / count) to this power of the ray's length
    /// Where the air is read: 0 at a step's start and 1 at its end. Beyond 1 it is still read at the end, but the steps
    /// lag by the rest, as with t = (i + 2 − place) / count and dt = t − previous.
    double place = 0.5;
    /// For the rectangle rule: the share of a step's optical depth that dims its own light. With none, the step is
    /// integrated in closed form.
    std::optional<double> dimming;
    double width = 1;     ///< The length that a step is weighed by, over its own
    double reach_km = 0;  ///< If not 0, the count grows with the ray's length up to this, from `least_count`
    double least_count = 1;
    bool is_trapezoid = false;  ///< The air is read at both ends of each step, and not at `place`
};

/// A phase function's departure from the scene's. In the cosine ν, it is multiplied by
/// scale × (1 + lean ν / (1 + ν²) + waist (1 − ν²) / (1 + ν²)), after it has been raised to a power.
struct PhaseChange {
    double scale = 1;
    double lean = 0;
    double waist = 0;
    double power = 1;
};

/// How Hillaire's estimate gathers its light. Ports of it differ most in what the ground reflects.
struct Gathering {
    bool is_coarse = false;     ///< From his 64 directions of 20 even steps
    bool has_cosine = true;     ///< Of the sun on the ground
    bool dims_at_slant = true;  ///< If not, the ground's sunlight is dimmed as if from the zenith
    bool sun_is_tangent =
        false;  ///< The table's coordinate is the tangent of the sun's elevation, and is read as its sine
};

/// What a renderer may do along its rays, that no key of a scene can say.
struct Marching {
    /// Light that scatters more than once is true, left out, or Hillaire's estimate.
    enum class Orders { all, single, isotropic };

    Stepping view;
    Stepping sun;
    Orders orders{};
    Gathering gathering;
    double sun_depth = 1;            ///< A factor on the optical depth toward the sun, wherever that is used
    double scattered_sun_depth = 1;  ///< And one more, for the light that the view ray scatters once
    double view_depth = 1;
    double altitude_offset_km = 0;  ///< Added to the altitude at which the air is read
    bool has_scenery = true;
    std::map<std::size_t, PhaseChange> phases;  ///< By constituent
};

/// An account of the light in one view.
struct Theory {
    Scene scene;
    Marching marching;
};

struct ToneCurve {
    enum class Shape { none, clip, exponential, reinhard, aces, hable };
    enum class Encoding { linear, power, srgb };

    Shape shape{};
    Encoding encoding{};
    double power = 1;

    bool is_linear() const { return shape == Shape::none && encoding == Encoding::linear; }
};

/// How the parts of the light are put together into a picture.
struct Composition {
    double single_scale = 1;  ///< Of light that the air has scattered once
    double multiple_scale = 1;
    double bounce_scale = 1;    ///< Of the part of that which the ground sent up
    double ground_scale = 1;    ///< Of sunlight on the ground
    double skylight_scale = 1;  ///< Of all other light on it
    std::array<double, 3> gains{1, 1, 1};
    std::array<double, 3> ambient{};  ///< Added after the gains
    ToneCurve tone;
    int flips = 0;          ///< 1 for upside down, plus 2 for left to right
    int channel_order = 0;  ///< A place in `channel_orders`
};

/// For each of a capture's channels, the true channel that it holds.
inline constexpr std::array<std::array<std::size_t, 3>, 6> channel_orders = {
    {{0, 1, 2}, {2, 1, 0}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}}};

}  // namespace airlight
