#include "airlight/image.hpp"

#include <utility>

namespace airlight {

Image Image::blank(int width, int height, std::vector<std::string> channels) {
    Image image{.width = width, .height = height, .channels = std::move(channels)};
    image.radiance.resize(image.pixel_count() * image.channels.size());
    image.error.resize(image.radiance.size());
    image.depth.resize(image.pixel_count(), no_surface);
    return image;
}

}  // namespace airlight
