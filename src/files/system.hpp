#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

/// All that differs from one operating system to another. system_posix.cpp and system_windows.cpp each hold the whole.
/// Text is UTF-8 everywhere.
namespace airlight {

/// Makes the standard streams and the process's limits behave alike on every system, sends signals to `note_signal`,
/// and returns the arguments.
std::vector<std::string> start_program(int argc, char** argv);

/// Returns the only stream that still leads to standard output. Whatever a library prints there from now on goes to
/// standard error, where it cannot spoil the results.
std::FILE* reserve_standard_output();

/// Whether standard error is a terminal that can rewrite its last line.
bool errors_go_to_terminal();

enum class Access { read, write };
std::error_code access_fault(const std::filesystem::path& file, Access access);

/// Opens a file that must not exist yet, for writing bytes. If that fails it returns null, and sets errno.
std::FILE* create_new_file(const std::filesystem::path& file);

/// Returns once the bytes are on the disk. If that fails it returns false, and sets errno.
bool flush_to_disk(std::FILE* file);

/// Renames a file onto another that may exist.
std::error_code replace_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// What tells one state of a file from another, without reading it.
struct FileStamp {
    std::uint64_t identity = 0;
    std::uint64_t size = 0;
    std::int64_t written_s = 0;
    std::int64_t changed_s = 0;  ///< Since 1970. No program can set it back

    friend bool operator==(const FileStamp&, const FileStamp&) = default;
};
/// There is none unless it is an ordinary file.
std::optional<FileStamp> stamp_of(const std::filesystem::path& file);

/// The bytes of memory that this process may have: the machine's, or less under a limit or in a container.
std::uint64_t usable_memory();

/// Where programs keep what they can compute again. It is empty if there is no such place.
std::filesystem::path user_cache_folder();

/// The folder of the program or the shared library that holds this code.
std::filesystem::path own_folder();

/// Runs a program from the PATH with no shell, sends all its output to a file, and returns its exit status.
/// Throws a std::system_error if it cannot be started.
int run_and_wait(std::vector<std::string> arguments, const std::filesystem::path& output);

/// A function of Vulkan's loader, or null if that is not installed.
void* vulkan_loader_function(const char* name);

/// How to get a Vulkan driver here, as a sentence.
const char* advice_on_vulkan();

}  // namespace airlight
