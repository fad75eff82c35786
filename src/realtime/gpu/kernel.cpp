#include "realtime/gpu/kernel.hpp"

namespace airlight::gpu {

Stage::Stage(Device& device, Spirv code, VkShaderStageFlagBits stage, const Specialisation& values) {
    const VkShaderModuleCreateInfo module{
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.size_bytes(), .pCode = code.data()};
    module_ = create(device, vkCreateShaderModule, vkDestroyShaderModule, module, "a shader");
    constexpr std::uint32_t size = sizeof(values[0]);
    for (std::uint32_t i = 0; i < values.size(); ++i) entries_.push_back({i, i * size, size});
    specialisation_ = {static_cast<std::uint32_t>(values.size()), entries_.data(), values.size() * size, values.data()};
    info_ = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
             .stage = stage,
             .module = module_,
             .pName = "main",
             .pSpecializationInfo = &specialisation_};
}

VkPipeline Kernel::pipeline(const Layout& layout, const Specialisation& values) {
    Handle<VkPipeline>& pipeline = pipelines_[values];
    if (pipeline != VK_NULL_HANDLE) return pipeline;
    const Stage stage(device_, code_, VK_SHADER_STAGE_COMPUTE_BIT, values);
    const VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = stage.info(), .layout = layout.handle()};
    VkPipeline raw = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(device_, VK_NULL_HANDLE, 1, &info, nullptr, &raw), "compile the pass " + name_);
    pipeline = {raw, [this](VkPipeline made) { vkDestroyPipeline(device_, made, nullptr); }};
    return raw;
}

void Kernel::run(Commands& commands, const Dispatch& dispatch) {
    std::vector<std::byte> settings;
    for (const auto bytes : {dispatch.constants, bytes_of(dispatch.specialisation), bytes_of(dispatch.groups)}) {
        append(settings, bytes);
    }
    if (!memo_.needs_run(device_, dispatch.bindings, settings)) return;

    const Layout& layout =
        layout_ ? *layout_ : layout_.emplace(device_, dispatch.bindings, VK_SHADER_STAGE_COMPUTE_BIT);
    VkPipeline compiled = pipeline(layout, dispatch.specialisation);
    commands.timed(name_, [&](VkCommandBuffer buffer) {
        vkCmdBindPipeline(buffer, VK_PIPELINE_BIND_POINT_COMPUTE, compiled);
        layout.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE, dispatch.bindings);
        layout.push(buffer, dispatch.constants);
        vkCmdDispatch(buffer, dispatch.groups[0], dispatch.groups[1], 1);
    });
}

}  // namespace airlight::gpu
