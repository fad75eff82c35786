#include "realtime/gpu/commands.hpp"

#include <algorithm>
#include <chrono>

namespace airlight::gpu {
namespace {

/// Pieces of work in one submission.
constexpr std::uint32_t capacity = 64;
constexpr std::uint32_t descriptors_per_piece = 32;
constexpr double seconds_per_submission = 0.1;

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

void Commands::timed(const std::string& name, const std::function<void(VkCommandBuffer)>& work, Load load) {
    if (recorded_.size() == capacity || (filled_ > 0 && filled_ + load.share > 1)) submit();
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
    filled_ += load.share;
    recorded_.emplace_back(name, std::move(load));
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
    const auto start = std::chrono::steady_clock::now();
    device_.run(buffer_);
    add_times(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    check(vkResetCommandPool(device_, pool_, 0), "reset its commands");
    check(vkResetDescriptorPool(device_, descriptors_, 0), "reset its descriptors");
    device_.check_validation();
}

void Commands::add_times(double seconds_in_all) {
    std::vector<std::uint64_t> ticks(2 * recorded_.size());
    if (device_.timestamp_bits() > 0 && !ticks.empty()) {
        check(vkGetQueryPoolResults(device_, timestamps_, 0, static_cast<std::uint32_t>(ticks.size()),
                                    ticks.size() * sizeof(ticks[0]), ticks.data(), sizeof(ticks[0]),
                                    VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
              "read its timestamps");
    }
    const std::uint64_t mask = ~std::uint64_t{0} >> (64 - std::max(device_.timestamp_bits(), 1U));
    for (std::size_t i = 0; i < recorded_.size(); ++i) {
        const std::string& name = recorded_[i].first;
        auto entry = std::ranges::find(times_, name, &PassTime::name);
        if (entry == times_.end()) entry = times_.insert(entry, {name});
        const double seconds =
            static_cast<double>((ticks[2 * i + 1] - ticks[2 * i]) & mask) * device_.limits().timestampPeriod * 1e-9;
        entry->milliseconds += 1000 * seconds;
        if (const auto& tell = recorded_[i].second.on_measured)
            tell((device_.timestamp_bits() > 0 ? seconds : seconds_in_all) / seconds_per_submission);
    }
    filled_ = 0;
    recorded_.clear();
}

}  // namespace airlight::gpu
