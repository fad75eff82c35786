#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "realtime/gpu/device.hpp"

namespace airlight::gpu {

template <class T>
std::span<const std::byte> bytes_of(const T& value) {
    return std::as_bytes(std::span(&value, 1));
}
template <class T>
std::span<const std::byte> bytes_of(const std::vector<T>& values) {
    return std::as_bytes(std::span(values));
}

inline void append(std::vector<std::byte>& list, std::span<const std::byte> bytes) {
    for (const std::byte byte : bytes) list.push_back(byte);
}

/// Memory that both the host and shaders can reach. The host may touch it only between submissions. On a discrete GPU,
/// shaders use its own memory, which is copied from and to the host's.
class Buffer {
public:
    /// A staging buffer is only for copies, and stays in the host's memory.
    enum class Use { shaders, staging };

    explicit Buffer(Device& device, Use use = Use::shaders) : device_(device), use_(use) {}

    /// Makes it this size. What it held is lost, unless it already was.
    void resize(std::size_t size);

    /// Gives it these contents. If it has them already, its version stays the same.
    void upload(std::span<const std::byte> bytes);

    template <class T>
    std::span<const T> contents() const {
        if (is_mirrored()) device_.copy(local_.buffer, host_.buffer, room());
        return {static_cast<const T*>(mapped_), size_ / sizeof(T)};
    }

    VkBuffer handle() const { return is_mirrored() ? local_.buffer : host_.buffer; }

    std::uint64_t version = 0;  ///< Changes whenever the contents do

private:
    struct Allocation {
        Handle<VkDeviceMemory> memory;
        Handle<VkBuffer> buffer;
    };

    Allocation allocate(VkMemoryPropertyFlags required, VkMemoryPropertyFlags preferred) const;
    bool is_mirrored() const { return local_.buffer != VK_NULL_HANDLE; }
    std::size_t room() const { return std::max<std::size_t>(size_, 16); }  // Vulkan has no empty buffers
    void publish();

    Device& device_;
    Use use_;
    std::size_t size_ = 0;
    Allocation host_;
    Allocation local_;
    void* mapped_ = nullptr;
};

}  // namespace airlight::gpu
