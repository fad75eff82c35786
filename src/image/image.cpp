#include "airlight/image.hpp"

#include <algorithm>
#include <utility>

#include "image/stored_image.hpp"

namespace airlight {

Image Image::blank(int width, int height, std::vector<std::string> channels) {
    Image image{.width = width, .height = height, .channels = std::move(channels)};
    image.radiance.resize(image.pixel_count() * image.channels.size());
    image.error.resize(image.radiance.size());
    image.depth.resize(image.pixel_count(), no_surface);
    return image;
}

void set_samples(Image& image, std::vector<float> counts, std::size_t first, std::size_t stride) {
    bool even = true;
    bool whole = true;
    for (std::size_t pixel = first; pixel < counts.size(); pixel += stride) {
        even = even && counts[pixel] == counts[first];
        whole = whole && counts[pixel] > 0;
    }
    image.has_data.resize(whole ? 0 : counts.size());
    for (std::size_t pixel = 0; pixel < image.has_data.size(); ++pixel)
        image.has_data[pixel] = counts[pixel] > 0 ? 1 : 0;
    image.samples = even && whole ? std::vector<float>() : std::move(counts);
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
