#include "realtime/gpu/instance.hpp"

#include <algorithm>
#include <vector>

#include <fmt/ranges.h>

#include "files/system.hpp"
#include "files/text_file.hpp"

namespace airlight::gpu {
namespace {

Error no_driver() {
    return Error{std::string("the real-time method needs a Vulkan driver, and none was found. ") + advice_on_vulkan()};
}

int rank(VkPhysicalDevice device) {
    switch (properties_of(device).deviceType) {
        case VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU:
            return 3;
        case VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU:
            return 2;
        case VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU:
            return 1;
        default:
            return 0;
    }
}

template <class Function>
Function extension(VkInstance instance, const char* name) {
    return reinterpret_cast<Function>(vkGetInstanceProcAddr(instance, name));
}

}  // namespace

VkPhysicalDeviceProperties properties_of(VkPhysicalDevice device) {
    VkPhysicalDeviceProperties properties{};
    vkGetPhysicalDeviceProperties(device, &properties);
    return properties;
}

bool has_extension(VkPhysicalDevice device, std::string_view name) {
    std::uint32_t count = 0;
    const auto list = [&](VkExtensionProperties* into) {
        return device == VK_NULL_HANDLE ? vkEnumerateInstanceExtensionProperties(nullptr, &count, into)
                                        : vkEnumerateDeviceExtensionProperties(device, nullptr, &count, into);
    };
    if (list(nullptr) != VK_SUCCESS) return false;
    std::vector<VkExtensionProperties> all(count);
    check(list(all.data()), "list its extensions");
    return std::ranges::any_of(all, [&](const VkExtensionProperties& one) { return name == one.extensionName; });
}

Instance::Instance(bool validation) {
    if (!load_vulkan()) throw no_driver();
    const VkApplicationInfo application{
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pApplicationName = "airlight", .apiVersion = VK_API_VERSION_1_1};
    const char* layer = "VK_LAYER_KHRONOS_validation";
    std::vector<const char*> extensions;
    if (validation) extensions = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
    // Without this, the loader hides drivers that run on another API, as MoltenVK does on Metal.
    const bool portable = has_extension(VK_NULL_HANDLE, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    if (portable) extensions.push_back(VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    const auto hazards = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                           .enabledValidationFeatureCount = 1,
                                           .pEnabledValidationFeatures = &hazards};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pNext = validation ? &features : nullptr,
                                    .flags = portable ? VkFlags{VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR} : 0,
                                    .pApplicationInfo = &application,
                                    .enabledLayerCount = validation ? 1U : 0U,
                                    .ppEnabledLayerNames = &layer,
                                    .enabledExtensionCount = static_cast<std::uint32_t>(extensions.size()),
                                    .ppEnabledExtensionNames = extensions.data()};
    VkInstance raw = VK_NULL_HANDLE;
    const VkResult result = vkCreateInstance(&info, nullptr, &raw);
    if (result == VK_ERROR_LAYER_NOT_PRESENT) {
        throw Error(
            "Vulkan's validation layers were not found. They come with the Vulkan SDK, or from 'apt install "
            "vulkan-validationlayers'");
    }
    if (result != VK_SUCCESS) throw no_driver();
    instance_ = {raw, [](VkInstance made) { vkDestroyInstance(made, nullptr); }};
    if (!validation) return;

    const VkDebugUtilsMessengerCreateInfoEXT listener{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity =
            VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = hear,
        .pUserData = this};
    const auto make = extension<PFN_vkCreateDebugUtilsMessengerEXT>(raw, "vkCreateDebugUtilsMessengerEXT");
    const auto destroy = extension<PFN_vkDestroyDebugUtilsMessengerEXT>(raw, "vkDestroyDebugUtilsMessengerEXT");
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    check(make(raw, &listener, nullptr, &messenger), "listen to its validation layers");
    messenger_ = {messenger, [raw, destroy](VkDebugUtilsMessengerEXT made) { destroy(raw, made, nullptr); }};
}

VkBool32 Instance::hear(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/, VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                        const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) {
    Instance& instance = *static_cast<Instance*>(self);
    const std::scoped_lock lock(instance.mutex_);
    if (instance.complaint_.empty()) instance.complaint_ = data->pMessage;
    return VK_FALSE;
}

void Instance::check_validation() {
    const std::scoped_lock lock(mutex_);
    if (!complaint_.empty()) throw Error("Vulkan's validation layers say: " + std::exchange(complaint_, ""));
}

VkPhysicalDevice Instance::choose(const std::string& wanted) const {
    std::uint32_t count = 0;
    if (vkEnumeratePhysicalDevices(instance_, &count, nullptr) != VK_SUCCESS || count == 0) throw no_driver();
    std::vector<VkPhysicalDevice> devices(count);
    check(vkEnumeratePhysicalDevices(instance_, &count, devices.data()), "list its devices");
    if (wanted.empty()) {
        return *std::max_element(devices.begin(), devices.end(), [](auto a, auto b) { return rank(a) < rank(b); });
    }

    const bool by_number = wanted.size() < 3 && wanted.find_first_not_of("0123456789") == std::string::npos;
    std::vector<std::string> known;
    for (std::size_t i = 0; i < devices.size(); ++i) {
        const std::string name = properties_of(devices[i]).deviceName;
        if (by_number ? wanted == std::to_string(i) : lower_case(name).find(lower_case(wanted)) != std::string::npos) {
            return devices[i];
        }
        known.push_back(fmt::format("{}: {}", i, name));
    }
    throw Error(fmt::format("no Vulkan device matches '{}'. The devices are {}", wanted, fmt::join(known, "; ")));
}

}  // namespace airlight::gpu
