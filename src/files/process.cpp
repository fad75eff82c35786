#include "files/process.hpp"

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/scratch_folder.hpp"
#include "files/system.hpp"
#include "files/text_file.hpp"

namespace airlight {

ProcessResult run_process(std::vector<std::string> arguments) {
    const ScratchFolder scratch;
    const std::filesystem::path log = scratch.path() / "output";
    const std::string program = arguments.at(0);
    try {
        return {run_and_wait(std::move(arguments), log), read_bytes(log)};
    } catch (const std::system_error& fault) {
        throw Error(fmt::format("cannot run {}: {}. Is it installed?", program, fault.code().message()));
    }
}

}  // namespace airlight
