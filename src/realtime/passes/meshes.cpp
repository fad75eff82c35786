#include <algorithm>
#include <cmath>

#include "realtime/passes/passes.hpp"

/// The two passes that rasterise meshes: from the sun, and from the camera.
namespace airlight {
namespace {

constexpr double near_plane_m = 1e-3;
constexpr double probe_half_width = 1e-3;  // a probe is the middle of a one-pixel view
constexpr int most_raster_texels = 1 << 23;

enum class Purpose : std::int32_t { first_layer, later_layer, opaque_layer, last_layer, panes };

using ClipRows = std::array<shader::Float4, 4>;

struct RasterConstants {
    ClipRows to_clip;
    Purpose purpose;
};

shader::Float4 clip_row(const Vec3& axis, double scale, double offset = 0) {
    const Point3 p = to_point3(scale * axis);
    return {p[0], p[1], p[2], static_cast<float>(offset)};
}

ClipRows perspective_rows(const Vec3& right, const Vec3& down, const Vec3& forward, double half_width,
                          double half_height) {
    return {clip_row(right, 1 / half_width), clip_row(down, 1 / half_height), clip_row({}, 0, near_plane_m),
            clip_row(forward, 1)};
}

gpu::Viewport tile(int column, int row, int width, int height, const RasterConstants& constants) {
    gpu::Viewport viewport{
        {{column * width, row * height}, {static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)}}};
    gpu::append(viewport.constants, gpu::bytes_of(constants));
    return viewport;
}

/// A pass for opaque surfaces alone skips the parts that have none, and likewise one for panes.
std::vector<gpu::Draw> draws_for(const Assets& assets, Purpose purpose) {
    std::vector<gpu::Draw> draws;
    for (std::size_t part = 0; part < assets.draws.size(); ++part) {
        const TexturedMaterial& material = assets.model.materials[assets.model.parts[part].material];
        const bool opaque_only = purpose == Purpose::opaque_layer || purpose == Purpose::last_layer;
        if (opaque_only ? material.factors.opacity >= 1
                        : purpose != Purpose::panes || !assets.model.is_opaque(material))
            draws.push_back(assets.draws[part]);
    }
    return draws;
}

void rasterise(const Frame& frame, const char* name, gpu::Texture& target, gpu::Texture& in_front,
               std::vector<gpu::Viewport> (*viewports_for)(const Frame&, Purpose), Purpose purpose) {
    Pipeline& pipeline = frame.pipeline;
    std::vector<gpu::Viewport> viewports = viewports_for(frame, purpose);
    const VkRect2D& last = viewports.back().area;
    target.resize(
        pipeline.commands,
        {last.offset.x + static_cast<int>(last.extent.width), last.offset.y + static_cast<int>(last.extent.height), 1},
        gpu::Rasteriser::format, gpu::Texture::Use::target);
    if (!pipeline.rasteriser)
        pipeline.rasteriser.emplace(pipeline.device, pipeline.shaders["mesh_vertex.vert"],
                                    pipeline.shaders["mesh_fragment.frag"]);
    pipeline.rasteriser->run(pipeline.commands, name, target,
                             {pipeline.mesh_bindings() + gpu::Bindings{reads(23, in_front)},
                              {pipeline.assets.opaque ? 1 : 0},
                              draws_for(pipeline.assets, purpose),
                              std::move(viewports),
                              purpose == Purpose::panes});
}

std::vector<gpu::Viewport> cube_faces(int side, Purpose purpose) {
    const std::array<Vec3, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    std::vector<gpu::Viewport> faces;
    for (int row = 0; row < 2; ++row) {
        for (int i = 0; i < 3; ++i) {
            const Vec3 forward = row == 0 ? axes[i] : -axes[i];
            faces.push_back(tile(i, row, side, side,
                                 {perspective_rows(axes[(i + 1) % 3], axes[(i + 2) % 3], forward, 1, 1), purpose}));
        }
    }
    return faces;
}

std::vector<gpu::Viewport> camera_viewports(const Frame& frame, Purpose purpose) {
    const View& view = frame.viewpoint.view;
    if (!frame.viewpoint.has_frustum) {
        return {
            tile(0, 0, 1, 1,
                 {perspective_rows(view.right, -view.up, view.forward, probe_half_width, probe_half_width), purpose})};
    }
    int samples = std::max(frame.settings.mesh_samples, frame.settings.pixel_samples);
    if (view.projection == Camera::Projection::equirectangular || view.projection == Camera::Projection::fisheye) {
        return cube_faces(static_cast<int>(std::clamp(2 * samples / view.pixel_angle(), 16.0, 1536.0)), purpose);
    }
    const auto too_large = [&] {
        return 1LL * samples * samples * view.width * view.height > most_raster_texels ||
               samples * std::max(view.width, view.height) > 4096;
    };
    while (samples > 1 && too_large()) --samples;
    ClipRows rows = perspective_rows(view.right, -view.up, view.forward, view.half_width, view.half_height);
    if (view.projection == Camera::Projection::orthographic) {
        const Box& bounds = frame.pipeline.assets.model.bounds;
        rows[2] =
            clip_row(view.forward, -0.9 / (length(bounds.centre() - frame.viewpoint.position) + bounds.radius()), 1);
        rows[3] = clip_row({}, 0, 1);
    }
    return {tile(0, 0, samples * view.width, samples * view.height, {rows, purpose})};
}

std::vector<gpu::Viewport> shadow_viewports(const Frame& frame, Purpose purpose) {
    const shader::Scenery& block = frame.scenery.block;
    const auto axis = [&](int row) {
        return Vec3{block.to_sun_space[0][row], block.to_sun_space[1][row], block.to_sun_space[2][row]};
    };
    const double depth = block.shadow_depths[1] - block.shadow_depths[0];
    std::vector<gpu::Viewport> maps;
    for (const auto& [x, y, half_x, half_y] : block.cascades) {
        const ClipRows rows = {clip_row(axis(0), 1 / half_x, -x / half_x), clip_row(axis(1), 1 / half_y, -y / half_y),
                               clip_row(axis(2), 1 / depth, -block.shadow_depths[0] / depth), clip_row({}, 0, 1)};
        maps.push_back(tile(static_cast<int>(maps.size()), 0, frame.settings.shadow_size, frame.settings.shadow_size,
                            {rows, purpose}));
    }
    return maps;
}

}  // namespace

