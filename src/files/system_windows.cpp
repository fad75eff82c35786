#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cwchar>
#include <utility>

#include "files/encodings.hpp"
#include "files/signals.hpp"
#include "files/system.hpp"

namespace airlight {
namespace {

/// A console that closes is numbered as SIGHUP is elsewhere. Windows ends the program when that handler returns.
BOOL WINAPI on_console_event(DWORD event) {
    const bool is_key = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
    note_signal(is_key ? SIGINT : 1, static_cast<long long>(GetTickCount64()));
    if (!is_key) Sleep(INFINITE);
    return TRUE;
}

std::error_code last_fault() { return {static_cast<int>(GetLastError()), std::system_category()}; }

std::string to_narrow(const wchar_t* text) {
    std::string narrow(WideCharToMultiByte(CP_UTF8, 0, text, -1, nullptr, 0, nullptr, nullptr), 0);
    WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow.data(), static_cast<int>(narrow.size()), nullptr, nullptr);
    return narrow.c_str();
}

/// By the rules with which a C program splits its command line again.
std::wstring quoted(const std::string& argument) {
    std::wstring result = L"\"";
    std::size_t backslashes = 0;
    for (const wchar_t c : std::filesystem::path(std::u8string(argument.begin(), argument.end())).native()) {
        if (c == L'"') result.append(backslashes + 1, L'\\');
        backslashes = c == L'\\' ? backslashes + 1 : 0;
        result += c;
    }
    return result.append(backslashes, L'\\') + L'"';
}

}  // namespace

/// The console's code page outlives the program, so it is put back.
std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
    static const UINT earlier_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    std::atexit([] { SetConsoleOutputCP(earlier_page); });
    for (std::FILE* stream : {stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
    SetConsoleCtrlHandler(on_console_event, TRUE);
    int count = 0;
    wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    for (int i = 1; i < count; ++i) arguments.push_back(to_narrow(wide[i]));
    LocalFree(wide);
    return arguments;
}

bool errors_go_to_terminal() {
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) != 0 &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

std::FILE* reserve_standard_output() {
    const int descriptor = _dup(_fileno(stdout));
    std::FILE* reserved = descriptor < 0 ? nullptr : _fdopen(descriptor, "wb");
    return reserved != nullptr && _dup2(_fileno(stderr), _fileno(stdout)) == 0 ? reserved : stdout;
}

std::error_code access_fault(const std::filesystem::path& file, Access access) {
    if (_waccess(file.c_str(), access == Access::read ? 4 : 2) == 0) return {};
    return {errno, std::generic_category()};
}

std::FILE* create_new_file(const std::filesystem::path& file) {
    const int descriptor =
        _wopen(file.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
    return descriptor < 0 ? nullptr : _fdopen(descriptor, "wb");
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && _commit(_fileno(file)) == 0; }

/// A virus scanner or a viewer may hold either file for a moment, and until then Windows will not rename it.
std::error_code replace_file(const std::filesystem::path& from, const std::filesystem::path& to) {
    for (int tries = 40;; --tries) {
        if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0) return {};
        const std::error_code fault = last_fault();
        if (tries == 0 || (fault.value() != ERROR_SHARING_VIOLATION && fault.value() != ERROR_ACCESS_DENIED))
            return fault;
        Sleep(50);
    }
}

std::optional<FileStamp> stamp_of(const std::filesystem::path& file) {
    HANDLE handle =
        CreateFileW(file.c_str(), FILE_READ_ATTRIBUTES, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                    OPEN_EXISTING, 0, nullptr);
    if (handle == INVALID_HANDLE_VALUE) return std::nullopt;
    BY_HANDLE_FILE_INFORMATION about{};
    FILE_BASIC_INFO times{};
    const bool known = GetFileInformationByHandle(handle, &about) != 0 &&
                       GetFileInformationByHandleEx(handle, FileBasicInfo, &times, sizeof(times)) != 0;
    CloseHandle(handle);
    if (!known) return std::nullopt;
    const auto seconds = [](LARGE_INTEGER ticks_since_1601) {
        return ticks_since_1601.QuadPart / 10'000'000 - 11'644'473'600;
    };
    return FileStamp{std::uint64_t{about.nFileIndexHigh} << 32U | about.nFileIndexLow,
                     std::uint64_t{about.nFileSizeHigh} << 32U | about.nFileSizeLow, seconds(times.LastWriteTime),
                     seconds(times.ChangeTime)};
}

std::uint64_t usable_memory() {
    MEMORYSTATUSEX status{sizeof(status)};
    return GlobalMemoryStatusEx(&status) != 0 ? status.ullTotalPhys : UINT64_MAX;
}

std::filesystem::path user_cache_folder() {
    const wchar_t* folder = _wgetenv(L"LOCALAPPDATA");
    return folder != nullptr ? folder : L"";
}

std::filesystem::path own_folder() {
    HMODULE holder = nullptr;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       reinterpret_cast<const wchar_t*>(&on_console_event), &holder);
    std::wstring name(32768, 0);
    name.resize(GetModuleFileNameW(holder, name.data(), static_cast<DWORD>(name.size())));
    return std::filesystem::path(name).parent_path();
}

