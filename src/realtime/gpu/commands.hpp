#pragma once

#include <functional>
#include <string>
#include <vector>

#include "realtime/gpu/device.hpp"

namespace airlight::gpu {

/// How long a piece of work is, in submissions. Windows resets a GPU that spends two seconds on one, so a submission is
/// meant to take a twentieth of that.
struct Load {
    double share = 0;
    std::function<void(double)> on_measured;  ///< Is told the true share, once the work has run
};

/// Records work, runs it, and times each piece.
class Commands {
public:
    explicit Commands(Device& device);

    /// The command buffer, begun if it was not.
    VkCommandBuffer recording();

    /// Records `work` between two timestamps, and then a barrier that shows its writes to later work and to the host.
    /// If the submission has no room for it, what is there is submitted first.
    void timed(const std::string& name, const std::function<void(VkCommandBuffer)>& work, Load load = {});

    /// A descriptor set that lasts until the next submission.
    VkDescriptorSet descriptor_set(VkDescriptorSetLayout layout);

    /// Runs what has been recorded, and waits for it.
    void submit();

    /// The time of the work submitted since the last call, summed by name.
    std::vector<PassTime> take_times() { return std::exchange(times_, {}); }

private:
    void add_times(double seconds_in_all);

    Device& device_;
    Handle<VkCommandPool> pool_;
    Handle<VkDescriptorPool> descriptors_;
    Handle<VkQueryPool> timestamps_;
    VkCommandBuffer buffer_ = VK_NULL_HANDLE;
    bool begun_ = false;
    std::vector<std::pair<std::string, Load>> recorded_;
    double filled_ = 0;
    std::vector<PassTime> times_;
};

}  // namespace airlight::gpu
