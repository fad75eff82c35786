#pragma once

#include <array>
#include <string>
#include <string_view>

#include "realtime/gpu/commands.hpp"

namespace airlight::gpu {

/// An image that shaders write, and read with linear filtering, clamped to its edges.
class Texture {
public:
    /// A tile is a table that repeats along x and y. An image is read texel by texel, and so is a target, which is
    /// drawn into.
    enum class Use { table, tile, image, target };

    explicit Texture(Device& device) : device_(device) {}

    /// Gives it this size and format. What it held is lost, unless it had them already. A depth of 1 makes it 2D.
    void resize(Commands& commands, std::array<int, 3> size, VkFormat format, Use use);

    /// The texels, row by row and slice by slice. Both submit what is recorded.
    std::string download(Commands& commands) const;
    void upload(Commands& commands, std::string_view texels);

    bool is_half() const { return format_ == VK_FORMAT_R16G16B16A16_SFLOAT; }
    const std::array<int, 3>& size() const { return size_; }
    VkDescriptorImageInfo descriptor() const { return {sampler_, view_, VK_IMAGE_LAYOUT_GENERAL}; }

    std::uint64_t version = 0;  ///< Changes whenever the contents do

private:
    VkBufferImageCopy whole() const;

    Device& device_;
    std::array<int, 3> size_{};
    Use use_{};
    VkFormat format_ = VK_FORMAT_UNDEFINED;
    Handle<VkDeviceMemory> memory_;
    Handle<VkImage> image_;
    Handle<VkImageView> view_;
    Handle<VkSampler> sampler_;
};

}  // namespace airlight::gpu
