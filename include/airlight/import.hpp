#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace airlight {

struct Imported {
    std::string scene;               ///< The text of a scene file, which has been checked
    std::vector<std::string> notes;  ///< Each property that was ignored, or that is not physical
};

/// From the text that Unreal's editor copies for selected actors. Messages begin with `name`.
Imported import_unreal(std::string_view text, const std::string& name = "the pasted text");

/// The same from a file, however it was saved.
Imported import_file(const std::filesystem::path& file);

}  // namespace airlight
