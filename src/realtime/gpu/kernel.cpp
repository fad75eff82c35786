#include "realtime/gpu/kernel.hpp"

#include <algorithm>

namespace airlight::gpu {
namespace {

/// Rows differ in cost, so what one dispatch has taken is trusted for only so many times as much work.
constexpr double most_growth = 8;

}  // namespace

Stage::Stage(Device& device, Spirv code, VkShaderStageFlagBits stage, const Specialisation& values) {
    const std::vector<std::uint32_t> words =
        values.empty() ? std::vector(code.begin(), code.end()) : specialised(code, values);
    slots_ = slots_of(words);
    const VkShaderModuleCreateInfo module{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                          .codeSize = words.size() * sizeof(words[0]),
                                          .pCode = words.data()};
    module_ = create(device, vkCreateShaderModule, vkDestroyShaderModule, module, "a shader");
    info_ = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
             .stage = stage,
             .module = module_,
             .pName = "main"};
}

Bindings Stage::used_of(Bindings offered) const {
    std::erase_if(offered, [&](const Binding& binding) { return !slots_.contains(binding.slot); });
    return offered;
}

Kernel::Variant& Kernel::variant_for(const Dispatch& dispatch) {
    if (const auto known = variants_.find(dispatch.specialisation); known != variants_.end()) return known->second;
    const Stage stage(device_, code_, VK_SHADER_STAGE_COMPUTE_BIT, dispatch.specialisation);
    Variant made{Layout(device_, stage.used_of(dispatch.bindings), VK_SHADER_STAGE_COMPUTE_BIT, name_)};
    const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           .flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT,
                                           .stage = stage.info(),
                                           .layout = made.layout.handle()};
    VkPipeline raw = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(device_, VK_NULL_HANDLE, 1, &info, nullptr, &raw), "compile the pass " + name_);
    made.pipeline = {raw, [this](VkPipeline compiled) { vkDestroyPipeline(device_, compiled, nullptr); }};
    return variants_.emplace(dispatch.specialisation, std::move(made)).first->second;
}

void Kernel::run(Commands& commands, const Dispatch& dispatch) {
    std::vector<std::byte> settings;
    for (const auto bytes : {dispatch.constants, bytes_of(dispatch.specialisation), bytes_of(dispatch.groups)}) {
        append(settings, bytes);
    }
    if (!memo_.needs_run(device_, dispatch.bindings, settings)) return;

    Variant& variant = variant_for(dispatch);
    const int columns = dispatch.groups[0];
    for (int first = 0; first < dispatch.groups[1];) {
        double& pace = variant.groups_per_submission;
        const int rows = static_cast<int>(std::clamp<double>(pace / columns, 1, dispatch.groups[1] - first));
        const double groups = 1.0 * rows * columns;
        const auto learn = [&pace, groups](double share) {
            pace = std::min(groups / std::max(share, 1e-9), most_growth * std::max(groups, pace));
        };
        commands.timed(name_,
                       [&](VkCommandBuffer buffer) {
                           vkCmdBindPipeline(buffer, VK_PIPELINE_BIND_POINT_COMPUTE, variant.pipeline);
                           variant.layout.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE, dispatch.bindings);
                           variant.layout.push(buffer, dispatch.constants);
                           vkCmdDispatchBase(buffer, 0, first, 0, columns, rows, 1);
                       },
                       {groups / pace, learn});
        first += rows;
        if (first < dispatch.groups[1]) commands.submit();
    }
}

}  // namespace airlight::gpu
