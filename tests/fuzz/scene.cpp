#include "airlight/scene.hpp"

#include <stdexcept>

#include "fuzz/target.hpp"

/// A scene and, after any @, an override. What is read must be written as a scene that reads the same.
void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    const std::size_t at = bytes.find('@');
    std::vector<std::string> overrides;
    if (at != std::string::npos) overrides.push_back(bytes.substr(at + 1));
    const Scene scene = parse_scene(bytes.substr(0, at), overrides, folder / "scene.toml");
    try {
        if (to_toml(checked(scene)) != to_toml(scene)) throw Error("it reads back as another");
    } catch (const Error& error) {
        throw std::logic_error(error.what());
    }
}
