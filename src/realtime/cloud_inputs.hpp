#pragma once

#include "realtime/cloud_textures.hpp"
#include "realtime/sky_inputs.hpp"
#include "realtime/viewpoint.hpp"
#include "scene/contents.hpp"

namespace airlight {

/// A dome or a skybox is a picture of the whole sky, clouds and all.
inline bool draws_clouds(const Scene& scene) { return has_clouds(scene) && !is_simple_sky(scene.realtime); }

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
