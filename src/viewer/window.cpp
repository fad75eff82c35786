#include "viewer/window.hpp"

#include <bit>

#include <GLFW/glfw3.h>
#include <fmt/format.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl2.h>

#include "airlight/error.hpp"
#include "files/signals.hpp"
#include "files/system.hpp"
#include "image/drawing.hpp"

namespace airlight::viewer {
namespace {

[[noreturn]] void fail_to_open(const char* what) {
    const char* cause = nullptr;
    glfwGetError(&cause);
    const std::string message =
        fmt::format("{} ({}). `airlight validate` needs none", what, cause != nullptr ? cause : "no cause given");
    glfwTerminate();
    throw Error(message);
}

/// The keys' descriptions have Greek letters and signs that the built-in font lacks.
void load_font(float scale) {
    static constexpr std::array<ImWchar, 9> ranges = {0x20, 0x17F, 0x370, 0x4FF, 0x2010, 0x209F, 0x2190, 0x22FF, 0};
    ImFontConfig config;
    config.FontDataOwnedByAtlas = false;
    ImGui::GetIO().Fonts->AddFontFromMemoryTTF(const_cast<unsigned char*>(font_bytes().data()),
                                               static_cast<int>(font_bytes().size()), 15 * scale, &config,
                                               ranges.data());
}

}  // namespace

Window::Window() {
    if (glfwInit() == GLFW_FALSE) fail_to_open("there is no display for the viewer");
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    window_ = glfwCreateWindow(1280, 720, "airlight", nullptr, nullptr);
    if (window_ == nullptr) fail_to_open("the display cannot open a window with OpenGL");
    glfwMakeContextCurrent(window_);
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    float scale = 1;
    glfwGetWindowContentScale(window_, &scale, nullptr);
    load_font(scale);
    ImGui_ImplGlfw_InitForOpenGL(window_, true);
    ImGui_ImplOpenGL2_Init();
}

Window::~Window() {
    ImGui_ImplOpenGL2_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

bool Window::begin_frame() {
    glfwWaitEventsTimeout(1.0 / 30);
    ImGui_ImplOpenGL2_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    ImGui::NewFrame();
    return glfwWindowShouldClose(window_) == GLFW_FALSE && !interrupted();
}

void Window::end_frame(const std::string& title, Picture* copy) {
    if (title != title_) glfwSetWindowTitle(window_, (title_ = title).c_str());
    int width = 0;
    int height = 0;
    glfwGetFramebufferSize(window_, &width, &height);
    ImGui::Render();
    glViewport(0, 0, width, height);
    glClear(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL2_RenderDrawData(ImGui::GetDrawData());
    if (copy != nullptr) {
        *copy = {width, height, std::vector<std::uint8_t>(3UL * width * height)};
        glPixelStorei(GL_PACK_ALIGNMENT, 1);
        for (int y = 0; y < height; ++y)
            glReadPixels(0, height - 1 - y, width, 1, GL_RGB, GL_UNSIGNED_BYTE, &copy->rgb[3UL * width * y]);
    }
    glfwSwapBuffers(window_);
}

void Texture::set(const Picture& picture) {
    size = {static_cast<float>(picture.width), static_cast<float>(picture.height)};
    if (picture.rgb.empty()) return;
    if (name_ == 0) glGenTextures(1, &name_);
    glBindTexture(GL_TEXTURE_2D, name_);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, picture.width, picture.height, 0, GL_RGB, GL_UNSIGNED_BYTE,
                 picture.rgb.data());
}

ImTextureID Texture::id() const { return std::bit_cast<ImTextureID>(std::uintptr_t{name_}); }

}  // namespace airlight::viewer
