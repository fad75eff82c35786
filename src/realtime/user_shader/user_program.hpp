#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>

#include "realtime/gpu/raster.hpp"
#include "realtime/shader_compiler.hpp"
#include "realtime/user_shader/prelude.hpp"
#include "realtime/user_shader/spirv_module.hpp"

namespace airlight {

/// One of a user's functions, compiled: the sky, or a pass.
class UserProgram {
public:
    /// Throws an Error with the user's file and line if it does not compile. `pass` is null for the sky.
    UserProgram(gpu::Device& device, const Scene& scene, std::size_t first_channel, const ShaderPass* pass);

    /// False if the scene's constants or any of the files have changed since.
    bool is_current(const Scene& scene, std::size_t first_channel, const ShaderPass* pass) const;

    Entry entry() const { return entry_; }
    /// Whether any of its files has this word in it.
    bool mentions(std::string_view word) const;

    /// Those of `realtime.shader.uniforms` that it declares.
    const std::set<std::string>& uniforms_taken() const { return taken_; }

    /// Fills a target, which has been given its size.
    void draw(gpu::Commands& commands, const std::string& name, gpu::Texture& target, const gpu::Bindings& bindings);

private:
    std::string recipe(const Scene& scene, std::size_t first_channel, const ShaderPass* pass) const;
    ShaderSource load(const std::filesystem::path& file, const UserShader& shader);
    void check_inputs(const SpirvModule& module, const UserShader& shader) const;
    std::vector<std::uint32_t> contents_of(const SpirvModule::Block& block, const UniformValues& uniforms);

    std::filesystem::path file_;
    bool hlsl_;
    bool shadertoy_ = false;
    Entry entry_{};
    std::string recipe_;
    std::map<std::filesystem::path, std::string> texts_;  ///< Of every file that it read
    std::set<std::string> taken_;
    std::deque<gpu::Buffer> blocks_;
    gpu::Bindings block_bindings_;
    std::vector<std::uint32_t> code_;
    std::optional<gpu::Rasteriser> rasteriser_;
};

}  // namespace airlight
