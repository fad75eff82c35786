#include "realtime/gpu/raster.hpp"

namespace airlight::gpu {

Rasteriser::Rasteriser(Device& device, Spirv vertex, Spirv fragment)
    : device_(device), vertex_(vertex), fragment_(fragment) {
    const auto attachment = [](VkFormat of) {
        return VkAttachmentDescription{.format = of,
                                       .samples = VK_SAMPLE_COUNT_1_BIT,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                       .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                       .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                       .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                       .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    };
    const std::array attachments = {attachment(format), attachment(VK_FORMAT_D32_SFLOAT)};
    const VkAttachmentReference colour{0, VK_IMAGE_LAYOUT_GENERAL};
    const VkAttachmentReference depth{1, VK_IMAGE_LAYOUT_GENERAL};
    const VkSubpassDescription subpass{
        .colorAttachmentCount = 1, .pColorAttachments = &colour, .pDepthStencilAttachment = &depth};
    const VkRenderPassCreateInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                      .attachmentCount = 2,
                                      .pAttachments = attachments.data(),
                                      .subpassCount = 1,
                                      .pSubpasses = &subpass};
    pass_ = create(device, vkCreateRenderPass, vkDestroyRenderPass, info, "a render pass");
}

VkPipeline Rasteriser::pipeline(const Layout& layout, const Drawing& drawing) {
    const Specialisation& values = drawing.specialisation;
    Handle<VkPipeline>& pipeline = pipelines_[{values, drawing.blended}];
    if (pipeline != VK_NULL_HANDLE) return pipeline;
    const Stage vertex(device_, vertex_, VK_SHADER_STAGE_VERTEX_BIT, values);
    const Stage fragment(device_, fragment_, VK_SHADER_STAGE_FRAGMENT_BIT, values);
    const std::array stages = {vertex.info(), fragment.info()};
    const VkPipelineVertexInputStateCreateInfo input{.sType =
                                                         VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
    const VkPipelineRasterizationStateCreateInfo raster{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo samples{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkPipelineDepthStencilStateCreateInfo depth{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = drawing.blended ? VK_FALSE : VK_TRUE,
        .depthWriteEnable = VK_TRUE,
        .depthCompareOp = VK_COMPARE_OP_GREATER};
    const VkPipelineColorBlendAttachmentState merging{.blendEnable = drawing.blended ? VK_TRUE : VK_FALSE,
                                                      .colorBlendOp = VK_BLEND_OP_MAX,
                                                      .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                                      .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                                      .alphaBlendOp = VK_BLEND_OP_ADD,
                                                      .colorWriteMask = 0xf};
    const VkPipelineColorBlendStateCreateInfo blend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                    .attachmentCount = 1,
                                                    .pAttachments = &merging};
    const std::array states = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                   .dynamicStateCount = 2,
                                                   .pDynamicStates = states.data()};
    const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .stageCount = 2,
                                            .pStages = stages.data(),
                                            .pVertexInputState = &input,
                                            .pInputAssemblyState = &assembly,
                                            .pViewportState = &viewport,
                                            .pRasterizationState = &raster,
                                            .pMultisampleState = &samples,
                                            .pDepthStencilState = &depth,
                                            .pColorBlendState = &blend,
                                            .pDynamicState = &dynamic,
                                            .layout = layout.handle(),
                                            .renderPass = pass_};
    VkPipeline raw = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(device_, VK_NULL_HANDLE, 1, &info, nullptr, &raw), "compile the rasteriser");
    pipeline = {raw, [this](VkPipeline made) { vkDestroyPipeline(device_, made, nullptr); }};
    return raw;
}

void Rasteriser::run(Commands& commands, const std::string& name, Texture& target, const Drawing& drawing) {
    Target& state = targets_.try_emplace(&target, Target{Texture(device_)}).first->second;
    std::vector<std::byte> settings;
    append(settings, bytes_of(drawing.specialisation));
    append(settings, std::as_bytes(drawing.draws));
    for (const Viewport& viewport : drawing.viewports) append(settings, viewport.constants);
    if (!state.memo.needs_run(device_, drawing.bindings + Bindings{writes(0, target)}, settings)) return;

    state.framebuffer = {};
    state.depth.resize(commands, target.size(), VK_FORMAT_D32_SFLOAT, Texture::Use::target);
    const VkExtent2D extent{static_cast<std::uint32_t>(target.size()[0]), static_cast<std::uint32_t>(target.size()[1])};
    const std::array views = {target.descriptor().imageView, state.depth.descriptor().imageView};
    const VkFramebufferCreateInfo framebuffer{
        VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_, 2, views.data(), extent.width, extent.height, 1};
    state.framebuffer = create(device_, vkCreateFramebuffer, vkDestroyFramebuffer, framebuffer, "a framebuffer");

    const Layout& layout = layout_ ? *layout_
                                   : layout_.emplace(device_, drawing.bindings,
                                                     VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT, name);
    VkPipeline compiled = pipeline(layout, drawing);
    commands.timed(name,
                   [&](VkCommandBuffer buffer) {
                       const std::array<VkClearValue, 2> zeros{};
                       const VkRenderPassBeginInfo begin{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                                         nullptr,
                                                         pass_,
                                                         state.framebuffer,
                                                         {{}, extent},
                                                         2,
                                                         zeros.data()};
                       vkCmdBeginRenderPass(buffer, &begin, VK_SUBPASS_CONTENTS_INLINE);
                       vkCmdBindPipeline(buffer, VK_PIPELINE_BIND_POINT_GRAPHICS, compiled);
                       layout.bind(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, drawing.bindings);
                       for (const Viewport& viewport : drawing.viewports) {
                           const VkRect2D& area = viewport.area;
                           const VkViewport whole{static_cast<float>(area.offset.x),
                                                  static_cast<float>(area.offset.y),
                                                  static_cast<float>(area.extent.width),
                                                  static_cast<float>(area.extent.height),
                                                  0,
                                                  1};
                           vkCmdSetViewport(buffer, 0, 1, &whole);
                           vkCmdSetScissor(buffer, 0, 1, &area);
                           layout.push(buffer, viewport.constants);
                           for (const Draw& draw : drawing.draws)
                               vkCmdDraw(buffer, draw.vertex_count, draw.instance_count, draw.first_vertex,
                                         draw.first_instance);
                       }
                       vkCmdEndRenderPass(buffer);
                   },
                   {.share = 1});
}

}  // namespace airlight::gpu
