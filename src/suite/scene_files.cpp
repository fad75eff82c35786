#include "suite/scene_files.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder) {
    std::error_code failure;
    std::vector<fs::path> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, failure)) {
        if (!entry.path().filename().string().starts_with('.')) files.push_back(entry.path());
    }
    if (failure) throw Error(fmt::format("cannot read {}: {}", folder.string(), failure.message()));
    std::sort(files.begin(), files.end());
    return files;
}

}  // namespace

std::vector<fs::path> scene_files(const fs::path& input) {
    std::error_code ignored;
    if (!fs::is_directory(input, ignored)) return {input};
    std::vector<fs::path> files = files_in(input);
    std::erase_if(files, [](const fs::path& file) { return lower_case(file.extension().string()) != ".toml"; });
    if (files.empty()) throw Error(fmt::format("{} holds no .toml scene", input.string()));
    return files;
}

fs::path find_capture(const fs::path& folder, const std::string& stem) {
    const std::vector<fs::path> files = files_in(folder);
    // The last two are looked for only to say why they will not do.
    for (const std::vector<std::string>& endings :
         {std::vector<std::string>{".exr", ".pfm", ".hdr"}, {"-realtime.exr"}, {".png"}, {".jpg"}}) {
        std::vector<fs::path> found;
        std::ranges::copy_if(files, std::back_inserter(found), [&](const fs::path& file) {
            const std::string name = lower_case(file.filename().string());
            return name.starts_with(lower_case(stem)) && std::ranges::count(endings, name.substr(stem.size())) > 0;
        });
        if (found.size() > 1)
            throw Error(fmt::format("both {} and {} are captures of {}. Remove one", found[0].string(),
                                    found[1].string(), stem));
        if (!found.empty()) return found[0];
    }
    throw Error(
        fmt::format("{0} holds no capture of {1}: it should be {1}.exr, {1}.hdr or {1}.pfm", folder.string(), stem));
}

}  // namespace airlight
