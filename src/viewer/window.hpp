#pragma once

#include <string>

#include <imgui.h>

#include "airlight/image.hpp"

struct GLFWwindow;

namespace airlight::viewer {

/// The key of a capital letter or a digit. Before 1.87, Dear ImGui goes by GLFW's codes, which are ASCII's.
inline ImGuiKey key_of(int character) {
#if IMGUI_VERSION_NUM >= 18700
    return static_cast<ImGuiKey>(character >= 'A' ? ImGuiKey_A + (character - 'A') : ImGuiKey_0 + (character - '0'));
#else
    return character;
#endif
}

/// GLFW's window, with Dear ImGui in it.
class Window {
public:
    /// Throws an Error if there is no display.
    Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    /// Waits for an event, or for a thirtieth of a second. False once the user has asked to close it.
    bool begin_frame();
    /// With `copy`, that gets what the window shows.
    void end_frame(const std::string& title, Picture* copy = nullptr);

private:
    GLFWwindow* window_ = nullptr;
    std::string title_;
};

/// A picture that the window can draw.
class Texture {
public:
    void set(const Picture& picture);
    ImTextureID id() const;

    ImVec2 size;  ///< 0 while it is empty

private:
    unsigned name_ = 0;
};

}  // namespace airlight::viewer
