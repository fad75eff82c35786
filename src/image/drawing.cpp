#include "image/drawing.hpp"

#include <algorithm>
#include <cmath>

namespace airlight {

Picture filled_picture(int width, int height, Rgb8 colour) {
    Picture picture{width, height};
    for (long long p = 0; p < 1LL * width * height; ++p)
        picture.rgb.insert(picture.rgb.end(), colour.begin(), colour.end());
    return picture;
}

void paste(Picture& canvas, const Picture& picture, int x, int y) {
    const int columns = std::min(picture.width, canvas.width - x);
    for (int row = 0; columns > 0 && row < std::min(picture.height, canvas.height - y); ++row) {
        std::copy_n(&picture.rgb[std::size_t{3} * row * picture.width], 3 * columns,
                    &canvas.rgb[3 * (static_cast<std::size_t>(y + row) * canvas.width + x)]);
    }
}

Rgb8 colour_along(std::span<const Rgb8> stops, double share) {
    const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    Rgb8 colour{};
    for (std::size_t c = 0; c < 3; ++c) {
        const double blend = std::lerp(stops[below][c], stops[below + 1][c], place - static_cast<double>(below));
        colour[c] = static_cast<std::uint8_t>(std::lround(blend));
    }
    return colour;
}

Picture enlarged(const Picture& picture, int zoom) {
    if (zoom == 1) return picture;
    Picture large{zoom * picture.width, zoom * picture.height};
    for (int y = 0; y < large.height; ++y) {
        for (int x = 0; x < large.width; ++x) {
            const auto pixel = picture.rgb.begin() + 3L * (y / zoom * picture.width + x / zoom);
            large.rgb.insert(large.rgb.end(), pixel, pixel + 3);
        }
    }
    return large;
}

Picture contact_sheet(const std::vector<std::vector<Panel>>& rows) {
    constexpr int gap = 6;
    constexpr int caption_height = 22;
    struct Placed {
        const Panel* panel;
        int x;
        int y;
    };
    std::vector<Placed> layout;
    int width = gap;
    int height = 0;
    for (const std::vector<Panel>& row : rows) {
        const int top = height + caption_height;
        int x = gap;
        for (const Panel& panel : row) {
            layout.push_back({&panel, x, top});
            x += std::max(panel.picture.width, text_width(panel.caption) + gap) + gap;
            height = std::max(height, top + panel.picture.height);
        }
        width = std::max(width, x);
    }
    Picture sheet = filled_picture(width, height + gap, backdrop);
    for (const Placed& placed : layout) {
        paste(sheet, placed.panel->picture, placed.x, placed.y);
        draw_text(sheet, placed.panel->caption, placed.x, placed.y - gap, Align::left);
    }
    return sheet;
}

}  // namespace airlight
