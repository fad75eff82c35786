#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "airlight/scene.hpp"

/// The code that airlight puts before and after a user's shader.
namespace airlight {

/// The uniforms that the prelude declares. Vectors are in the scene's axes, and rows run from the bottom.
struct UserUniforms {
    using Float3 = std::array<float, 3>;

    Float3 position{};
    std::int32_t projection = 0;
    Float3 forward{};
    float half_width = 0;
    Float3 right{};
    float half_height = 0;
    Float3 up{};
    float slice = 0;  ///< The third coordinate in a 3D table
    Float3 sun{};
    std::int32_t two = 2;           ///< A count that the compiler cannot know
    std::array<float, 2> size{};    ///< Of the whole image or table, in samples
    std::array<float, 2> corner{};  ///< Of the part that is being drawn

    // Shadertoy's.
    Float3 resolution{};
    float time = 0;
    float time_delta = 0;
    float frame_rate = 0;
    std::int32_t frame = 0;
    float sample_rate = 44100;
    std::array<float, 4> mouse{};
    std::array<float, 4> date{};
    std::array<std::array<float, 4>, 4> channel_resolution{};
    std::array<std::array<float, 4>, 4> channel_time{};
};

/// For one pixel, of all the loops that `with_loop_guards` has changed.
inline constexpr int most_guarded_turns = 1'000'000;

/// The alpha of a texel whose loops were cut short: after those turns, or by lavapipe after 65,535 of any kind.
inline constexpr float cut_short_mark = -0x1p100F;

/// Which of the user's functions is called.
enum class Entry { sky, table, main_image };

struct PreludeOptions {
    std::size_t first_channel = 0;  ///< Of the three that the scene's parameters are given in
    bool hlsl = false;
    bool shadertoy = false;
    const ShaderPass* pass = nullptr;  ///< None for the sky
};

/// The place in the list of passes of each of Shadertoy's channels, or −1.
std::array<int, 4> passes_of_channels(const UserShader& shader, const ShaderPass* pass);

/// A whole fragment shader, which includes the user's code as "airlight:common" and "airlight:file".
std::string wrapped_shader(const Scene& scene, const PreludeOptions& options, Entry entry);

}  // namespace airlight
