#pragma once

#include <set>
#include <vector>

#include "realtime/gpu/buffer.hpp"
#include "realtime/gpu/texture.hpp"

namespace airlight::gpu {

/// A resource in one of a shader's slots.
struct Binding {
    std::uint32_t slot = 0;
    VkDescriptorType type{};
    Buffer* buffer = nullptr;
    Texture* texture = nullptr;
    bool written = false;

    std::uint64_t& version() const { return buffer != nullptr ? buffer->version : texture->version; }
};

using Bindings = std::vector<Binding>;

inline Binding uniform(std::uint32_t slot, Buffer& buffer) {
    return {slot, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, &buffer};
}
inline Binding reads(std::uint32_t slot, Buffer& buffer) { return {slot, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, &buffer}; }
inline Binding reads(std::uint32_t slot, Texture& texture) {
    return {slot, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, nullptr, &texture};
}
inline Binding writes(std::uint32_t slot, Buffer& buffer) {
    return {slot, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, &buffer, nullptr, true};
}
inline Binding writes(std::uint32_t slot, Texture& texture) {
    return {slot, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, nullptr, &texture, true};
}

inline Bindings operator+(Bindings some, const Bindings& more) {
    some.insert(some.end(), more.begin(), more.end());
    return some;
}

/// The slots and push constants of one pipeline.
class Layout {
public:
    /// Throws an Error that names the pass, if the device allows a shader fewer of some kind of resource.
    Layout(Device& device, const Bindings& bindings, VkShaderStageFlags stages, const std::string& pass);

    VkPipelineLayout handle() const { return pipeline_layout_; }

    /// The bindings must include the slots and types that the layout was made with.
    void bind(Commands& commands, VkPipelineBindPoint point, const Bindings& bindings) const;
    void push(VkCommandBuffer buffer, std::span<const std::byte> constants) const;

private:
    Device& device_;
    VkShaderStageFlags stages_;
    std::set<std::uint32_t> slots_;
    Handle<VkDescriptorSetLayout> set_layout_;
    Handle<VkPipelineLayout> pipeline_layout_;
};

/// Remembers what a piece of work last ran with, so that it is not done again to the same effect.
class Memo {
public:
    /// False if the resources and the constants are just as the last run left them. Otherwise it notes a new run, and
    /// gives each resource that is written a new version.
    bool needs_run(Device& device, const Bindings& bindings, std::span<const std::byte> constants);

    /// For work of several dispatches. `bindings` lists what it reads and what it leaves, all as read.
    template <class Work>
    void run_if_needed(Device& device, const Bindings& bindings, std::span<const std::byte> constants, Work work) {
        if (!needs_run(device, bindings, constants)) return;
        work();
        needs_run(device, bindings, constants);
    }

private:
    std::vector<std::uint64_t> versions_;
    std::vector<std::byte> constants_;
};

}  // namespace airlight::gpu
