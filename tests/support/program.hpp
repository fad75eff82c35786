#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <string>

#include <fmt/format.h>

#include "support/folder.hpp"

namespace airlight::test {

struct Run {
    int status = 0;
    std::string out;
    std::string err;
};

/// Runs the program in a folder, through the shell. `before` goes ahead of its name.
inline Run run_airlight(const Folder& folder, const std::string& arguments, const std::string& before = "") {
    const std::string command =
        fmt::format("cd '{}' && {} '{}' {} >.out 2>.err", (folder / "").string(), before, AIRLIGHT_PROGRAM, arguments);
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder.read(".out"), folder.read(".err")};
}

}  // namespace airlight::test
