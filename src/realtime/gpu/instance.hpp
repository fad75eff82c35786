#pragma once

#include <mutex>
#include <string>

#include "realtime/gpu/handle.hpp"

namespace airlight::gpu {

/// The connection to Vulkan's drivers and, if asked for, its validation layers.
class Instance {
public:
    explicit Instance(bool validation);

    /// The device with this number, or with this in its name. With neither, the most capable.
    VkPhysicalDevice choose(const std::string& wanted) const;

    /// Throws the first complaint that the validation layers have made since the last call.
    void check_validation();

private:
    static VKAPI_ATTR VkBool32 VKAPI_CALL hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                               VkDebugUtilsMessageTypeFlagsEXT type,
                                               const VkDebugUtilsMessengerCallbackDataEXT* data, void* self);

    std::mutex mutex_;
    std::string complaint_;
    Handle<VkInstance> instance_;
    Handle<VkDebugUtilsMessengerEXT> messenger_;
};

VkPhysicalDeviceProperties properties_of(VkPhysicalDevice device);

/// Whether a device has an extension or, with no device, whether the instance has.
bool has_extension(VkPhysicalDevice device, std::string_view name);

}  // namespace airlight::gpu
