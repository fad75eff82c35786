#pragma once

#include <map>
#include <memory>

#include "airlight/realtime.hpp"
#include "viewer/worker.hpp"

/// The two renderers, each on a thread of its own.
namespace airlight::viewer {

using SharedImage = std::shared_ptr<const Image>;

struct Job {
    std::shared_ptr<const Scene> scene;
    int revision = 0;         ///< Results carry it, which tells whether two are of one scene
    int shader_revision = 0;  ///< The shaders are compiled again when it changes
    bool with_tables = false;
};

/// The image is empty if none could be made, and the message then says why.
struct Rendered {
    int revision = -1;
    SharedImage image;
    std::string message;
    std::vector<PassTime> passes;
    std::map<std::string, SharedImage> tables;
};

using Renderer = Worker<Job, Rendered>;

/// While edited shaders do not compile, it goes on with the last that did.
Renderer::Work realtime_work(const DeviceOptions& options);

/// Publishes a better image after each pass. It leaves a core to the window.
void reference_work(const Job& job, Renderer& worker);

}  // namespace airlight::viewer
