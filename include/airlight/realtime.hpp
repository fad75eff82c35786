#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

namespace airlight {

struct PassTime {
    std::string name;
    double milliseconds = 0;
};

/// What the GPU did for one call.
struct FrameReport {
    double seconds = 0;
    std::vector<PassTime> passes;  ///< Only those that ran: a pass whose inputs have not changed is skipped
    std::vector<std::string> warnings;
};

struct RealtimeImage {
    Image image;
    /// Mean radiance over the sphere at the camera, without the sun's disc. Empty for a user's shader.
    std::vector<double> distant_sky_light;
    FrameReport report;
};

struct RealtimeProbes {
    std::vector<std::string> channels;
    std::vector<ProbeValue> probes;
    FrameReport report;
};

struct DeviceOptions {
    std::string device;             ///< A number or part of a name. Empty picks a real GPU where there is one
    bool validation = false;        ///< Runs Vulkan's validation layers, and makes any message from them an Error
    std::filesystem::path shaders;  ///< A folder of edited shaders, to compile in place of airlight's own
};

/// Writes airlight's shaders into a folder. It overwrites none that differs.
void export_shaders(const std::filesystem::path& folder);

/// The ray that a texel stands for. The two tables of diffuse light use only its altitude and its sun.
struct TexelRay {
    double altitude_m = 0;
    double zenith_cosine = 0;
    double sun_zenith_cosine = 0;
    double sun_cosine = 0;  ///< Between the ray and the sun
    double reach_m = 0;     ///< 0 if it goes to the ground or to space
    bool grounded = false;
};

/// From its first five members, in their order. Throws an Error that names the table if they are of no ray.
TexelRay texel_ray(const Scene& scene, const std::string& table, const std::array<double, 5>& numbers);

/// A look-up table of airlight's, of a user's shader or of an engine: what it should hold, and where.
struct DescribedTable {
    std::string name;
    TableContent content{};
    bool per_sun = false;  ///< Its light is for each unit of the sun's irradiance
    std::array<int, 3> size{};
    std::vector<TexelRay> texels;  ///< With the first axis running fastest
};

struct TexelValue {
    std::array<double, 3> radiance{};  ///< Or whatever else the table holds
    std::array<double, 3> optical_depth{};
};

/// Values to put in the place of what the passes compute, by the table's name. A texel with none keeps its own.
using TableValues = std::map<std::string, std::vector<std::optional<TexelValue>>>;

/// Which translations of the shaders to write beside the tables. They need spirv-cross.
struct BakeOptions {
    bool hlsl = false;
    bool metal = false;
};

/// The look-up-table renderer. It keeps its tables from one call to the next.
class RealtimeRenderer {
public:
    explicit RealtimeRenderer(const DeviceOptions& options = {});
    ~RealtimeRenderer();

    const std::string& device_name() const;
    RealtimeImage render(const Scene& scene, const TableValues& replacements = {});
    /// The next frame of a sequence. Its clouds are jittered, and blended into those of the frames before. A call to
    /// `render`, or any change but to the camera's pose, the sun's angles and the clouds' time, begins a new one.
    RealtimeImage render_next(const Scene& scene);
    RealtimeProbes probe(const Scene& scene);

    /// Writes the scene's tables and its sky light into a folder, with a manifest. Returns the files' names.
    std::vector<std::string> bake(const Scene& scene, const std::filesystem::path& folder,
                                  const BakeOptions& options = {});

    /// Each table by name, for looking at: under the first sun, in the first three channels. The header gives its
    /// `unit` and its `mapping`.
    std::map<std::string, Image> tables(const Scene& scene);

    /// The tables that the scene's camera uses, in the order in which they are made. Of a user's shader, those that say
    /// what they hold.
    std::vector<DescribedTable> describe_tables(const Scene& scene);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace airlight
