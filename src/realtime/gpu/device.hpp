#pragma once

#include <cstdint>
#include <string>

#include "airlight/realtime.hpp"
#include "realtime/gpu/instance.hpp"

namespace airlight::gpu {

/// Records a barrier that shows all writes so far to later work and to the host.
void wait_for_all(VkCommandBuffer buffer);

/// One GPU and one queue on it.
class Device {
public:
    explicit Device(const DeviceOptions& options);

    operator VkDevice() const { return device_; }  // implicit, so that it can be passed to Vulkan as it is
    const std::string& name() const { return name_; }
    const VkPhysicalDeviceLimits& limits() const { return limits_; }
    std::uint32_t queue_family() const { return family_; }

    /// Whether it has memory of its own, across a bus from the host's.
    bool is_discrete() const;

    /// Both return once the work is done. The first ends the recording.
    void run(VkCommandBuffer commands);
    void copy(VkBuffer from, VkBuffer to, std::size_t bytes);

    /// How many bits of a timestamp count. 0 if the queue has none.
    std::uint32_t timestamp_bits() const { return timestamp_bits_; }

    bool can_filter(VkFormat format) const;
    Handle<VkDeviceMemory> allocate(const VkMemoryRequirements& needs, VkMemoryPropertyFlags required,
                                    VkMemoryPropertyFlags preferred) const;

    /// A number that no earlier call has returned: the mark of one state of one resource.
    std::uint64_t next_version() { return ++version_; }

    void check_validation() { instance_.check_validation(); }

private:
    void choose_queue_family();

    Instance instance_;
    VkPhysicalDevice physical_;
    std::string name_;
    VkPhysicalDeviceLimits limits_;
    std::uint32_t family_ = 0;
    std::uint32_t timestamp_bits_ = 0;
    Handle<VkDevice> device_;
    VkQueue queue_ = VK_NULL_HANDLE;
    Handle<VkCommandPool> copy_pool_;
    VkCommandBuffer copy_commands_ = VK_NULL_HANDLE;
    std::uint64_t version_ = 0;
};

}  // namespace airlight::gpu
