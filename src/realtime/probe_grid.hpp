#pragma once

#include <optional>

#include "realtime/placement.hpp"

namespace airlight {

/// Where the light probes stand and which ways they look, as in shaders/light_probes.glsl. Lengths are in metres. It
/// stays the same while the camera moves within a cell or two.
struct ProbeGrid {
    /// None unless the scene has meshes or fog, and light that scatters more than once.
    static std::optional<ProbeGrid> of(const Scene& scene, const Model& model, const Foreground& foreground,
                                       const Vec3& sun, const Vec3& eye);

    int probe_count() const { return counts[0] * counts[1] * counts[2]; }
    int bin_count() const { return rings * azimuths; }
    Vec3 position_of(int probe) const;
    /// `turn` moves it by shares of an azimuth and of a ring.
    Vec3 direction_of(int bin, const std::array<double, 2>& turn) const;

    Transform to_world;  ///< x is toward the sun's azimuth, and z up
    double radius = 0;   ///< Of the sphere through the origin
    Vec3 scale;
    Vec3 reach;
    std::array<int, 3> counts{};
    int rings = 0;
    int azimuths = 0;
    int sweeps = 0;
};

/// The optical depth of the fog over the origin, in its thickest channel.
double vertical_fog_depth(const Scene& scene);

}  // namespace airlight
