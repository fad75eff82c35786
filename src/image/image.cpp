#include "airlight/image.hpp"

#include <algorithm>
#include <utility>

namespace airlight {

Image Image::blank(int width, int height, std::vector<std::string> channels) {
    Image image{.width = width, .height = height, .channels = std::move(channels)};
    image.radiance.resize(image.pixel_count() * image.channels.size());
    image.error.resize(image.radiance.size());
    image.depth.resize(image.pixel_count(), no_surface);
    return image;
}

std::size_t Image::unreliable_count() const { return std::ranges::count(reliable, 0); }

std::string header_text(const Image& image, const std::string& name) {
    const auto entry = image.metadata.find(name);
    const std::string* text = entry == image.metadata.end() ? nullptr : std::get_if<std::string>(&entry->second);
    return text != nullptr ? *text : "";
}

double header_number(const Image& image, const std::string& name, double fallback) {
    const auto entry = image.metadata.find(name);
    const double* number = entry == image.metadata.end() ? nullptr : std::get_if<double>(&entry->second);
    return number != nullptr ? *number : fallback;
}

}  // namespace airlight
