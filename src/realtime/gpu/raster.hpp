#pragma once

#include <map>
#include <optional>
#include <string>

#include "realtime/gpu/kernel.hpp"

namespace airlight::gpu {

struct Draw {
    std::uint32_t first_vertex = 0;
    std::uint32_t vertex_count = 0;
    std::uint32_t first_instance = 0;
    std::uint32_t instance_count = 0;
};

/// A rectangle of the target, and the push constants with which everything is drawn into it.
struct Viewport {
    VkRect2D area{};
    std::vector<std::byte> constants;
};

struct Drawing {
    Bindings bindings;
    Specialisation specialisation;
    std::span<const Draw> draws;
    std::vector<Viewport> viewports;
    /// Whether every fragment counts. The first three channels then keep their greatest value, and alpha is composited.
    bool blended = false;
};

/// Draws two-sided triangles, whose vertices the shader fetches, into one target of four floats that starts at zero.
/// The greatest depth wins. Like a kernel, it is not run if nothing has changed.
class Rasteriser {
public:
    static constexpr VkFormat format = VK_FORMAT_R32G32B32A32_SFLOAT;

    Rasteriser(Device& device, Spirv vertex, Spirv fragment);

    void run(Commands& commands, const std::string& name, Texture& target, const Drawing& drawing);

private:
    struct Target {
        Texture depth;
        Handle<VkFramebuffer> framebuffer;
        Memo memo;
    };

    VkPipeline pipeline(const Layout& layout, const Drawing& drawing);

    Device& device_;
    Spirv vertex_;
    Spirv fragment_;
    Handle<VkRenderPass> pass_;
    std::optional<Layout> layout_;
    std::map<std::pair<Specialisation, bool>, Handle<VkPipeline>> pipelines_;
    std::map<const Texture*, Target> targets_;
};

}  // namespace airlight::gpu
