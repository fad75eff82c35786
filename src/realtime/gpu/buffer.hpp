#pragma once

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

/// Memory that both the host and shaders can reach. The host may touch it only between submissions.
class Buffer {
public:
    explicit Buffer(Device& device) : device_(device) {}

    /// Makes it this size. What it held is lost, unless it already was.
    void resize(std::size_t size);

    /// Gives it these contents. If it has them already, its version stays the same.
    void upload(std::span<const std::byte> bytes);

    template <class T>
    std::span<const T> contents() const {
        return {static_cast<const T*>(mapped_), size_ / sizeof(T)};
    }

    VkBuffer handle() const { return buffer_; }

    std::uint64_t version = 0;  ///< Changes whenever the contents do

private:
    Device& device_;
    std::size_t size_ = 0;
    Handle<VkDeviceMemory> memory_;
    Handle<VkBuffer> buffer_;
    void* mapped_ = nullptr;
};

}  // namespace airlight::gpu
