#pragma once

#include <map>
#include <optional>

#include "clouds/cloud_field.hpp"
#include "math/vec3.hpp"
#include "realtime/cloud_parameters.hpp"
#include "realtime/gpu/bindings.hpp"

namespace airlight {

/// What earlier frames of a sequence saw, under one sun and in three channels.
struct CloudHistory {
    explicit CloudHistory(gpu::Device& device) : images{gpu::Texture(device), gpu::Texture(device)} {}

    std::array<gpu::Texture, 2> images;  ///< Written in turn
    int frames = 0;
    std::string unmoving;  ///< All of the scene that may not change within a sequence
    shader::Camera camera;
    Vec3 position;
    Vec3 wind_shift;
    Vec3 sun;
};

/// All that a layer of cloud keeps on the GPU.
class CloudTextures {
public:
    explicit CloudTextures(gpu::Device& device) : device_(device) {}

    /// Makes the field and uploads it, unless that is done already.
    void load(gpu::Commands& commands, const Clouds& clouds);

    /// Makes room for the light under this many heights of the sun.
    void make_slices(gpu::Commands& commands, int count);

    const CloudField& field() const { return *field_; }

    /// Those of cloud_bindings.glsl. Without clouds, `flat` and `deep` fill the slots.
    gpu::Bindings bindings(bool in_use, gpu::Texture& flat, gpu::Texture& deep);

private:
    gpu::Device& device_;
    std::optional<CloudField> field_;
    std::string loaded_;

public:
    float greatest_mean = 0;  ///< Of any cell
    gpu::Buffer block{device_};
    gpu::Texture density{device_};
    gpu::Texture cells{device_};
    gpu::Texture sunlight{device_};
    gpu::Texture ambient{device_};
    gpu::Texture neighbours{device_};  ///< What the other layers do to its light
    gpu::Texture means{device_};
    gpu::Buffer solver_cells{device_};
    gpu::Memo light_memo;
    gpu::Texture rays{device_};
    gpu::Texture with_earlier_layers{device_};
    gpu::Buffer history_block{device_};
    std::map<std::pair<std::size_t, std::size_t>, CloudHistory> histories;  ///< By first channel and sun
};

}  // namespace airlight
