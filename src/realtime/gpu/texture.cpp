#include "realtime/gpu/texture.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "realtime/gpu/buffer.hpp"

namespace airlight::gpu {

void Texture::resize(Commands& commands, std::array<int, 3> size, VkFormat format, Use use) {
    if (size == size_ && format == format_ && use == use_) return;
    const bool flat = size[2] == 1;
    const VkExtent3D extent{static_cast<std::uint32_t>(size[0]), static_cast<std::uint32_t>(size[1]),
                            static_cast<std::uint32_t>(size[2])};
    const std::uint32_t most = flat ? device_.limits().maxImageDimension2D : device_.limits().maxImageDimension3D;
    if (std::max({extent.width, extent.height, extent.depth}) > most) {
        throw Error(
            fmt::format("{} allows {} texels along a side, not {}", device_.name(), most, fmt::join(size, " × ")));
    }
    const bool table = use != Use::target;
    const VkSamplerAddressMode edge =
        use == Use::tile ? VK_SAMPLER_ADDRESS_MODE_REPEAT : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    const bool depth = format == VK_FORMAT_D32_SFLOAT;
    const VkImageUsageFlags drawn =
        depth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    const bool filtered = table && use != Use::image;
    if (filtered && !device_.can_filter(format)) throw Error(device_.name() + " cannot filter tables in this format");

    view_ = {};
    const VkImageCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = flat ? VK_IMAGE_TYPE_2D : VK_IMAGE_TYPE_3D,
        .format = format,
        .extent = extent,
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                 (table ? VkImageUsageFlags{VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT} : drawn)};
    image_ = create(device_, vkCreateImage, vkDestroyImage, info, "a texture");
    VkMemoryRequirements needs{};
    vkGetImageMemoryRequirements(device_, image_, &needs);
    memory_ = device_.allocate(needs, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    check(vkBindImageMemory(device_, image_, memory_, 0), "bind a texture");

    const VkImageAspectFlags aspect = depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
    const VkImageSubresourceRange all{aspect, 0, 1, 0, 1};
    const VkImageViewCreateInfo view{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     .image = image_,
                                     .viewType = flat ? VK_IMAGE_VIEW_TYPE_2D : VK_IMAGE_VIEW_TYPE_3D,
                                     .format = format,
                                     .subresourceRange = all};
    view_ = create(device_, vkCreateImageView, vkDestroyImageView, view, "a texture's view");
    const VkSamplerCreateInfo sampler{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                      .magFilter = filtered ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
                                      .minFilter = table ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
                                      .addressModeU = edge,
                                      .addressModeV = edge,
                                      .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};
    sampler_ = create(device_, vkCreateSampler, vkDestroySampler, sampler, "a sampler");

    const VkImageMemoryBarrier to_general{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                          .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                          .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                          .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                          .image = image_,
                                          .subresourceRange = all};
    vkCmdPipelineBarrier(commands.recording(), VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0,
                         0, nullptr, 0, nullptr, 1, &to_general);
    size_ = size;
    format_ = format;
    use_ = use;
    version = device_.next_version();
}

VkBufferImageCopy Texture::whole() const {
    return {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
            .imageExtent = {static_cast<std::uint32_t>(size_[0]), static_cast<std::uint32_t>(size_[1]),
                            static_cast<std::uint32_t>(size_[2])}};
}

std::string Texture::download(Commands& commands) const {
    Buffer staging(device_, Buffer::Use::staging);
    staging.resize(std::size_t{is_half() ? 8U : 16U} * size_[0] * size_[1] * size_[2]);
    const VkBufferImageCopy region = whole();
    commands.timed("copying", [&](VkCommandBuffer buffer) {
        vkCmdCopyImageToBuffer(buffer, image_, VK_IMAGE_LAYOUT_GENERAL, staging.handle(), 1, &region);
    });
    commands.submit();
    const std::span<const char> bytes = staging.contents<char>();
    return {bytes.begin(), bytes.end()};
}

void Texture::upload(Commands& commands, std::string_view texels) {
    Buffer staging(device_);
    staging.upload(std::as_bytes(std::span(texels)));
    const VkBufferImageCopy region = whole();
    commands.timed("copying", [&](VkCommandBuffer buffer) {
        vkCmdCopyBufferToImage(buffer, staging.handle(), image_, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    });
    commands.submit();
    version = device_.next_version();
}

}  // namespace airlight::gpu
