#pragma once

#include <array>
#include <map>
#include <string>

#include "realtime/gpu/bindings.hpp"
#include "realtime/gpu/spirv.hpp"

namespace airlight::gpu {

/// One shader with its constants fixed, for as long as it takes to make a pipeline.
class Stage {
public:
    Stage(Device& device, Spirv code, VkShaderStageFlagBits stage, const Specialisation& values);

    const VkPipelineShaderStageCreateInfo& info() const { return info_; }

    /// Those of some bindings that it has a slot for.
    Bindings used_of(Bindings offered) const;

private:
    std::set<std::uint32_t> slots_;
    Handle<VkShaderModule> module_;
    VkPipelineShaderStageCreateInfo info_{};
};

struct Dispatch {
    Bindings bindings;
    std::span<const std::byte> constants;
    Specialisation specialisation;
    std::array<int, 2> groups{};
};

/// A compute shader. It is compiled at first need, and is not run if nothing that it reads or writes has changed. Long
/// work is dispatched a few rows of groups at a time.
class Kernel {
public:
    Kernel(Device& device, std::string name, Spirv code) : device_(device), name_(std::move(name)), code_(code) {}

    void run(Commands& commands, const Dispatch& dispatch);

private:
    struct Variant {
        Layout layout;
        Handle<VkPipeline> pipeline;
        double groups_per_submission = 1;  ///< As last measured
    };

    Variant& variant_for(const Dispatch& dispatch);

    Device& device_;
    std::string name_;
    Spirv code_;
    std::map<Specialisation, Variant> variants_;
    Memo memo_;
};

}  // namespace airlight::gpu
