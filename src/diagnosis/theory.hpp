#pragma once

#include <array>
#include <map>

#include "airlight/scene.hpp"

namespace airlight {

/// What a renderer may do along its rays, that no key of a scene can say.
struct Marching {
    int view_steps = 0;        ///< Of even length. 0 is enough to be exact
    bool whole_steps = false;  ///< A step's light is dimmed by all of that step, and not by half
    int sun_steps = 0;
    bool dims_sunlight = true;
    bool dims_view = true;
    bool has_scenery = true;
    std::map<std::size_t, double> phase_scales;  ///< By constituent
};

struct ToneCurve {
    enum class Shape { none, clip, exponential, reinhard, aces, hable };
    enum class Encoding { linear, power, srgb };

    Shape shape{};
    Encoding encoding{};
    double power = 1;
};

/// How the parts of the light are put together into a picture.
struct Composition {
    double single_scale = 1;  ///< Of light that the air has scattered once
    double multiple_scale = 1;
    double ground_scale = 1;    ///< Of sunlight on the ground
    double skylight_scale = 1;  ///< Of all other light on it
    bool isotropic = false;     ///< Multiple scattering is Hillaire's estimate
    bool has_disc = true;
    bool ground_counts = true;
    std::array<double, 3> gains{1, 1, 1};
    ToneCurve tone;
    int flips = 0;          ///< 1 for upside down, plus 2 for left to right
    int channel_order = 0;  ///< A place in `channel_orders`
};

/// For each of a capture's channels, the true channel that it holds.
inline constexpr std::array<std::array<std::size_t, 3>, 6> channel_orders = {
    {{0, 1, 2}, {2, 1, 0}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}}};

/// An account of how a capture was made.
struct Theory {
    Scene scene;
    Marching marching;
    Composition composition;
};

}  // namespace airlight
