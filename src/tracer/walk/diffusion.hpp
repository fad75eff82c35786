#pragma once

#include "clouds/voxels.hpp"
#include "tracer/media/lattice.hpp"

namespace airlight {

/// Grey media on a flat lattice, over a diffuse ground. Coefficients are per metre.
struct DiffusionProblem {
    using Place = std::array<int, 3>;

    Lattice lattice;
    Voxels extinction;
    Voxels scattering;  ///< Reduced: σs (1 − g), which counts forward scattering as none
    Voxels absorption;
    float ground_albedo = 0;

    /// The reduced extinction. Diffusion would carry light across open air without limit, so there it is raised.
    float transport(const Place& place) const;

    /// ∇J / (σt′ J) for a mean radiance J.
    Vec3 anisotropy(const Voxels& radiance, const Place& place) const;
};

/// Mean radiances, for an irradiance or a radiance of 1.
struct DiffuseLight {
    Voxels beam;  ///< Sunlight that has not scattered, or has only been turned forward
    Voxels from_sun;
    Voxels from_sky;
    Voxels sun_depth;        ///< The optical depth toward the sun, from each cell's centre
    Voxels least_sun_depth;  ///< And from about the brightest part of each cell
};

/// Solves −∇·(∇J / 3σt′) + σa J = σs′ exp(−τ′) / 4π with Marshak's boundaries, on the threads of the current arena.
DiffuseLight solve_diffusion(const DiffusionProblem& problem, const Vec3& sun);

}  // namespace airlight
