#pragma once

#include "airlight/validate.hpp"

namespace airlight {

/// A scene of the suite, at the size at which it is judged, and where its files are or would be.
struct Case {
    std::string name;  ///< Unique in the run
    Scene scene;
    std::filesystem::path reference;
    std::filesystem::path known_error;
    std::filesystem::path capture;  ///< Empty unless captures are judged
    int shrink = 1;                 ///< What the size in the scene's file was divided by

    std::vector<std::filesystem::path> inputs;  ///< The scene's file, and those that it names
    std::vector<Scene> qualities;    ///< With the standard sky and with `high`, if the two are to be compared
    std::vector<std::string> swept;  ///< Its place in the sweep

    bool shares_reference() const { return !scene.validate.reference.empty(); }
};

/// Throws an Error for any scene that cannot be read or rendered, and for any missing capture.
std::vector<Case> load_cases(const std::vector<std::filesystem::path>& inputs, const ValidateOptions& options);

}  // namespace airlight
