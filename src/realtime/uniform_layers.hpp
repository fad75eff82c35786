#pragma once

#include <vector>

#include "airlight/scene.hpp"
#include "realtime/parameters.hpp"

/// Which layers of cloud `high` solves together with the air, as shaders/uniform_layers.glsl describes.
namespace airlight {

/// The uniform layers, for `high`. One that lies under other clouds is left to the cloud pass, which knows only of air
/// and ground beneath it.
std::vector<const Clouds*> layers_in_air(const Scene& scene);

/// Those that the cloud pass draws, from the lowest top up. A dome or a skybox is a picture of the whole sky, so it has
/// none.
std::vector<const Clouds*> marched_layers(const Scene& scene);

/// Lists the rows of the directional table: the air's usual ones, and more in the last `layer_count` constituents.
void place_rows(shader::Atmosphere& atmosphere, int constituent_count, int layer_count, int air_rows);

}  // namespace airlight