void shadow_pass(const Frame& frame) {
    if (!frame.scenery.has_meshes()) return;
    Pipeline& pipeline = frame.pipeline;
    rasterise(frame, "shadow maps", pipeline.shadow_maps, pipeline.placeholder, shadow_viewports,
              Purpose::opaque_layer);
    if (pipeline.assets.opaque) return;
    rasterise(frame, "shadow maps", pipeline.shadow_panes, pipeline.shadow_maps, shadow_viewports, Purpose::panes);
}

gpu::Texture& opaque_layer_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    if (!frame.scenery.has_meshes()) return pipeline.placeholder;
    rasterise(frame, "meshes", pipeline.opaque_layer, pipeline.placeholder, camera_viewports, Purpose::opaque_layer);
    return pipeline.opaque_layer;
}

/// Each layer after the first holds the nearest surface behind the one before it (Everitt 2001).
MeshLayer mesh_layer_pass(const Frame& frame, int index) {
    Pipeline& pipeline = frame.pipeline;
    if (pipeline.assets.opaque || frame.settings.transparent_layers == 0)
        return {opaque_layer_pass(frame), pipeline.placeholder, index};
    const MeshLayer layer{pipeline.layers.at(index % 2),
                          index == 0 ? pipeline.placeholder : pipeline.layers.at(1 - index % 2), index};
    const Purpose later = index < frame.settings.transparent_layers ? Purpose::later_layer : Purpose::last_layer;
    rasterise(frame, "meshes", layer.own, layer.in_front, camera_viewports, index == 0 ? Purpose::first_layer : later);
    return layer;
}

}  // namespace airlight
