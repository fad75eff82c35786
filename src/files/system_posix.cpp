#ifndef _WIN32

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <fstream>

#include "files/signals.hpp"
#include "files/system.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): only glibc declares it

namespace airlight {
namespace {

void on_signal(int number) {
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    note_signal(number, 1000LL * now.tv_sec + now.tv_nsec / 1'000'000);
}

std::error_code fault_unless(bool succeeded) {
    return succeeded ? std::error_code() : std::error_code(errno, std::generic_category());
}

}  // namespace

std::vector<std::string> start_program(int argc, char** argv) {
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on file sizes is then an error like a full disk
    // Farms' schedulers give notice with the last three.
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2}) {
        const bool was_ignored = std::signal(number, on_signal) == SIG_IGN;
        if (was_ignored && number == SIGHUP) std::signal(number, SIG_IGN);  // as nohup asks
    }
    return {argv + std::min(argc, 1), argv + argc};
}

std::FILE* reserve_standard_output() {
    std::FILE* reserved = fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1), "w");
    return reserved != nullptr && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0 ? reserved : stdout;
}

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

std::error_code access_fault(const std::filesystem::path& file, Access access) {
    return fault_unless(::access(file.c_str(), access == Access::read ? R_OK : W_OK) == 0);
}

std::FILE* create_new_file(const std::filesystem::path& file) {
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }

std::error_code replace_file(const std::filesystem::path& from, const std::filesystem::path& to) {
    return fault_unless(std::rename(from.c_str(), to.c_str()) == 0);
}

std::optional<FileStamp> stamp_of(const std::filesystem::path& file) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return FileStamp{status.st_ino, static_cast<std::uint64_t>(status.st_size), status.st_mtime, status.st_ctime};
}

std::uint64_t usable_memory() {
    std::uint64_t bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        if (rlimit limit{}; getrlimit(resource, &limit) == 0) bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
    }
    for (const char* file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
        if (std::uint64_t limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
    }
    return bytes;
}

std::filesystem::path user_cache_folder() {
    for (const auto& [variable, below] : {std::pair("XDG_CACHE_HOME", ""), {"HOME", ".cache"}}) {
        const char* folder = std::getenv(variable);
        if (folder != nullptr && *folder != 0) return std::filesystem::path(folder) / below;
    }
    return {};
}

std::filesystem::path own_folder() {
    Dl_info holder{};
    if (dladdr(reinterpret_cast<void*>(&on_signal), &holder) == 0 || holder.dli_fname == nullptr) return {};
    return std::filesystem::path(holder.dli_fname).parent_path();
}

int run_and_wait(std::vector<std::string> arguments, const std::filesystem::path& output) {
    std::vector<char*> pointers;
    for (std::string& argument : arguments) pointers.push_back(argument.data());
    pointers.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) throw std::system_error(failure, std::generic_category());
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void* vulkan_loader_function(const char* name) {
    for (const char* file : {"libvulkan.so.1", "libvulkan.1.dylib", "libMoltenVK.dylib"}) {
        if (void* library = dlopen(file, RTLD_NOW | RTLD_LOCAL)) return dlsym(library, name);
    }
    return nullptr;
}

const char* advice_on_vulkan() {
    return "Install your GPU's, or run it on the CPU with Mesa's: on Debian or Ubuntu, 'apt install "
           "mesa-vulkan-drivers'";
}

}  // namespace airlight

#endif
