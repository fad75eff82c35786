#include "files/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

/// A hidden file in the target's folder, which is removed unless it takes the target's place.
class Draft {
public:
    explicit Draft(const fs::path& file) : name_(file.string()) {
        std::error_code code;
        target_ = fs::weakly_canonical(file, code);  // so that a link is written through, and not replaced
        if (code) fail(code.message());
        const fs::file_status earlier = fs::status(target_, code);
        if (fs::is_directory(earlier)) fail("it is a folder");
        if (fs::exists(earlier) && !fs::is_regular_file(earlier)) fail("it is not a regular file");
        if (fs::exists(earlier) && access(target_.c_str(), W_OK) != 0) fail_with_errno();

        path_ = target_.parent_path() / fmt::format(".airlight-{:08x}.part", std::random_device()());
        descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor_ < 0 && errno == ENOENT) fail("its folder does not exist, or takes no new files");
        if (descriptor_ < 0) fail_with_errno();
        if (fs::exists(earlier)) fs::permissions(path_, earlier.permissions(), code);
    }
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() {
        close(descriptor_);
        unlink(path_.c_str());
    }

    void append(std::string_view bytes) const {
        while (!bytes.empty()) {
            const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
            if (written < 0 && errno != EINTR) fail_with_errno();
            if (written > 0) bytes.remove_prefix(written);
        }
    }

    void commit() const {
        if (fsync(descriptor_) != 0 || rename(path_.c_str(), target_.c_str()) != 0) fail_with_errno();
    }

private:
    [[noreturn]] void fail(std::string_view why) const { throw Error(fmt::format("cannot write {}: {}", name_, why)); }
    [[noreturn]] void fail_with_errno() const { fail(std::generic_category().message(errno)); }

    std::string name_;
    fs::path target_;
    fs::path path_;
    int descriptor_ = -1;
};

}  // namespace

void check_writable(const fs::path& file) { Draft(file).append("A full disk shows only when something is written."); }

void make_folder(const fs::path& folder) {
    std::error_code failure;
    if (!folder.empty()) fs::create_directories(folder, failure);
    if (failure) throw Error(fmt::format("cannot make the folder {}: {}", folder.string(), failure.message()));
}

void write_whole(const fs::path& file, std::string_view bytes) { write_parts(file, {&bytes, 1}); }

void write_parts(const fs::path& file, std::span<const std::string_view> parts) {
    const Draft draft(file);
    for (const std::string_view part : parts) draft.append(part);
    draft.commit();
}

}  // namespace airlight
