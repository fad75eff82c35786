#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

#include <tbb/parallel_for.h>

#include "airlight/image.hpp"
#include "image/bitmap.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

/// Hill's curve: a toe that keeps a hazy sky from looking flat, and a long shoulder for the glow about a low sun.
/// Each channel goes through it alone, so that the brightest colours pale to white as they do on film.
double tone_curve(double x) {
    constexpr double contrast = 1.3;
    const double y = std::pow(std::min(x, 1e9), contrast);
    return y / (1 + y);
}

std::uint8_t srgb_byte(double linear) {
    return static_cast<std::uint8_t>(std::lround(255 * srgb_from_linear(static_cast<float>(linear))));
}

}  // namespace

std::array<std::size_t, 3> shown_channels(const Image& image) {
    if (image.channels == std::vector<std::string>{"R", "G", "B"}) return {0, 1, 2};
    const auto nearest = [&](double nm) -> std::size_t {
        const auto miss = [&](const std::string& name) { return std::abs(std::strtod(name.c_str(), nullptr) - nm); };
        const auto closer = [&](const std::string& a, const std::string& b) { return miss(a) < miss(b); };
        return std::min_element(image.channels.begin(), image.channels.end(), closer) - image.channels.begin();
    };
    return {nearest(620), nearest(550), nearest(450)};
}

double automatic_exposure(const Image& image) {
    const std::array<std::size_t, 3> shown = shown_channels(image);
    std::vector<float> luminances;
    for (std::size_t p = 0; p < image.pixel_count(); ++p) {
        const float* pixel = &image.radiance[p * image.channels.size()];
        const float luminance = 0.2126F * pixel[shown[0]] + 0.7152F * pixel[shown[1]] + 0.0722F * pixel[shown[2]];
        if (luminance > 0 && std::isfinite(luminance)) luminances.push_back(luminance);
    }
    if (luminances.empty()) return 1;

    // Quantiles are not swayed by the sun or by black space. The median is shown as a middle tone, unless that would
    // burn out the bright part of the view, as at dusk, where the rest is then rightly dark.
    constexpr double median_shown = 0.5;
    constexpr double bright_shown = 1.6;
    return std::min(median_shown / quantile(luminances, 0.5), bright_shown / quantile(luminances, 0.95));
}

Picture tone_map(const Image& image, double exposure) {
    const std::array<std::size_t, 3> shown = shown_channels(image);
    Picture picture{image.width, image.height};
    picture.rgb.resize(3 * image.pixel_count());
    tbb::parallel_for(std::size_t{0}, image.pixel_count(), [&](std::size_t p) {
        for (std::size_t c = 0; c < shown.size(); ++c) {
            const double exposed = exposure * image.radiance[p * image.channels.size() + shown[c]];
            picture.rgb[3 * p + c] = exposed > 0 ? srgb_byte(tone_curve(exposed)) : 0;
        }
    });
    return picture;
}

}  // namespace airlight
