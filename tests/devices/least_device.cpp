// A Vulkan layer that makes any device pass for the least one that docs/reference/realtime.md asks for. It is also
// discrete, with memory of its own that cannot be mapped, and has the portability subset.
//
// LEAST_DEVICE_SAMPLERS lowers that limit further. With LEAST_DEVICE_WATCHDOG, the device is lost once a submission has
// taken that many seconds.
#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <map>
#include <string_view>

#include <vulkan/vk_layer.h>

namespace {

constexpr std::uint32_t local_type = 0;
constexpr std::string_view subset = "VK_KHR_portability_subset";

std::map<std::string_view, PFN_vkVoidFunction> instance_functions;
PFN_vkGetInstanceProcAddr next_of_instance = nullptr;
PFN_vkGetDeviceProcAddr next_of_device = nullptr;
VkDevice the_device = VK_NULL_HANDLE;
std::map<VkDeviceMemory, std::uint32_t> memory_types;
std::map<VkBuffer, std::uint32_t> buffer_types;
std::chrono::steady_clock::time_point submitted;

#define OF_INSTANCE(name) reinterpret_cast<PFN_##name>(instance_functions.at(#name))
#define OF_DEVICE(name) reinterpret_cast<PFN_##name>(next_of_device(the_device, #name))

double setting(const char* name, double otherwise) {
    const char* text = std::getenv(name);
    return text == nullptr ? otherwise : std::strtod(text, nullptr);
}

/// The loader's link to the next layer, which this steps past.
template <class Info>
auto take_link(const void* chain, VkStructureType type) {
    auto* info = static_cast<Info*>(const_cast<void*>(chain));
    while (info->sType != type || info->function != VK_LAYER_LINK_INFO)
        info = static_cast<Info*>(const_cast<void*>(info->pNext));
    auto* link = info->u.pLayerInfo;
    info->u.pLayerInfo = link->pNext;
    return link;
}

VkResult create_instance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator, VkInstance* made) {
    next_of_instance = take_link<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
                           ->pfnNextGetInstanceProcAddr;
    const auto create = reinterpret_cast<PFN_vkCreateInstance>(next_of_instance(VK_NULL_HANDLE, "vkCreateInstance"));
    const VkResult result = create(info, allocator, made);
    // Later, the loader would answer with the top of the chain.
    for (const char* name : {"vkCreateDevice", "vkGetPhysicalDeviceProperties", "vkGetPhysicalDeviceMemoryProperties"})
        instance_functions[name] = next_of_instance(*made, name);
    return result;
}

VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                       const VkAllocationCallbacks* allocator, VkDevice* made) {
    next_of_device = take_link<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
                         ->pfnNextGetDeviceProcAddr;
    if (info->enabledExtensionCount != 1 || info->ppEnabledExtensionNames[0] != subset)
        return VK_ERROR_INITIALIZATION_FAILED;
    VkDeviceCreateInfo plain = *info;
    plain.enabledExtensionCount = 0;
    const VkResult result = OF_INSTANCE(vkCreateDevice)(physical, &plain, allocator, made);
    the_device = *made;
    return result;
}

VkResult list_extensions(VkPhysicalDevice /*physical*/, const char* /*layer*/, std::uint32_t* count,
                         VkExtensionProperties* all) {
    *count = 1;
    if (all == nullptr) return VK_SUCCESS;
    *all = {.specVersion = 1};
    std::ranges::copy(subset, all->extensionName);
    return VK_SUCCESS;
}

void get_properties(VkPhysicalDevice physical, VkPhysicalDeviceProperties* properties) {
    OF_INSTANCE(vkGetPhysicalDeviceProperties)(physical, properties);
    properties->apiVersion = VK_API_VERSION_1_1;
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    VkPhysicalDeviceLimits& limits = properties->limits;
    limits.maxPerStageDescriptorSamplers = static_cast<std::uint32_t>(setting("LEAST_DEVICE_SAMPLERS", 16));
    limits.maxPerStageDescriptorSampledImages = 16;
    limits.maxPerStageDescriptorStorageBuffers = 16;
    limits.maxPerStageDescriptorStorageImages = 4;
    limits.maxPerStageDescriptorUniformBuffers = 12;
    limits.maxImageDimension2D = 4096;
    limits.maxImageDimension3D = 2048;
    limits.maxPushConstantsSize = 128;
    limits.maxUniformBufferRange = 16384;
    limits.maxComputeSharedMemorySize = 16384;
    limits.maxComputeWorkGroupInvocations = 128;
}

