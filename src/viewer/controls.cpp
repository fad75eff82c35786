#include "viewer/controls.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <imgui.h>

#include <fmt/ranges.h>

#include "scene/schema/keys.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight::viewer {
namespace {

constexpr std::size_t most_items_shown = 200;

class Controls final : public Keys {
public:
    Edits edits;

    void number(Key key, double& value, double, Range range) override {
        if (drag(key, ImGuiDataType_Double, std::span(&value, 1), range)) put(key, toml_text(value));
    }
    void integer(Key key, int& value, int, Range range) override {
        if (!path_.empty() && drag(key, ImGuiDataType_S32, std::span(&value, 1), range)) put(key, toml_text(value));
    }
    void boolean(Key key, bool& value) override {
        if (ImGui::Checkbox(std::string(key.name).c_str(), &value)) put(key, value ? "true" : "false");
        describe(key, "");
    }
    void limit(Key key, std::optional<int>& value, Range) override {
        typed(key, value ? toml_text(*value) : "unlimited");
    }
    void numbers(Key key, std::span<double> values, std::initializer_list<double>, Range range) override {
        if (drag(key, ImGuiDataType_Double, values, range)) put(key, toml_list(values));
    }
    void integers(Key key, std::span<int> values, std::initializer_list<int>, Range range) override {
        if (drag(key, ImGuiDataType_S32, values, range)) put(key, toml_list(values));
    }
    void number_list(Key key, std::vector<double>& values, Range) override { typed(key, toml_list(values)); }
    void text(Key key, std::string& value, const std::string&) override { typed(key, value, true); }
    void file(Key key, std::filesystem::path& value) override { typed(key, value.string(), true); }
    void word_list(Key key, std::vector<std::string>& values, const std::vector<std::string_view>&) override {
        typed(key, values.empty() ? "[]" : fmt::format("[\"{}\"]", fmt::join(values, "\", \"")));
    }
    void curve(Column x, Column y, Curve& value) override {
        typed(x.key, toml_list(value.x));
        typed(y.key, toml_list(value.y));
    }
    void series(Column column, std::vector<double>& values) override { typed(column.key, toml_list(values)); }

    void word(Key key, std::string& value, const std::vector<std::string_view>& words) override {
        const bool open = ImGui::BeginCombo(std::string(key.name).c_str(), value.c_str());
        if (!open) return describe(key, "");
        for (const std::string_view word : words) {
            if (!ImGui::Selectable(std::string(word).c_str(), word == value)) continue;
            // The keys of one type of phase function, density or material mean nothing to another.
            const bool whole = key.name == "type" && (path_.ends_with("phase.") || path_.ends_with("density.") ||
                                                      path_.ends_with("material."));
            edits[whole ? path_.substr(0, path_.size() - 1) : path_ + std::string(key.name)] =
                whole ? fmt::format("{{ type = {} }}", toml_text(word)) : toml_text(word);
        }
        ImGui::EndCombo();
    }

    void spectrum(Key key, Spectrum& value, const Spectrum&, Range range) override {
        const bool constant = value.form == Spectrum::Form::constant;
        if (!constant && (value.form != Spectrum::Form::rgb || !value.rgb)) return typed(key, toml_text(value));
        if (drag(key, ImGuiDataType_Double, constant ? std::span(&value.value, 1) : std::span<double>(*value.rgb),
                 range))
            put(key, toml_text(value));
    }

    void table(Key key, const Body& body) override { enter(key, std::string(key.name), body); }
    void tables(Key key, std::size_t count, std::size_t, const std::function<void(std::size_t)>&,
                const std::function<void(std::size_t)>& item) override {
        for (std::size_t i = 0; i < std::min(count, most_items_shown); ++i)
            enter(key, fmt::format("{}[{}]", key.name, i), [&] { item(i); });
    }
    void shorthand(const Body&) override {}

private:
    void put(Key key, const std::string& value) { edits[path_ + std::string(key.name)] = value; }

    static void describe(Key key, const std::string& more) {
        if (!ImGui::IsItemHovered() || ImGui::IsItemActive()) return;
        ImGui::BeginTooltip();
        ImGui::PushTextWrapPos(25 * ImGui::GetFontSize());
        ImGui::TextUnformatted(fmt::format("{}: {}{}", key.name, key.description, more).c_str());
        ImGui::PopTextWrapPos();
        ImGui::EndTooltip();
    }

    /// A wide range is crossed by proportion, and a narrow one evenly. A double click lets the value be typed.
    template <class Number>
    static bool drag(Key key, ImGuiDataType type, std::span<Number> values, Range range) {
        double largest = 0;
        for (const Number value : values) largest = std::max(largest, std::abs(static_cast<double>(value)));
        const double width = range.high - range.low;
        const double speed = width <= 1440 ? std::min(width / 400, 0.25) : (largest > 0 ? largest / 100 : 0.01);
        const auto low = static_cast<Number>(range.low);
        const auto high = static_cast<Number>(range.high);
        const bool changed =
            ImGui::DragScalarN(std::string(key.name).c_str(), type, values.data(), static_cast<int>(values.size()),
                               static_cast<float>(speed), &low, &high, type == ImGuiDataType_S32 ? "%d" : "%.5g");
        describe(key, fmt::format(" From {:g} to {:g}.", range.low, range.high));
        return changed;
    }

    void typed(Key key, std::string text, bool quoted = false) {
        text.resize(text.size() + 4096);
        if (ImGui::InputText(std::string(key.name).c_str(), text.data(), text.size(),
                             ImGuiInputTextFlags_EnterReturnsTrue)) {
            text.resize(text.find('\0'));
            put(key, quoted ? toml_text(text) : text);
        }
        describe(key, "");
    }

    void enter(Key key, const std::string& name, const Body& body) {
        const bool open = ImGui::TreeNodeEx(name.c_str(), name == "sun" ? ImGuiTreeNodeFlags_DefaultOpen : 0);
        describe(key, "");
        if (!open) return;
        const std::string outer = std::exchange(path_, path_ + name + ".");
        body();
        path_ = outer;
        ImGui::TreePop();
    }

    std::string path_;
};

}  // namespace

Edits draw_controls(const Scene& scene) {
    Scene copy = scene;
    Controls controls;
    declare_scene(controls, copy);
    return controls.edits;
}

}  // namespace airlight::viewer
