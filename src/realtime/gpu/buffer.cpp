#include "realtime/gpu/buffer.hpp"

#include <cstring>

namespace airlight::gpu {

Buffer::Allocation Buffer::allocate(VkMemoryPropertyFlags required, VkMemoryPropertyFlags preferred) const {
    const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                  .size = room(),
                                  .usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                           VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    Allocation made{.buffer = create(device_, vkCreateBuffer, vkDestroyBuffer, info, "a buffer")};
    VkMemoryRequirements needs{};
    vkGetBufferMemoryRequirements(device_, made.buffer, &needs);
    made.memory = device_.allocate(needs, required, preferred);
    check(vkBindBufferMemory(device_, made.buffer, made.memory, 0), "bind a buffer");
    return made;
}

void Buffer::resize(std::size_t size) {
    if (size == size_ && mapped_ != nullptr) return;
    if (use_ == Use::shaders && size > device_.limits().maxStorageBufferRange) {
        throw Error(fmt::format("the scene needs a buffer of {} MB, and {} allows {} MB", size >> 20U, device_.name(),
                                device_.limits().maxStorageBufferRange >> 20U));
    }
    mapped_ = nullptr;
    size_ = size;
    host_ = allocate(VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                     VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    if (use_ == Use::shaders && device_.is_discrete()) local_ = allocate(0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    check(vkMapMemory(device_, host_.memory, 0, VK_WHOLE_SIZE, 0, &mapped_), "map a buffer");
    std::memset(mapped_, 0, room());
    publish();
}

void Buffer::upload(std::span<const std::byte> bytes) {
    resize(bytes.size());
    if (bytes.empty() || std::memcmp(mapped_, bytes.data(), bytes.size()) == 0) return;
    std::memcpy(mapped_, bytes.data(), bytes.size());
    publish();
}

void Buffer::publish() {
    if (is_mirrored()) device_.copy(host_.buffer, local_.buffer, room());
    version = device_.next_version();
}

}  // namespace airlight::gpu
