#include "scene/writing/toml_text.hpp"

#include <cmath>

namespace airlight {

std::string toml_text(double number) {
    if (number == 0) return "0";
    // Written without an exponent, a large number would be read as an integer, and might not fit one.
    return std::abs(number) < 1e15 ? fmt::format("{}", number) : fmt::format("{:.16e}", number);
}

std::string toml_text(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\' || c == '\x7f' || static_cast<unsigned char>(c) < ' ') {
            quoted += fmt::format("\\u{:04x}", static_cast<int>(c));
        } else {
            quoted += c;
        }
    }
    return quoted + '"';
}

std::string toml_text(const Spectrum& spectrum) {
    if (spectrum.form == Spectrum::Form::constant) return toml_text(spectrum.value);
    if (spectrum.form == Spectrum::Form::rgb) return toml_list(spectrum.rgb.value());

    std::string text =
        spectrum.form == Spectrum::Form::builtin
            ? "builtin = " + toml_text(spectrum.builtin)
            : fmt::format("wavelengths_nm = {}, values = {}", toml_list(spectrum.table.x), toml_list(spectrum.table.y));
    if (spectrum.value != 1) text += ", scale = " + toml_text(spectrum.value);
    if (spectrum.rgb) text += ", rgb = " + toml_list(*spectrum.rgb);
    return fmt::format("{{ {} }}", text);
}

std::string toml_text(const UniformValues& uniforms) {
    std::string text;
    for (const auto& [name, values] : uniforms) {
        text += fmt::format("{} {} = {}", text.empty() ? "" : ",", toml_text(name),
                            values.size() == 1 ? toml_text(values.front()) : toml_list(values));
    }
    return text.empty() ? "{}" : "{" + text + " }";
}

}  // namespace airlight
