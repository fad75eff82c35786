#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "airlight/image.hpp"

namespace airlight {

using Rgb8 = std::array<std::uint8_t, 3>;

Picture filled_picture(int width, int height, Rgb8 colour);

/// Copies a picture onto a canvas with its top left corner at (x, y), as far as it fits.
void paste(Picture& canvas, const Picture& picture, int x, int y);

/// The colour at a share of the way along evenly spaced stops.
Rgb8 colour_along(std::span<const Rgb8> stops, double share);

/// With each pixel drawn as a square of so many a side.
Picture enlarged(const Picture& picture, int zoom);

/// DejaVu Sans, which is built in.
std::span<const unsigned char> font_bytes();

enum class Align { left, centre, right };

/// Writes a line of light text, 12 pixels high, on the baseline y.
void draw_text(Picture& canvas, const std::string& text, int x, int y, Align align);

int text_width(const std::string& text);

struct Panel {
    std::string caption;
    Picture picture;
};

/// Rows of pictures, each under its caption, and with room for it.
Picture contact_sheet(const std::vector<std::vector<Panel>>& rows);

inline constexpr Rgb8 backdrop = {24, 24, 28};

}  // namespace airlight
