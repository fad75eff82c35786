#include "realtime/gpu/device.hpp"

#include <vector>

namespace airlight::gpu {

void wait_for_all(VkCommandBuffer buffer) {
    const VkMemoryBarrier barrier{
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(buffer, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, nullptr, 0,
                         nullptr);
}

Device::Device(const DeviceOptions& options)
    : instance_(options.validation),
      physical_(instance_.choose(options.device)),
      name_(properties_of(physical_).deviceName),
      limits_(properties_of(physical_).limits) {
    VkPhysicalDeviceFeatures offered{};
    vkGetPhysicalDeviceFeatures(physical_, &offered);
    if (properties_of(physical_).apiVersion < VK_API_VERSION_1_1 ||
        offered.shaderStorageImageWriteWithoutFormat == VK_FALSE) {
        throw Error(name_ + " lacks Vulkan 1.1 or shaderStorageImageWriteWithoutFormat. Choose another with --device");
    }
    choose_queue_family();

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .queueFamilyIndex = family_,
                                        .queueCount = 1,
                                        .pQueuePriorities = &priority};
    const VkPhysicalDeviceFeatures features{.shaderStorageImageWriteWithoutFormat = VK_TRUE};
    const char* subset = "VK_KHR_portability_subset";  // a device that has it must be told that it is understood
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = has_extension(physical_, subset) ? 1U : 0U,
                                  .ppEnabledExtensionNames = &subset,
                                  .pEnabledFeatures = &features};
    VkDevice raw = VK_NULL_HANDLE;
    check(vkCreateDevice(physical_, &info, nullptr, &raw), "open " + name_);
    device_ = {raw, [](VkDevice made) { vkDestroyDevice(made, nullptr); }};
    vkGetDeviceQueue(raw, family_, 0, &queue_);

    const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                       .queueFamilyIndex = family_};
    copy_pool_ = create(raw, vkCreateCommandPool, vkDestroyCommandPool, pool, "a command pool");
    const VkCommandBufferAllocateInfo buffer{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = copy_pool_, .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(raw, &buffer, &copy_commands_), "make a command buffer");
}

bool Device::is_discrete() const { return properties_of(physical_).deviceType == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU; }

void Device::copy(VkBuffer from, VkBuffer to, std::size_t bytes) {
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(copy_commands_, &begin), "begin a copy");
    const VkBufferCopy region{.size = bytes};
    vkCmdCopyBuffer(copy_commands_, from, to, 1, &region);
    wait_for_all(copy_commands_);
    run(copy_commands_);
    check(vkResetCommandPool(device_, copy_pool_, 0), "reset its commands");
}

void Device::run(VkCommandBuffer commands) {
    check(vkEndCommandBuffer(commands), "finish recording");
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    check(vkQueueSubmit(queue_, 1, &info, VK_NULL_HANDLE), "start the work");
    check(vkQueueWaitIdle(queue_), "finish the work");
}

void Device::choose_queue_family() {
    std::uint32_t count = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(physical_, &count, nullptr);
    std::vector<VkQueueFamilyProperties> families(count);
    vkGetPhysicalDeviceQueueFamilyProperties(physical_, &count, families.data());
    constexpr VkQueueFlags needed = VK_QUEUE_COMPUTE_BIT | VK_QUEUE_GRAPHICS_BIT;
    while (family_ < count && (families[family_].queueFlags & needed) != needed) ++family_;
    if (family_ == count) throw Error(name_ + " cannot both draw and compute. Choose another with --device");
    timestamp_bits_ = families[family_].timestampValidBits;
}

bool Device::can_filter(VkFormat format) const {
    VkFormatProperties properties{};
    vkGetPhysicalDeviceFormatProperties(physical_, format, &properties);
    return (properties.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT) != 0;
}

Handle<VkDeviceMemory> Device::allocate(const VkMemoryRequirements& needs, VkMemoryPropertyFlags required,
                                        VkMemoryPropertyFlags preferred) const {
    VkPhysicalDeviceMemoryProperties memory{};
    vkGetPhysicalDeviceMemoryProperties(physical_, &memory);
    for (const VkMemoryPropertyFlags flags : {required | preferred, required}) {
        for (std::uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
            if ((needs.memoryTypeBits >> type & 1U) == 0 || (memory.memoryTypes[type].propertyFlags & flags) != flags) {
                continue;
            }
            const VkMemoryAllocateInfo info{
                .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size, .memoryTypeIndex = type};
            return create(device_, vkAllocateMemory, vkFreeMemory, info, fmt::format("room for {} bytes", needs.size));
        }
    }
    throw Error(name_ + " has no suitable kind of memory");
}

}  // namespace airlight::gpu
