#pragma once

#include "airlight/image.hpp"

/// Images with their headers just as they are stored. The public functions go through scene/image_files.cpp, which
/// knows the paths in a header's scene.
namespace airlight {

Image read_stored_image(const std::filesystem::path& file, const std::string& layer);

/// Of an EXR or a PNG, without its pixels. A PNG gives every entry as text.
Metadata read_header(const std::filesystem::path& file);

void write_stored_exr(const Image& image, const Metadata& header, const std::filesystem::path& file);
void write_stored_png(const Picture& picture, const Metadata& header, const std::filesystem::path& file);

/// Sets `samples`, unless every pixel that counts has the same, and `has_data` from them. Those of other shards are 0.
void set_samples(Image& image, std::vector<float> counts, std::size_t first = 0, std::size_t stride = 1);

}  // namespace airlight