int run_and_wait(std::vector<std::string> arguments, const std::filesystem::path& output) {
    std::wstring line;
    for (const std::string& argument : arguments) line += quoted(argument) + L' ';
    SECURITY_ATTRIBUTES inherited{sizeof(inherited), nullptr, TRUE};
    STARTUPINFOW start{sizeof(start)};
    start.dwFlags = STARTF_USESTDHANDLES;
    start.hStdOutput = start.hStdError =
        CreateFileW(output.c_str(), GENERIC_WRITE, FILE_SHARE_READ, &inherited, CREATE_ALWAYS, 0, nullptr);
    PROCESS_INFORMATION child{};
    const bool started =
        CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &start, &child) != 0;
    const std::error_code fault = last_fault();
    CloseHandle(start.hStdOutput);
    if (!started) throw std::system_error(fault);
    WaitForSingleObject(child.hProcess, INFINITE);
    DWORD status = 1;
    GetExitCodeProcess(child.hProcess, &status);
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    return static_cast<int>(status);
}

void* vulkan_loader_function(const char* name) {
    HMODULE library = LoadLibraryExW(L"vulkan-1.dll", nullptr, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    return library == nullptr ? nullptr : reinterpret_cast<void*>(GetProcAddress(library, name));
}

const char* advice_on_vulkan() {
    return "Install your GPU maker's latest driver, or Mesa's lavapipe to run it on the CPU";
}

}  // namespace airlight

#ifdef __MINGW32__
/// GCC 12's std::filesystem::path writes UTF-8, but reads narrow text by the C locale, which MinGW's runtime cannot
/// make UTF-8. So the linker sends its calls of mbrtowc here. A character beyond 16 bits takes two calls, of two bytes
/// each.
extern "C" std::size_t __wrap_mbrtowc(wchar_t* unit, const char* bytes, std::size_t count, std::mbstate_t* /*state*/) {
    thread_local wchar_t low_surrogate = 0;
    if (bytes == nullptr) return 0;
    std::string_view text(bytes, count);
    if (text.empty()) return static_cast<std::size_t>(-2);
    if (low_surrogate != 0) {
        *unit = std::exchange(low_surrogate, 0);
        return 2;
    }
    const char32_t code = airlight::take_character(text).value_or(0xFFFD);
    if (unit != nullptr) *unit = static_cast<wchar_t>(code < 0x10000 ? code : 0xD7C0 + (code >> 10U));
    if (code < 0x10000 || unit == nullptr) return code == 0 ? 0 : count - text.size();
    low_surrogate = static_cast<wchar_t>(0xDC00 + (code & 0x3FFU));
    return 2;
}
#endif

#endif
