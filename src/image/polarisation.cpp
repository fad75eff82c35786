#include "image/polarisation.hpp"

#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "image/drawing.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr int key_height = 20;
constexpr int key_margin = 40;

/// From dark blue through green to yellow, with a lightness that only rises.
Rgb8 colour_of_degree(double degree) {
    constexpr std::array<Rgb8, 5> stops = {
        {{20, 10, 60}, {55, 80, 140}, {35, 145, 140}, {100, 200, 95}, {250, 235, 60}}};
    return colour_along(stops, degree);
}

/// Hues go round once in 180°, and fade to grey where there is too little polarisation to have an angle.
Rgb8 colour_of_angle(double angle_deg, double degree) {
    Rgb8 colour{};
    for (std::size_t c = 0; c < colour.size(); ++c) {
        const double wave = std::cos(radians(2 * angle_deg - 120.0 * static_cast<double>(c)));
        colour[c] = static_cast<std::uint8_t>(150 + 100 * wave * std::min(degree / 0.05, 1.0));
    }
    return colour;
}

}  // namespace

const Layer* find_layer(std::span<const Layer> layers, std::string_view name) {
    const auto found = std::ranges::find(layers, name, &Layer::name);
    return found == layers.end() ? nullptr : &*found;
}

/// Their errors are to first order in those of Q and U. I's own error is smaller, and is left out.
void derive_polarisation(std::span<const float> radiance, std::vector<Layer>& layers) {
    std::erase_if(layers, [](const Layer& layer) { return layer.name == degree_layer || layer.name == angle_layer; });
    const Layer* q = find_layer(layers, stokes_layers[0]);
    const Layer* u = find_layer(layers, stokes_layers[1]);
    if (q == nullptr || u == nullptr) return;
    Layer degree{degree_layer};
    Layer angle{angle_layer};
    for (std::size_t i = 0; i < radiance.size(); ++i) {
        const float linear = std::hypot(q->values[i], u->values[i]);
        const float twice = std::atan2(u->values[i], q->values[i]);
        const float along = std::hypot(std::cos(twice) * q->error[i], std::sin(twice) * u->error[i]);
        const float across = std::hypot(std::sin(twice) * q->error[i], std::cos(twice) * u->error[i]);
        degree.values.push_back(radiance[i] > 0 ? std::min(linear / radiance[i], 1.0F) : 0);
        degree.error.push_back(radiance[i] > 0 ? std::min(along / radiance[i], 1.0F) : 0);
        angle.values.push_back(static_cast<float>(twice / radians(2)));
        angle.error.push_back(static_cast<float>(std::atan2(across, linear) / radians(2)));
    }
    layers.push_back(std::move(degree));
    layers.push_back(std::move(angle));
}

Picture polarisation_picture(const Image& image, Polarisation shown) {
    const Layer* degree = find_layer(image.layers, degree_layer);
    const Layer* angle = find_layer(image.layers, angle_layer);
    if (degree == nullptr || angle == nullptr)
        throw Error("the image holds no polarisation. The reference gives it with render.polarisation = true");
    const bool of_degree = shown == Polarisation::degree;
    const std::size_t green = shown_channels(image)[1];
    Picture picture = filled_picture(image.width, image.height + key_height, backdrop);
    for (std::size_t pixel = 0; pixel < image.pixel_count(); ++pixel) {
        const std::size_t i = pixel * image.channels.size() + green;
        const Rgb8 colour =
            of_degree ? colour_of_degree(degree->values[i]) : colour_of_angle(angle->values[i], degree->values[i]);
        if (image.radiance[i] > 0) std::ranges::copy(colour, &picture.rgb[3 * pixel]);
    }
    const int length = image.width - 2 * key_margin;
    if (length < 2) return picture;
    for (int i = 0; i < length; ++i) {
        const double share = static_cast<double>(i) / (length - 1);
        paste(picture, filled_picture(1, 8, of_degree ? colour_of_degree(share) : colour_of_angle(180 * share - 90, 1)),
              key_margin + i, image.height + 6);
    }
    draw_text(picture, of_degree ? "0" : "-90", key_margin - 4, image.height + 15, Align::right);
    draw_text(picture, of_degree ? "100%" : "+90", key_margin + length + 4, image.height + 15, Align::left);
    return picture;
}

}  // namespace airlight
