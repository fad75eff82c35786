#include "realtime/gpu/handle.hpp"

namespace airlight::gpu {
namespace {

std::string reason_for(VkResult result) {
    switch (result) {
        case VK_ERROR_OUT_OF_HOST_MEMORY:
            return "out of memory";
        case VK_ERROR_OUT_OF_DEVICE_MEMORY:
            return "the GPU is out of memory. Lower camera.resolution, or the sizes under [realtime]";
        case VK_ERROR_DEVICE_LOST:
            return "the device was lost, as when the system resets a GPU whose shader hangs or runs for seconds. Lower "
                   "the counts of steps under [realtime], update the driver, or choose another device with --device";
        case VK_ERROR_INITIALIZATION_FAILED:
            return "the driver failed to start it";
        case VK_ERROR_MEMORY_MAP_FAILED:
            return "the driver cannot map its memory";
        case VK_ERROR_EXTENSION_NOT_PRESENT:
        case VK_ERROR_FEATURE_NOT_PRESENT:
        case VK_ERROR_FORMAT_NOT_SUPPORTED:
            return "the device lacks an extension, a feature or a format that it needs";
        case VK_ERROR_TOO_MANY_OBJECTS:
            return "the driver allows no more of those";
        default:
            return fmt::format("the driver returned the VkResult {}", static_cast<int>(result));
    }
}

}  // namespace

void check(VkResult result, std::string_view doing) {
    if (result < VK_SUCCESS) throw Error(fmt::format("Vulkan could not {}: {}", doing, reason_for(result)));
}

}  // namespace airlight::gpu
