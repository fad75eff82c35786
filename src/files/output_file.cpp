#include "files/output_file.hpp"

#include <cerrno>
#include <mutex>
#include <random>
#include <set>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/signals.hpp"
#include "files/system.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

std::mutex protected_guard;
std::multiset<fs::path> protected_files;

bool is_protected(const fs::path& file) {
    const std::scoped_lock lock(protected_guard);
    return protected_files.contains(file);
}

/// A hidden file in the target's folder, which is removed unless it takes the target's place.
class Draft {
public:
    explicit Draft(const fs::path& file) : name_(file.string()) {
        std::error_code code;
        target_ =
            fs::weakly_canonical(fs::absolute(file), code);  // so that a link is written through, and not replaced
        if (code) fail(code.message());
        if (is_protected(target_)) fail("it is one of the inputs, which would be lost");
        const fs::file_status earlier = fs::status(target_, code);
        if (fs::is_directory(earlier)) fail("it is a folder");
        if (fs::exists(earlier) && !fs::is_regular_file(earlier)) fail("it is not a regular file");
        if (const std::error_code fault = access_fault(target_, Access::write); fault && fs::exists(earlier))
            fail(fault.message());

        path_ = target_.parent_path() / fmt::format(".airlight-{:08x}.part", std::random_device()());
        stream_ = create_new_file(path_);
        if (stream_ == nullptr && errno == ENOENT) fail("its folder does not exist, or takes no new files");
        if (stream_ == nullptr) fail_with_errno();
        if (fs::exists(earlier)) fs::permissions(path_, earlier.permissions(), code);
    }
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() {
        if (stream_ != nullptr) std::fclose(stream_);
        std::error_code ignored;
        fs::remove(path_, ignored);
    }

    void append(std::string_view bytes) const {
        if (bytes.empty()) return;
        if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size() || std::fflush(stream_) != 0)
            fail_with_errno();
    }

    void flush() const {
        if (!flush_to_disk(stream_)) fail_with_errno();
    }

    /// Windows renames no file that is open.
    void commit() {
        flush();
        if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail_with_errno();
        if (const std::error_code fault = replace_file(path_, target_)) fail(fault.message());
    }

private:
    [[noreturn]] void fail(std::string_view why) const { throw Error(fmt::format("cannot write {}: {}", name_, why)); }
    [[noreturn]] void fail_with_errno() const { fail(std::generic_category().message(errno)); }

    SignalHold hold_;  ///< Or the hidden file would be left behind
    std::string name_;
    fs::path target_;
    fs::path path_;
    std::FILE* stream_ = nullptr;
};

}  // namespace

ProtectedInputs::ProtectedInputs(const std::vector<fs::path>& files) {
    for (const fs::path& file : files) {
        std::error_code missing;
        if (fs::path place = fs::canonical(file, missing); !missing) files_.push_back(std::move(place));
    }
    const std::scoped_lock lock(protected_guard);
    protected_files.insert(files_.begin(), files_.end());
}

ProtectedInputs::~ProtectedInputs() {
    const std::scoped_lock lock(protected_guard);
    for (const fs::path& file : files_) protected_files.erase(protected_files.find(file));
}

void check_writable(const fs::path& file) { Draft(file).append("A full disk shows only when something is written."); }

void make_folder(const fs::path& folder) {
    std::error_code failure;
    if (!folder.empty()) fs::create_directories(folder, failure);
    if (failure) throw Error(fmt::format("cannot make the folder {}: {}", folder.string(), failure.message()));
}

void write_whole(const fs::path& file, std::string_view bytes) { write_parts(file, {&bytes, 1}); }

void write_parts(const fs::path& file, std::span<const std::string_view> parts,
                 const std::function<std::string()>& ending) {
    Draft draft(file);
    for (const std::string_view part : parts) draft.append(part);
    if (ending) {
        draft.flush();
        draft.append(ending());
    }
    draft.commit();
}

}  // namespace airlight
