#pragma once

#include <memory>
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
    std::vector<double> distant_sky_light;  ///< Mean radiance over the sphere at the camera, without the sun's disc
    FrameReport report;
};

struct RealtimeProbes {
    std::vector<std::string> channels;
    std::vector<ProbeValue> probes;
    FrameReport report;
};

struct DeviceOptions {
    std::string device;       ///< A number or part of a name. Empty picks a real GPU where there is one
    bool validation = false;  ///< Runs Vulkan's validation layers, and makes any message from them an Error
};

/// The look-up-table renderer. It keeps its tables from one call to the next.
class RealtimeRenderer {
public:
    explicit RealtimeRenderer(const DeviceOptions& options = {});
    ~RealtimeRenderer();

    const std::string& device_name() const;
    RealtimeImage render(const Scene& scene);
    RealtimeProbes probe(const Scene& scene);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace airlight
