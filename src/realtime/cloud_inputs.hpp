#pragma once

#include "realtime/cloud_textures.hpp"
#include "realtime/sky_inputs.hpp"
#include "realtime/uniform_layers.hpp"
#include "realtime/viewpoint.hpp"

namespace airlight {

inline bool marches_clouds(const Scene& scene) { return !marched_layers(scene).empty(); }

/// One layer of cloud as the shaders take it. Its textures must be loaded, if it is drawn.
struct CloudInputs {
    CloudInputs(const Scene& scene, std::size_t layer, CloudTextures& loaded, const SkyInputs& sky,
                const Viewpoint& viewpoint);

    bool present;
    CloudTextures& textures;
    shader::Clouds block;
    shader::Float2 corner{};  ///< The field's, in km
    Vec3 wind_shift;          ///< Since time 0, in metres
};

}  // namespace airlight
