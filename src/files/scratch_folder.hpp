#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "airlight/error.hpp"

namespace airlight {

/// An empty temporary folder that lasts as long as this does.
class ScratchFolder {
public:
    ScratchFolder() {
        std::string name = std::filesystem::temp_directory_path() / "airlight-XXXXXX";
        if (mkdtemp(name.data()) == nullptr) throw Error("cannot make a temporary folder like " + name);
        path_ = name;
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

}  // namespace airlight
