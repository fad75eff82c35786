#pragma once

#include <filesystem>
#include <string>

#include "airlight/image.hpp"

/// Where a render's files go when others are there already. A run that is cut short never leaves less than there was.
namespace airlight {

/// How far a render has got. One render always takes the same samples, so the run with more of them holds the other's.
struct Work {
    Work() = default;
    explicit Work(const Metadata& header);

    /// For a PNG, which holds no scene.
    Metadata header() const { return {{"render", render}, {"samples", samples}}; }

    std::string render;  ///< Its `render_tag`. It is empty for a file that holds anything else
    double samples = 0;
};

/// In an EXR or a PNG.
Work work_in_image(const std::filesystem::path& file);

/// Such as sky.partial-0a1b2c3d.exr for sky.exr. It is where a render that is not finished keeps out of another's way.
std::filesystem::path path_aside(const std::filesystem::path& file, const std::string& render);

/// The place for some work that is meant for `file`, or none if a file holds more of the same render. Other work is
/// replaced only by a run that has reached one of its limits. `work_in` looks into files of that kind.
std::filesystem::path place_for(const std::filesystem::path& file, const Work& work, bool reached_limit,
                                Work (*work_in)(const std::filesystem::path&));

/// Once some work is in its own place, removes what it had put aside.
void remove_aside(const std::filesystem::path& file, const Work& work, Work (*work_in)(const std::filesystem::path&));

}  // namespace airlight
