#pragma once

#include "airlight/image.hpp"
#include "realtime/cloud_inputs.hpp"
#include "realtime/pipeline.hpp"
#include "scene/contents.hpp"

/// The passes of a frame, in the order in which they run.
namespace airlight {

/// What a pass is drawing.
struct Frame {
    Pipeline& pipeline;
    const RealtimeSettings& settings;
    const SkyInputs& sky;
    const Viewpoint& viewpoint;
    const SceneryInputs& scenery;
    const CloudInputs& clouds;
};

/// Some rows of the image. A large one is drawn in strips, since a device limits the sizes of buffers and textures.
struct Strip {
    int first = 0;
    int count = 0;
};

/// What the cloud pass leaves for the composite.
struct CloudImage {
    gpu::Texture* texture = nullptr;
    shader::Float2 size{};  ///< Of the view, in its texels
    int first_row = 0;      ///< Of those, that the texture holds
};

/// What the rasteriser leaves for the composite.
struct MeshLayer {
    gpu::Texture& own;
    gpu::Texture& in_front;
    int index;
};

void transmittance_pass(const Frame& frame);
void multiple_scattering_pass(const Frame& frame);
void directional_pass(const Frame& frame);
void precompute_pass(const Frame& frame);
void sky_view_pass(const Frame& frame);
void ground_view_pass(const Frame& frame);
void aerial_slice_pass(const Frame& frame);
void aerial_perspective_pass(const Frame& frame);
void cloud_light_pass(const Frame& frame);
/// Tells the next layer, below or above, what this one and those beyond it do to its light.
void cloud_neighbours_pass(const Frame& frame, CloudTextures& next, bool downward);
void distant_light_pass(const Frame& frame);
/// Captures the sky from a point, and its light on the meshes, with up to `max_order` scatterings and bounces.
void sky_light_pass(const Frame& frame, const Vec3& position_m, int max_order);
void shadow_pass(const Frame& frame);
/// The nearest opaque surface in each texel of the view.
gpu::Texture& opaque_layer_pass(const Frame& frame);
/// Layers of meshes must be drawn in order, from 0.
MeshLayer mesh_layer_pass(const Frame& frame, int index);
/// Only where the scenery has a grid of them.
gpu::Texture& light_probes_pass(const Frame& frame);
/// The most rows of the image whose clouds fit in one texture.
int most_cloudy_rows(const Frame& frame);
/// A strip of a frame alone, or the whole of the next of a sequence, which is jittered and blended into those before.
CloudImage clouds_pass(const Frame& frame, const Strip& strip);
CloudImage clouds_pass(const Frame& frame, CloudHistory& history);
/// Puts the frame's layer together with those that have been drawn before it.
CloudImage cloud_layers_pass(const Frame& frame, const CloudImage& earlier, const CloudImage& own);

/// These two come after the table's own pass. The second does nothing unless there are values for it.
enum class Table { transmittance, multiple_scattering, ground_light, sky_view, aerial_perspective };
DescribedTable describe_table(const Frame& frame, Table table);
void replace_table(const Frame& frame, Table table, const TableValues& replacements);

/// Submits the frame, adds its three channels to a strip of the image, and fills in the depth.
void composite_pass(const Frame& frame, const CloudImage& clouds, gpu::Texture& probes, const Strip& strip,
                    Image& image);

}  // namespace airlight
