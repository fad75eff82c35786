#pragma once

#include "airlight/image.hpp"
#include "airlight/scene.hpp"
#include "geometry/model.hpp"

/// A correction to the physics changes the true image of some scenes, and must leave the references of all others
/// current. So a reference's header lists the corrections that its own scene called for.
namespace airlight {

/// `model` is the scene's meshes, if they have been loaded. Otherwise they are read if their materials matter.
Metadata reference_header(const Scene& scene, const Model* model = nullptr);

/// Throws an Error unless an image could be the truth for a scene. One that records no scene is taken on trust.
void check_is_reference(const Image& image, const Scene& scene);

}  // namespace airlight