void get_memory(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties* memory) {
    OF_INSTANCE(vkGetPhysicalDeviceMemoryProperties)(physical, memory);
    memory->memoryTypeCount = 2;
    memory->memoryTypes[local_type] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0};
    memory->memoryTypes[1] = {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, 0};
}

void get_buffer_needs(VkDevice device, VkBuffer buffer, VkMemoryRequirements* needs) {
    OF_DEVICE(vkGetBufferMemoryRequirements)(device, buffer, needs);
    needs->memoryTypeBits = 3;
}

VkResult allocate(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                  VkDeviceMemory* made) {
    VkMemoryAllocateInfo real = *info;
    real.memoryTypeIndex = 0;
    const VkResult result = OF_DEVICE(vkAllocateMemory)(device, &real, allocator, made);
    memory_types[*made] = info->memoryTypeIndex;
    return result;
}

VkResult bind_buffer(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    buffer_types[buffer] = memory_types[memory];
    return OF_DEVICE(vkBindBufferMemory)(device, buffer, memory, offset);
}

void update_sets(VkDevice device, std::uint32_t count, const VkWriteDescriptorSet* writes, std::uint32_t copy_count,
                 const VkCopyDescriptorSet* copies) {
    for (std::uint32_t i = 0; i < count; ++i) {
        const bool is_buffer = writes[i].descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER ||
                               writes[i].descriptorType == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
        if (is_buffer && buffer_types[writes[i].pBufferInfo->buffer] != local_type)
            std::abort();  // it would be read across the bus
    }
    OF_DEVICE(vkUpdateDescriptorSets)(device, count, writes, copy_count, copies);
}

VkResult submit(VkQueue queue, std::uint32_t count, const VkSubmitInfo* work, VkFence fence) {
    submitted = std::chrono::steady_clock::now();
    return OF_DEVICE(vkQueueSubmit)(queue, count, work, fence);
}

VkResult wait_idle(VkQueue queue) {
    const VkResult result = OF_DEVICE(vkQueueWaitIdle)(queue);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - submitted;
    return taken.count() >= setting("LEAST_DEVICE_WATCHDOG", 1e9) ? VK_ERROR_DEVICE_LOST : result;
}

PFN_vkVoidFunction find_in_instance(VkInstance instance, const char* name);
PFN_vkVoidFunction find_in_device(VkDevice device, const char* name);

PFN_vkVoidFunction own_function(std::string_view name) {
    const auto entry = [](std::string_view key, auto function) {
        return std::pair(key, reinterpret_cast<PFN_vkVoidFunction>(function));
    };
    static const std::map<std::string_view, PFN_vkVoidFunction> all = {
        entry("vkGetInstanceProcAddr", find_in_instance),
        entry("vkGetDeviceProcAddr", find_in_device),
        entry("vkCreateInstance", create_instance),
        entry("vkCreateDevice", create_device),
        entry("vkEnumerateDeviceExtensionProperties", list_extensions),
        entry("vkGetPhysicalDeviceProperties", get_properties),
        entry("vkGetPhysicalDeviceMemoryProperties", get_memory),
        entry("vkGetBufferMemoryRequirements", get_buffer_needs),
        entry("vkAllocateMemory", allocate),
        entry("vkBindBufferMemory", bind_buffer),
        entry("vkUpdateDescriptorSets", update_sets),
        entry("vkQueueSubmit", submit),
        entry("vkQueueWaitIdle", wait_idle)};
    return all.contains(name) ? all.at(name) : nullptr;
}

PFN_vkVoidFunction find_in_instance(VkInstance instance, const char* name) {
    return own_function(name) != nullptr ? own_function(name) : next_of_instance(instance, name);
}

PFN_vkVoidFunction find_in_device(VkDevice device, const char* name) {
    return own_function(name) != nullptr ? own_function(name) : next_of_device(device, name);
}

}  // namespace

extern "C" __attribute__((visibility("default"))) VkResult negotiate_layer(VkNegotiateLayerInterface* interface) {
    interface->loaderLayerInterfaceVersion = 2;
    interface->pfnGetInstanceProcAddr = find_in_instance;
    interface->pfnGetDeviceProcAddr = find_in_device;
    interface->pfnGetPhysicalDeviceProcAddr = nullptr;
    return VK_SUCCESS;
}
