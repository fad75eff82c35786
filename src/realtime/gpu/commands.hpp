#pragma once

#include <functional>
#include <string>
#include <vector>

#include "realtime/gpu/device.hpp"

namespace airlight::gpu {

/// Records work, runs it, and times each piece.
class Commands {
public:
    explicit Commands(Device& device);

    /// The command buffer, begun if it was not.
    VkCommandBuffer recording();

    /// Records `work` between two timestamps, and then a barrier that shows its writes to later work and to the host.
    void timed(const std::string& name, const std::function<void(VkCommandBuffer)>& work);

    /// A descriptor set that lasts until the next submission.
    VkDescriptorSet descriptor_set(VkDescriptorSetLayout layout);

    /// Runs what has been recorded, and waits for it.
    void submit();

    /// The time of the work submitted since the last call, summed by name.
    std::vector<PassTime> take_times() { return std::exchange(times_, {}); }

private:
    void add_times();

    Device& device_;
    Handle<VkCommandPool> pool_;
    Handle<VkDescriptorPool> descriptors_;
    Handle<VkQueryPool> timestamps_;
    VkCommandBuffer buffer_ = VK_NULL_HANDLE;
    bool begun_ = false;
    std::vector<std::string> recorded_;
    std::vector<PassTime> times_;
};

}  // namespace airlight::gpu
