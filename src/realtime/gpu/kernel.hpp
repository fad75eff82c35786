#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>

#include "realtime/gpu/bindings.hpp"

namespace airlight::gpu {

using Spirv = std::span<const std::uint32_t>;

/// The values of a shader's specialisation constants, by their numbers from 0.
using Specialisation = std::vector<std::int32_t>;

/// One shader with its constants fixed, for as long as it takes to make a pipeline.
class Stage {
public:
    Stage(Device& device, Spirv code, VkShaderStageFlagBits stage, const Specialisation& values);

    const VkPipelineShaderStageCreateInfo& info() const { return info_; }

private:
    Handle<VkShaderModule> module_;
    std::vector<VkSpecializationMapEntry> entries_;
    VkSpecializationInfo specialisation_{};
    VkPipelineShaderStageCreateInfo info_{};
};

struct Dispatch {
    Bindings bindings;
    std::span<const std::byte> constants;
    Specialisation specialisation;
    std::array<int, 2> groups{};
};

/// A compute shader. It is compiled at first need, and is not run if nothing that it reads or writes has changed.
class Kernel {
public:
    Kernel(Device& device, std::string name, Spirv code) : device_(device), name_(std::move(name)), code_(code) {}

    void run(Commands& commands, const Dispatch& dispatch);

private:
    VkPipeline pipeline(const Layout& layout, const Specialisation& values);

    Device& device_;
    std::string name_;
    Spirv code_;
    std::optional<Layout> layout_;
    std::map<Specialisation, Handle<VkPipeline>> pipelines_;
    Memo memo_;
};

}  // namespace airlight::gpu
