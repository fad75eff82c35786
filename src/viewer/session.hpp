#pragma once

#include <set>

#include "viewer/document.hpp"
#include "viewer/painter.hpp"
#include "viewer/viewer.hpp"

namespace airlight::viewer {

/// All that the viewer knows, apart from its window. Only the window's thread touches it.
class Session {
public:
    explicit Session(const Options& options);

    /// Reads files that have changed, gives the workers anything new, and takes their results. It never waits.
    /// Returns a new painting, if there is one.
    std::optional<Painting> update();

    /// NAME.toml, and each image that is of that scene as NAME-realtime and NAME-reference, in EXR and PNG.
    void save(const std::string& wanted_name);

    bool is_current(const Rendered& rendered) const { return rendered.revision == job_.revision; }
    bool comparable() const { return realtime.image && reference.image && realtime.revision == reference.revision; }
    /// Whether both renderers have answered, and the painting is of that.
    bool settled() const { return settled_; }
    std::vector<std::string> messages() const;

    /// Whether every worker has ended by then.
    bool stop_within(std::chrono::milliseconds patience);

    Document document;
    Rendered realtime;
    Rendered reference;
    ViewKind view = ViewKind::wipe;
    std::string table;
    float stops = 0;
    float scale_percent = 20;

private:
    std::string free_name(const std::string& wanted);
    bool sky_shader_changed();
    void request_renders();

    FileWatch scene_watch_;
    FileWatch shader_watch_;
    std::map<std::filesystem::path, FileWatch> sky_watches_;
    std::chrono::steady_clock::time_point next_look_;
    Job job_;
    Sitting sitting_;
    std::array<bool, 2> answered_{};  ///< Whether each renderer has
    bool settled_ = false;
    std::string saved_;
    std::set<std::string> saved_names_;
    Renderer gpu_;
    Renderer tracer_{reference_work};
    Painter painter_{paint};
};

}  // namespace airlight::viewer
