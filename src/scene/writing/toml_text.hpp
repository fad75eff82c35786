#pragma once

#include <string>
#include <string_view>

#include <fmt/format.h>

#include "airlight/scene.hpp"

/// Values as they are written in a scene file. Numbers read back to the same bits.
namespace airlight {

std::string toml_text(double number);
std::string toml_text(std::string_view text);
std::string toml_text(const Spectrum& spectrum);
std::string toml_text(const UniformValues& uniforms);

template <class Numbers>
std::string toml_list(const Numbers& numbers) {
    std::string text;
    for (const auto number : numbers) text += (text.empty() ? "" : ", ") + toml_text(static_cast<double>(number));
    return fmt::format("[{}]", text);
}

}  // namespace airlight
