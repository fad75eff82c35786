#pragma once

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan.h>

/// Vulkan's loader is opened at first need, so that the reference runs on a machine that has none.
namespace airlight::gpu {

// clang-format off
#define AIRLIGHT_VULKAN_FUNCTIONS(EACH) \
    EACH(vkAllocateCommandBuffers) EACH(vkAllocateDescriptorSets) \
    EACH(vkAllocateMemory) EACH(vkBeginCommandBuffer) \
    EACH(vkBindBufferMemory) EACH(vkBindImageMemory) \
    EACH(vkCmdBeginRenderPass) EACH(vkCmdBindDescriptorSets) \
    EACH(vkCmdBindPipeline) EACH(vkCmdCopyBuffer) \
    EACH(vkCmdCopyBufferToImage) EACH(vkCmdCopyImageToBuffer) \
    EACH(vkCmdDispatchBase) EACH(vkCmdDraw) \
    EACH(vkCmdEndRenderPass) EACH(vkCmdPipelineBarrier) \
    EACH(vkCmdPushConstants) EACH(vkCmdResetQueryPool) \
    EACH(vkCmdSetScissor) EACH(vkCmdSetViewport) \
    EACH(vkCmdWriteTimestamp) EACH(vkCreateBuffer) \
    EACH(vkCreateCommandPool) EACH(vkCreateComputePipelines) \
    EACH(vkCreateDescriptorPool) EACH(vkCreateDescriptorSetLayout) \
    EACH(vkCreateDevice) EACH(vkCreateFramebuffer) \
    EACH(vkCreateGraphicsPipelines) EACH(vkCreateImage) \
    EACH(vkCreateImageView) EACH(vkCreateInstance) \
    EACH(vkCreatePipelineLayout) EACH(vkCreateQueryPool) \
    EACH(vkCreateRenderPass) EACH(vkCreateSampler) \
    EACH(vkCreateShaderModule) EACH(vkDestroyBuffer) \
    EACH(vkDestroyCommandPool) EACH(vkDestroyDescriptorPool) \
    EACH(vkDestroyDescriptorSetLayout) EACH(vkDestroyDevice) \
    EACH(vkDestroyFramebuffer) EACH(vkDestroyImage) \
    EACH(vkDestroyImageView) EACH(vkDestroyInstance) \
    EACH(vkDestroyPipeline) EACH(vkDestroyPipelineLayout) \
    EACH(vkDestroyQueryPool) EACH(vkDestroyRenderPass) \
    EACH(vkDestroySampler) EACH(vkDestroyShaderModule) \
    EACH(vkEndCommandBuffer) EACH(vkEnumerateDeviceExtensionProperties) \
    EACH(vkEnumerateInstanceExtensionProperties) EACH(vkEnumeratePhysicalDevices) \
    EACH(vkFreeMemory) EACH(vkGetBufferMemoryRequirements) \
    EACH(vkGetDeviceQueue) EACH(vkGetImageMemoryRequirements) \
    EACH(vkGetInstanceProcAddr) EACH(vkGetPhysicalDeviceFeatures) \
    EACH(vkGetPhysicalDeviceFormatProperties) EACH(vkGetPhysicalDeviceMemoryProperties) \
    EACH(vkGetPhysicalDeviceProperties) EACH(vkGetPhysicalDeviceQueueFamilyProperties) \
    EACH(vkGetQueryPoolResults) EACH(vkMapMemory) \
    EACH(vkQueueSubmit) EACH(vkQueueWaitIdle) \
    EACH(vkResetCommandPool) EACH(vkResetDescriptorPool) \
    EACH(vkUpdateDescriptorSets)
// clang-format on

#define AIRLIGHT_DECLARE(name) inline PFN_##name name = nullptr;  // NOLINT(bugprone-macro-parentheses)
AIRLIGHT_VULKAN_FUNCTIONS(AIRLIGHT_DECLARE)
#undef AIRLIGHT_DECLARE

/// Sets those functions, once. Returns false if there is no loader of Vulkan 1.1.
bool load_vulkan();

}  // namespace airlight::gpu
