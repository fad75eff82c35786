#include "realtime/gpu/bindings.hpp"

#include <algorithm>

namespace airlight::gpu {
namespace {

constexpr std::uint32_t push_constant_bytes = 128;  // the least that Vulkan allows a device to offer

std::vector<std::uint64_t> versions_of(const Bindings& bindings) {
    std::vector<std::uint64_t> versions;
    for (const Binding& binding : bindings) versions.push_back(binding.version());
    return versions;
}

void check_limits(const Device& device, const Bindings& bindings, const std::string& pass) {
    const VkPhysicalDeviceLimits& limits = device.limits();
    const auto check_count = [&](VkDescriptorType type, std::uint32_t most, const char* kind) {
        const auto count = std::ranges::count(bindings, type, &Binding::type);
        if (count <= most) return;
        throw Error(fmt::format("the pass '{}' needs {} {}, and {} allows {}. Choose another device with --device",
                                pass, count, kind, device.name(), most));
    };
    check_count(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                std::min(limits.maxPerStageDescriptorSamplers, limits.maxPerStageDescriptorSampledImages), "samplers");
    check_count(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, limits.maxPerStageDescriptorStorageBuffers, "storage buffers");
    check_count(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, limits.maxPerStageDescriptorStorageImages, "storage images");
    check_count(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, limits.maxPerStageDescriptorUniformBuffers, "uniform buffers");
}

}  // namespace

Layout::Layout(Device& device, const Bindings& bindings, VkShaderStageFlags stages, const std::string& pass)
    : device_(device), stages_(stages) {
    check_limits(device, bindings, pass);
    std::vector<VkDescriptorSetLayoutBinding> slots;
    for (const Binding& binding : bindings) {
        slots.push_back({binding.slot, binding.type, 1, stages});
        slots_.insert(binding.slot);
    }
    const VkDescriptorSetLayoutCreateInfo set{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                              .bindingCount = static_cast<std::uint32_t>(slots.size()),
                                              .pBindings = slots.data()};
    set_layout_ = create(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, set, "a set's layout");
    const VkPushConstantRange constants{stages, 0, push_constant_bytes};
    const VkPipelineLayoutCreateInfo pipeline{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                              .setLayoutCount = 1,
                                              .pSetLayouts = set_layout_.address(),
                                              .pushConstantRangeCount = 1,
                                              .pPushConstantRanges = &constants};
    pipeline_layout_ = create(device, vkCreatePipelineLayout, vkDestroyPipelineLayout, pipeline, "a pipeline's layout");
}

void Layout::bind(Commands& commands, VkPipelineBindPoint point, const Bindings& bindings) const {
    VkDescriptorSet set = commands.descriptor_set(set_layout_);
    for (const Binding& binding : bindings) {
        if (!slots_.contains(binding.slot)) continue;
        const bool is_buffer = binding.buffer != nullptr;
        const VkDescriptorBufferInfo buffer{is_buffer ? binding.buffer->handle() : VK_NULL_HANDLE, 0, VK_WHOLE_SIZE};
        const VkDescriptorImageInfo image = is_buffer ? VkDescriptorImageInfo{} : binding.texture->descriptor();
        const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         .dstSet = set,
                                         .dstBinding = binding.slot,
                                         .descriptorCount = 1,
                                         .descriptorType = binding.type,
                                         .pImageInfo = &image,
                                         .pBufferInfo = &buffer};
        vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);
    }
    vkCmdBindDescriptorSets(commands.recording(), point, pipeline_layout_, 0, 1, &set, 0, nullptr);
}

void Layout::push(VkCommandBuffer buffer, std::span<const std::byte> constants) const {
    if (constants.empty()) return;
    vkCmdPushConstants(buffer, pipeline_layout_, stages_, 0, static_cast<std::uint32_t>(constants.size()),
                       constants.data());
}

bool Memo::needs_run(Device& device, const Bindings& bindings, std::span<const std::byte> constants) {
    const bool same_constants = std::equal(constants.begin(), constants.end(), constants_.begin(), constants_.end());
    if (same_constants && versions_of(bindings) == versions_) return false;
    for (const Binding& binding : bindings) {
        if (binding.written) binding.version() = device.next_version();
    }
    versions_ = versions_of(bindings);
    constants_.assign(constants.begin(), constants.end());
    return true;
}

}  // namespace airlight::gpu
