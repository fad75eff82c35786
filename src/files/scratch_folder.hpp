#pragma once

#include <filesystem>
#include <random>
#include <string>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {

/// An empty temporary folder that lasts as long as this does.
class ScratchFolder {
public:
    ScratchFolder() {
        namespace fs = std::filesystem;
        std::random_device random;
        path_ = fs::temp_directory_path() / fmt::format("airlight-{:08x}{:08x}", random(), random());
        std::error_code fault;
        if (!fs::create_directory(path_, fault)) throw Error("cannot make the temporary folder " + path_.string());
        fs::permissions(path_, fs::perms::owner_all, fault);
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
