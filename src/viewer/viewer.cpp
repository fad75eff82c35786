#include "viewer/viewer.hpp"

#include <cstdlib>

#include <fmt/format.h>

#include "files/signals.hpp"
#include "viewer/screen.hpp"

namespace airlight::viewer {
namespace {

void show_until_closed(Session& session, const Options& options) {
    Window window;
    const SignalHold hold;  // until the screenshot is written
    Screen screen(session, options.output.string());
    Picture last;
    std::uint64_t frames = 0;
    for (bool open = true; open;) {
        open = window.begin_frame() && !(ImGui::GetIO().KeyCtrl && ImGui::IsKeyPressed(key_of('Q')));
        if (const std::optional<Painting> painting = session.update()) screen.show(*painting);
        screen.draw();
        if (session.settled() && ++frames == options.frames) open = false;
        window.end_frame(fmt::format("airlight: {}: {}", options.file.filename().string(), screen.status()),
                         open || options.screenshot.empty() ? nullptr : &last);
    }
    if (!options.screenshot.empty()) write_png(last, options.screenshot);
}

}  // namespace

void run(const Options& options) {
    Session session(options);
    show_until_closed(session, options);
    // A driver may take many seconds over a shader, and cannot be interrupted. No worker writes a file.
    if (!session.stop_within(std::chrono::milliseconds(300))) std::_Exit(status_after_signal());
}

}  // namespace airlight::viewer
