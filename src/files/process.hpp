#pragma once

#include <string>
#include <vector>

namespace airlight {

struct ProcessResult {
    int status = 0;
    std::string output;  ///< Standard output and standard error together
};

/// Runs a program from the PATH, with no shell, and waits for it. Throws an Error if it is not installed.
ProcessResult run_process(std::vector<std::string> arguments);

}  // namespace airlight
