#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace airlight {

/// For as long as it lives, nothing below writes over these files, by whatever name or link.
class ProtectedInputs {
public:
    explicit ProtectedInputs(const std::vector<std::filesystem::path>& files);
    ProtectedInputs(const ProtectedInputs&) = delete;
    ProtectedInputs& operator=(const ProtectedInputs&) = delete;
    ~ProtectedInputs();

private:
    std::vector<std::filesystem::path> files_;
};

/// Throws an Error that says why, unless write_whole could write this file. It changes nothing, so call it before any
/// long work.
void check_writable(const std::filesystem::path& file);

/// Makes a folder and those above it, unless it exists.
void make_folder(const std::filesystem::path& folder);

/// Writes beside the file and then renames, so that a failure leaves any earlier file as it was.
void write_whole(const std::filesystem::path& file, std::string_view bytes);

/// `ending` gives the last bytes. It is called once the rest are on the disk, so it can be worked out meanwhile.
void write_parts(const std::filesystem::path& file, std::span<const std::string_view> parts,
                 const std::function<std::string()>& ending = {});

}  // namespace airlight
