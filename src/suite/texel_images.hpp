#pragma once

#include "suite/texel_probes.hpp"

/// Tables as images, with an error bar for each texel. The scene is a bare atmosphere, and the sampling has a limit.
namespace airlight {

/// For a part that runs from one share of the work to another: its time, its progress and random numbers of its own.
Sampling part_of(Sampling sampling, double from, double to, std::uint64_t part);

/// The air's light along each ray, or one of the scene's layers.
Image trace_rays(const Scene& sky, std::span<const TexelRay> texels, int width, const Sampling& sampling,
                 std::string_view layer_name);

/// Diffuse light at each point. Its error bar covers the choice of directions too.
Image gather_light(const Scene& sky, std::span<const TexelRay> texels, int width, TexelProbes::Integral integral,
                   const Sampling& sampling);

}  // namespace airlight
