#pragma once

#include <chrono>
#include <deque>
#include <map>
#include <memory>

#include "realtime/user_shader/edge_runs.hpp"
#include "realtime/user_shader/user_program.hpp"

namespace airlight {

/// Draws `realtime.sky = "shader"`. It compiles a file again only when that, or a constant of the scene, has changed.
class UserSky {
public:
    explicit UserSky(gpu::Device& device) : device_(device) {}

    RealtimeImage render(const Scene& scene, const TableValues& replacements);
    RealtimeProbes probe(const Scene& scene);
    /// What each pass leaves, in the first three channels. Row 0 is at v = 0, and slices lie in a column.
    std::map<std::string, Image> tables(const Scene& scene);
    /// The passes that say what they hold.
    std::vector<DescribedTable> describe_tables(const Scene& scene);

private:
    using Texel = std::array<float, 4>;

    void compile(const Scene& scene, std::size_t first_channel);
    void aim(const Scene& scene, const View& view);
    /// Along each side of a pixel.
    int samples_of(const Scene& scene) const;
    void fill_tables(const Scene& scene, const TableValues& replacements = {});
    std::vector<Texel> draw_table(const ShaderPass& pass, std::array<int, 3> size);
    void draw_window(const View& view, const PixelWindow& window, int samples, Image& image);
    /// A rectangle of a canvas that has this size. Both count their rows from the bottom.
    std::vector<Texel> draw(const ShaderPass* pass, std::array<int, 2> size, const PixelWindow& part);
    FrameReport report(const Scene& scene, std::vector<std::string> warnings);

    gpu::Device& device_;
    gpu::Commands commands_{device_};
    gpu::Buffer uniform_buffer_{device_};
    gpu::Texture target_{device_};
    std::deque<gpu::Texture> tables_;
    std::map<std::string, std::unique_ptr<UserProgram>> programs_;  ///< By the pass's name. The sky's is empty
    UserShader shader_;
    UserUniforms uniforms_;
    std::size_t first_channel_ = 0;
    std::size_t not_finite_ = 0;  ///< Samples of the image
    std::chrono::steady_clock::time_point start_;
};

}  // namespace airlight
