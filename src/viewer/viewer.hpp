#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "airlight/realtime.hpp"

namespace airlight::viewer {

struct Options {
    std::filesystem::path file;
    std::vector<std::string> overrides;
    DeviceOptions device;
    std::filesystem::path output;
    std::optional<std::uint64_t> frames;
    std::filesystem::path screenshot;
};

/// Until the window is closed. If a renderer is then in work that cannot be broken off, this ends the process.
void run(const Options& options);

}  // namespace airlight::viewer
