#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

/// Stored files name others from their own folder, so that they can be moved together, and tell nothing of the machine.
namespace airlight {

/// Absolute, and with no ".." unless that leads out of a linked folder.
std::filesystem::path whole_path(const std::filesystem::path& file);

/// The way from a folder to a file, with forward slashes. It is absolute only if there is none, as between two drives.
std::filesystem::path path_from(const std::filesystem::path& folder, const std::filesystem::path& file);

/// Does the same to paths in the midst of a message. It knows them by the folders that they start with.
class MessagePaths {
public:
    /// `files` are those that messages may name, or that lie near to those.
    MessagePaths(std::filesystem::path folder, const std::vector<std::filesystem::path>& files);

    std::string operator()(const std::string& message) const;

private:
    std::filesystem::path folder_;
    std::set<std::string, std::less<>> starts_;  ///< Each ends in a separator
};

}  // namespace airlight
