#include "realtime/gpu/commands.hpp"

#include <algorithm>

namespace airlight::gpu {
namespace {

/// Pieces of work in one submission.
constexpr std::uint32_t capacity = 64;
constexpr std::uint32_t descriptors_per_piece = 16;

void wait_for_all(VkCommandBuffer buffer) {
    const VkMemoryBarrier barrier{
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(buffer, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, nullptr, 0,
                         nullptr);
}

}  // namespace

Commands::Commands(Device& device) : device_(device) {
    const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                       .queueFamilyIndex = device.queue_family()};
    pool_ = create(device, vkCreateCommandPool, vkDestroyCommandPool, pool, "a command pool");
    const VkCommandBufferAllocateInfo buffer{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool_, .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(device, &buffer, &buffer_), "make a command buffer");

    std::vector<VkDescriptorPoolSize> sizes;
    for (const VkDescriptorType type : {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                        VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE}) {
        sizes.push_back({type, capacity * descriptors_per_piece});
    }
    const VkDescriptorPoolCreateInfo descriptors{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                                 .maxSets = capacity,
                                                 .poolSizeCount = static_cast<std::uint32_t>(sizes.size()),
                                                 .pPoolSizes = sizes.data()};
    descriptors_ = create(device, vkCreateDescriptorPool, vkDestroyDescriptorPool, descriptors, "a descriptor pool");

    const VkQueryPoolCreateInfo queries{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                        .queryCount = 2 * capacity};
    timestamps_ = create(device, vkCreateQueryPool, vkDestroyQueryPool, queries, "timestamps");
}

VkCommandBuffer Commands::recording() {
    if (!begun_) {
        const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
        check(vkBeginCommandBuffer(buffer_, &info), "begin recording");
        vkCmdResetQueryPool(buffer_, timestamps_, 0, 2 * capacity);
        begun_ = true;
    }
    return buffer_;
}

void Commands::timed(const std::string& name, const std::function<void(VkCommandBuffer)>& work) {
    if (recorded_.size() == capacity) submit();
    const auto stamp = [&](std::size_t query) {
        if (device_.timestamp_bits() == 0) return;
        vkCmdWriteTimestamp(recording(), VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, timestamps_,
                            static_cast<std::uint32_t>(query));
    };
    stamp(2 * recorded_.size());
    wait_for_all(recording());  // or lavapipe, once it has rasterised anything, takes that stamp after the work
    work(buffer_);
    wait_for_all(buffer_);
    stamp(2 * recorded_.size() + 1);
    recorded_.push_back(name);
}

VkDescriptorSet Commands::descriptor_set(VkDescriptorSetLayout layout) {
    const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                           .descriptorPool = descriptors_,
                                           .descriptorSetCount = 1,
                                           .pSetLayouts = &layout};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(device_, &info, &set), "make a descriptor set");
    return set;
}

void Commands::submit() {
    if (!std::exchange(begun_, false)) return;
    check(vkEndCommandBuffer(buffer_), "finish recording");
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &buffer_};
    check(vkQueueSubmit(device_.queue(), 1, &info, VK_NULL_HANDLE), "start the work");
    check(vkQueueWaitIdle(device_.queue()), "finish the work");
    add_times();
    check(vkResetCommandPool(device_, pool_, 0), "reset its commands");
    check(vkResetDescriptorPool(device_, descriptors_, 0), "reset its descriptors");
    device_.check_validation();
}

void Commands::add_times() {
    std::vector<std::uint64_t> ticks(2 * recorded_.size());
    if (device_.timestamp_bits() > 0 && !ticks.empty()) {
        check(vkGetQueryPoolResults(device_, timestamps_, 0, static_cast<std::uint32_t>(ticks.size()),
                                    ticks.size() * sizeof(ticks[0]), ticks.data(), sizeof(ticks[0]),
                                    VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
              "read its timestamps");
    }
    const std::uint64_t mask = ~std::uint64_t{0} >> (64 - std::max(device_.timestamp_bits(), 1U));
    for (std::size_t i = 0; i < recorded_.size(); ++i) {
        auto entry = std::find_if(times_.begin(), times_.end(), [&](auto& time) { return time.name == recorded_[i]; });
        if (entry == times_.end()) entry = times_.insert(entry, {recorded_[i]});
        const auto elapsed = static_cast<double>((ticks[2 * i + 1] - ticks[2 * i]) & mask);
        entry->milliseconds += elapsed * device_.limits().timestampPeriod * 1e-6;
    }
    recorded_.clear();
}

}  // namespace airlight::gpu
