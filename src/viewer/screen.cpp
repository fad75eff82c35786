#include "viewer/screen.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "viewer/controls.hpp"
#include "viewer/navigation.hpp"
#include "viewer/readout.hpp"

namespace airlight::viewer {
namespace {

constexpr std::array view_names = {"Real-time", "Reference", "Wipe", "Error", "Noise", "Tables"};

void begin_pane(const char* name, float left, float width) {
    ImGui::SetNextWindowPos({left, 0});
    ImGui::SetNextWindowSize({width, ImGui::GetIO().DisplaySize.y});
    ImGui::Begin(name, nullptr, ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
}

void wrapped(const std::string& text) { ImGui::TextWrapped("%s", text.c_str()); }

void draw_rows(const char* name, const std::vector<std::vector<std::string>>& rows) {
    if (rows.empty() || !ImGui::BeginTable(name, static_cast<int>(rows.front().size()))) return;
    for (const auto& row : rows) {
        for (const std::string& cell : row) {
            ImGui::TableNextColumn();
            ImGui::TextUnformatted(cell.c_str());
        }
    }
    ImGui::EndTable();
}

}  // namespace

Screen::Screen(Session& session, const std::string& save_name) : session_(session) {
    save_name.copy(save_name_.data(), save_name_.size() - 1);
}

void Screen::show(const Painting& painting) {
    for (std::size_t i = 0; i < textures_.size(); ++i) textures_[i].set(painting.pictures[i]);
    image_rows_ = painting.image_rows;
    caption_ = painting.caption;
}

std::string Screen::status() const {
    std::string text = session_.is_current(session_.reference)
                           ? fmt::format("{:.0f} samples", header_number(*session_.reference.image, "samples", 0))
                           : "tracing";
    if (!session_.is_current(session_.realtime)) text += ", drawing";
    for (const std::string& message : session_.messages()) text += ". " + message;
    return text;
}

void Screen::draw() {
    const float panel = 25 * ImGui::GetFontSize();
    begin_pane("controls", 0, panel);
    draw_panel();
    ImGui::End();

    begin_pane("picture", panel, ImGui::GetIO().DisplaySize.x - panel);
    draw_view_choice();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    draw_picture({room.x, room.y - 9 * ImGui::GetTextLineHeightWithSpacing()});
    wrapped(caption_);
    ImGui::PushStyleColor(ImGuiCol_Text, {1, 0.75F, 0.3F, 1});
    for (const std::string& message : session_.messages()) wrapped(message);
    ImGui::PopStyleColor();
    if (pointed_) {
        draw_rows("readout", readout(session_, pointed_->x, pointed_->y));
    } else {
        wrapped(
            "Drag with the left button to move the sun or the wipe, and with the right to turn. W, A, S and D fly, E "
            "and Q "
            "climb and sink, and Shift hurries. 1 to 6 choose the view. Ctrl+S saves, and Ctrl+Q leaves.");
    }
    ImGui::End();
    if (!ImGui::GetIO().WantTextInput) follow_keyboard();
}

void Screen::draw_panel() {
    if (ImGui::Button("Save as")) session_.save(save_name_.data());
    ImGui::SameLine();
    ImGui::InputText("##name", save_name_.data(), save_name_.size());
    ImGui::PushItemWidth(11 * ImGui::GetFontSize());
    ImGui::SliderFloat("exposure, in stops", &session_.stops, -10, 10, "%+.1f");
    ImGui::SliderFloat("scale of error and noise", &session_.scale_percent, 0.1F, 100, "%.1f%%",
                       ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
    ImGui::Separator();
    if (const Edits edits = draw_controls(*session_.document.scene()); !edits.empty()) session_.document.edit(edits);
    ImGui::PopItemWidth();
    ImGui::Separator();
    std::vector<std::vector<std::string>> rows = {{"pass", "ms, when it last ran"}};
    for (const PassTime& pass : session_.realtime.passes)
        rows.push_back({pass.name, fmt::format("{:.2f}", pass.milliseconds)});
    draw_rows("passes", rows);
}

void Screen::draw_view_choice() {
    for (std::size_t i = 0; i < view_names.size(); ++i) {
        if (ImGui::RadioButton(view_names[i], session_.view == static_cast<ViewKind>(i)))
            session_.view = static_cast<ViewKind>(i);
        ImGui::SameLine();
    }
    ImGui::SetNextItemWidth(12 * ImGui::GetFontSize());
    if (session_.view != ViewKind::table) {
        ImGui::TextDisabled("Reference: %s", status().substr(0, status().find_first_of(",.")).c_str());
    } else if (ImGui::BeginCombo("##table", session_.table.c_str())) {
        for (const auto& [name, image] : session_.realtime.tables) {
            if (ImGui::Selectable(name.c_str(), name == session_.table)) session_.table = name;
        }
        ImGui::EndCombo();
    }
}

void Screen::draw_picture(ImVec2 room) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    room = {std::max(room.x, 1.0F), std::max(room.y, 1.0F)};
    ImGui::InvisibleButton("picture", room, ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight);
    pointed_.reset();
    // Until there is a picture, the camera's frame still takes the pointer.
    const auto [columns, rows] = session_.document.scene()->camera.resolution;
    const bool empty = textures_[0].size.x == 0;
    const ImVec2 texels = empty ? ImVec2(static_cast<float>(columns), static_cast<float>(rows)) : textures_[0].size;
    const float zoom = std::min(room.x / texels.x, room.y / texels.y);
    const ImVec2 size{zoom * texels.x, std::max(zoom * texels.y, std::min(room.y, 24.0F))};
    const ImVec2 end{corner.x + size.x, corner.y + size.y};

    ImDrawList& list = *ImGui::GetWindowDrawList();
    if (!empty) list.AddImage(textures_[0].id(), corner, end);
    const ImVec2 split{corner.x + wipe_ * size.x, corner.y};
    if (textures_[1].size.x > 0) list.AddImage(textures_[1].id(), split, end, {wipe_, 0});
    if (session_.view == ViewKind::wipe) list.AddLine(split, {split.x, end.y}, IM_COL32_WHITE, 2);

    const ImVec2 mouse = ImGui::GetMousePos();
    const float image_height = empty ? size.y : size.y * static_cast<float>(image_rows_) / texels.y;
    follow_pointer({(mouse.x - corner.x) / size.x, (mouse.y - corner.y) / image_height}, size.x);
}

void Screen::follow_pointer(ImVec2 place, float width) {
    const bool inside = place.x >= 0 && place.x < 1 && place.y >= 0 && place.y < 1;
    if (ImGui::IsItemHovered() && inside) pointed_ = place;
    const bool on_wipe = session_.view == ViewKind::wipe && std::abs(place.x - wipe_) * width < 10;
    if (on_wipe && pointed_) ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
    if (ImGui::IsItemActivated()) wiping_ = on_wipe;

    const ImVec2 moved = ImGui::GetIO().MouseDelta;
    if (!ImGui::IsItemActive() || session_.view == ViewKind::table || (moved.x == 0 && moved.y == 0)) return;
    const Scene& scene = *session_.document.scene();
    const auto [columns, rows] = scene.camera.resolution;
    if (ImGui::IsMouseDown(ImGuiMouseButton_Right)) {
        session_.document.edit(camera_turned(scene, 1.0 * moved.x * columns / width, 1.0 * moved.y * columns / width));
    } else if (wiping_) {
        wipe_ = std::clamp(place.x, 0.0F, 1.0F);
    } else {
        session_.document.edit(sun_dragged_to(scene, 1.0 * place.x * columns, 1.0 * place.y * rows));
    }
}

void Screen::follow_keyboard() {
    const ImGuiIO& io = ImGui::GetIO();
    if (io.KeyCtrl) {
        if (ImGui::IsKeyPressed(key_of('S'), false)) session_.save(save_name_.data());
        return;
    }
    for (int i = 0; i < static_cast<int>(view_names.size()); ++i) {
        if (ImGui::IsKeyPressed(key_of('1' + i))) session_.view = static_cast<ViewKind>(i);
    }
    const auto axis = [](int forward, int back) {
        return (ImGui::IsKeyDown(key_of(forward)) ? 1.0 : 0.0) - (ImGui::IsKeyDown(key_of(back)) ? 1 : 0);
    };
    const Vec3 push{axis('D', 'A'), axis('W', 'S'), axis('E', 'Q')};
    if (length(push) > 0)
        session_.document.edit(
            camera_flown(*session_.document.scene(), std::min(io.DeltaTime, 0.15F) * (io.KeyShift ? 4.0 : 1.0) * push));
}

}  // namespace airlight::viewer
