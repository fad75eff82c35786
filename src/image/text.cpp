#include <algorithm>
#include <memory>

#include <ft2build.h>
#include FT_FREETYPE_H

#include "airlight/error.hpp"
#include "files/encodings.hpp"
#include "image/drawing.hpp"

namespace airlight {
namespace {

const std::initializer_list<unsigned char> dejavu_sans = {
#include "font.inc"
};

/// Gives each glyph of a line with how far along it stands, and returns the line's width.
template <class Take>
int for_each_glyph(std::string_view text, Take take) {
    constexpr int text_height = 12;
    FT_Library library = nullptr;
    if (FT_Init_FreeType(&library) != 0) throw Error("FreeType cannot start");
    const std::unique_ptr<FT_LibraryRec_, decltype(&FT_Done_FreeType)> owner(library, FT_Done_FreeType);
    FT_Face face = nullptr;
    if (FT_New_Memory_Face(library, dejavu_sans.begin(), static_cast<FT_Long>(dejavu_sans.size()), 0, &face) != 0)
        throw Error("FreeType cannot read the built-in font");
    FT_Set_Pixel_Sizes(face, 0, text_height);
    int along = 0;
    while (!text.empty()) {
        if (FT_Load_Char(face, take_character(text).value_or('?'), FT_LOAD_RENDER) != 0) continue;
        take(*face->glyph, along);
        along += static_cast<int>(face->glyph->advance.x / 64);
    }
    return along;
}

}  // namespace

std::span<const unsigned char> font_bytes() { return {dejavu_sans.begin(), dejavu_sans.size()}; }

int text_width(const std::string& text) {
    return for_each_glyph(text, [](const FT_GlyphSlotRec&, int) {});
}

void draw_text(Picture& canvas, const std::string& text, int x, int y, Align align) {
    constexpr int lightness = 230;
    const int start = x - static_cast<int>(align) * text_width(text) / 2;
    for_each_glyph(text, [&](const FT_GlyphSlotRec& glyph, int along) {
        const int left = start + along + glyph.bitmap_left;
        const int top = y - glyph.bitmap_top;
        for (int row = std::max(top, 0); row < std::min<int>(top + glyph.bitmap.rows, canvas.height); ++row) {
            for (int column = std::max(left, 0); column < std::min<int>(left + glyph.bitmap.width, canvas.width);
                 ++column) {
                const int cover = glyph.bitmap.buffer[(row - top) * glyph.bitmap.pitch + column - left];
                for (std::uint8_t& value :
                     std::span(&canvas.rgb[3 * (std::size_t{1} * row * canvas.width + column)], 3))
                    value = static_cast<std::uint8_t>(value + (lightness - value) * cover / 255);
            }
        }
    });
}

}  // namespace airlight
