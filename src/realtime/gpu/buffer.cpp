#include "realtime/gpu/buffer.hpp"

#include <algorithm>
#include <cstring>

namespace airlight::gpu {

void Buffer::resize(std::size_t size) {
    if (size == size_ && mapped_ != nullptr) return;
    if (size > device_.limits().maxStorageBufferRange) {
        throw Error(fmt::format("the scene needs a buffer of {} MB, and {} allows {} MB", size >> 20U, device_.name(),
                                device_.limits().maxStorageBufferRange >> 20U));
    }
    mapped_ = nullptr;
    const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                  .size = std::max<std::size_t>(size, 16),  // Vulkan has no empty buffers
                                  .usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                           VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    buffer_ = create(device_, vkCreateBuffer, vkDestroyBuffer, info, "a buffer");
    VkMemoryRequirements needs{};
    vkGetBufferMemoryRequirements(device_, buffer_, &needs);
    memory_ = device_.allocate(needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                               VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    check(vkBindBufferMemory(device_, buffer_, memory_, 0), "bind a buffer");
    check(vkMapMemory(device_, memory_, 0, VK_WHOLE_SIZE, 0, &mapped_), "map a buffer");
    std::memset(mapped_, 0, info.size);
    size_ = size;
    version = device_.next_version();
}

void Buffer::upload(std::span<const std::byte> bytes) {
    resize(bytes.size());
    if (bytes.empty() || std::memcmp(mapped_, bytes.data(), bytes.size()) == 0) return;
    std::memcpy(mapped_, bytes.data(), bytes.size());
    version = device_.next_version();
}

}  // namespace airlight::gpu
