#pragma once

#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "files/scratch_folder.hpp"

namespace airlight::test {

/// An empty folder to write files in and read them from.
class Folder {
public:
    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

    std::filesystem::path write(const std::string& name, const std::string& bytes) const {
        std::ofstream(path_ / name, std::ios::binary) << bytes;
        return path_ / name;
    }
    std::string read(const std::string& name) const {
        std::ifstream file(path_ / name, std::ios::binary);
        return {std::istreambuf_iterator<char>(file), {}};
    }

private:
    ScratchFolder scratch_;
    std::filesystem::path path_ = scratch_.path();
};

}  // namespace airlight::test
