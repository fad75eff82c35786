#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight::viewer {

/// Values as TOML, by keys as `--set` takes them.
using Edits = std::map<std::string, std::string>;

/// A scene file with the edits made in the window. It is always a valid scene: a mistake only sets `message`.
class Document {
public:
    /// Throws if the file is no good from the start.
    Document(std::filesystem::path file, std::vector<std::string> overrides);

    const std::shared_ptr<const Scene>& scene() const { return scene_; }

    void edit(const Edits& edits);

    /// Edits are kept, but for those of keys that the file has now changed.
    void reload();

    std::string message;

private:
    void read_file();
    void apply(const Edits& edits);

    std::filesystem::path file_;
    std::vector<std::string> command_line_;
    std::string text_;
    std::vector<std::string> overrides_;
    std::string resolved_;  ///< Before any edit
    Edits edits_;
    std::shared_ptr<const Scene> scene_;
};

/// Tells when a file, or any in a folder, has been written.
class FileWatch {
public:
    explicit FileWatch(std::filesystem::path path) : path_(std::move(path)), stamp_(stamp()) {}

    /// True once for each change, when the file has stayed the same since the last call, and so is written whole.
    bool changed();

private:
    std::string stamp() const;

    std::filesystem::path path_;
    std::string stamp_;
    bool settling_ = false;
};

}  // namespace airlight::viewer
