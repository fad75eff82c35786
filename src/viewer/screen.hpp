#pragma once

#include "viewer/session.hpp"
#include "viewer/window.hpp"

namespace airlight::viewer {

/// What is in the window: the controls on the left, and the picture on the right.
class Screen {
public:
    Screen(Session& session, const std::string& save_name);

    void show(const Painting& painting);
    void draw();

    /// A line on the state of things, for the window's title.
    std::string status() const;

private:
    void draw_panel();
    void draw_view_choice();
    void draw_picture(ImVec2 room);
    void follow_pointer(ImVec2 place, float width);
    void follow_keyboard();

    Session& session_;
    std::array<char, 4096> save_name_{};
    std::array<Texture, 2> textures_;
    int image_rows_ = 0;
    std::string caption_;
    float wipe_ = 0.5F;
    bool wiping_ = false;
    std::optional<ImVec2> pointed_;  ///< From 0 to 1 across the image
};

}  // namespace airlight::viewer
