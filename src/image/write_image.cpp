#include <algorithm>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/image.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "image/exr_layout.hpp"
#include "image/stored_image.hpp"
#include "image/texture_file.hpp"

namespace airlight {
namespace {

/// Encodes in memory, where nothing can fail halfway, and only then touches the disk. `rows` gives the pixels from one
/// row up to another. They go many at a time, since the encoder then compresses them on all cores.
template <class Rows>
void write_rows(const OIIO::ImageSpec& spec, const char* format, const std::filesystem::path& file, Rows rows) {
    constexpr int rows_at_once = 128;
    std::vector<unsigned char> bytes;
    bytes.reserve(spec.image_bytes() + spec.image_bytes() / 64 + (1U << 16U));
    OIIO::Filesystem::IOVecOutput proxy(bytes);
    const auto output = OIIO::ImageOutput::create(format);
    if (!output) throw Error(fmt::format("cannot write {}: {}", file.string(), first_line(OIIO::geterror())));
    bool ok = output->set_ioproxy(&proxy) && output->open(fmt::format("memory.{}", format), spec);
    for (int y = 0; ok && y < spec.height; y += rows_at_once) {
        const int end = std::min(y + rows_at_once, spec.height);
        ok = output->write_scanlines(y, end, 0, spec.format, rows(y, end));
    }
    if (!ok || !output->close()) {
        throw Error(fmt::format("cannot write {}: {}", file.string(), first_line(output->geterror())));
    }
    write_whole(file, {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

/// Noise hardly compresses, and in a large image the attempt takes seconds at every write and every read. A run that
/// was interrupted has no such time at all.
bool is_too_slow_to_compress(const Image& image) {
    if (header_text(image, "stopped_by") == "interrupt" && image.pixel_count() > 1U << 20U) return true;
    const auto noisy = std::count_if(image.error.begin(), image.error.end(), [](float error) { return error > 0; });
    return noisy > std::max<std::ptrdiff_t>(std::ssize(image.error) / 2, 1 << 23);
}

}  // namespace

void write_stored_exr(const Image& image, const Metadata& header, const std::filesystem::path& file) {
    const std::size_t count = image.channels.size();
    OIIO::ImageSpec spec(image.width, image.height, 1, OIIO::TypeDesc::FLOAT);
    spec.channelnames = image.channels;
    for (const std::string& name : image.channels) spec.channelnames.push_back("error." + name);
    for (const Layer& layer : image.layers) {
        for (const char* part : {".", ".error."}) {
            for (const std::string& name : image.channels)
                spec.channelnames.push_back(fmt::format("{}{}{}", layer.name, part, name));
        }
    }
    if (!image.reliable.empty()) spec.channelnames.emplace_back(reliable_channel);
    if (!image.skewness.empty()) spec.channelnames.emplace_back(skewness_channel);
    if (!image.samples.empty()) spec.channelnames.emplace_back(samples_channel);
    spec.channelnames.emplace_back("Z");
    spec.nchannels = static_cast<int>(spec.channelnames.size());
    spec.alpha_channel = -1;
    spec.z_channel = spec.nchannels - 1;
    spec.attribute("compression", is_too_slow_to_compress(image) ? "none" : "zip");
    spec.attribute("Software", "airlight " AIRLIGHT_VERSION);
    spec.attribute(version_attribute, image_format_version);
    for (const auto& [name, value] : header) {
        const std::string attribute = std::string(attribute_prefix) + name;
        if (const double* number = std::get_if<double>(&value)) {
            spec.attribute(attribute, OIIO::TypeDesc::DOUBLE, number);
        } else {
            spec.attribute(attribute, std::get<std::string>(value));
        }
    }
    std::vector<float> rows;
    write_rows(spec, "exr", file, [&](std::size_t first, std::size_t end) {
        rows.resize((end - first) * image.width * spec.nchannels);
        float* out = rows.data();
        for (std::size_t pixel = first * image.width; pixel < end * image.width; ++pixel) {
            out = std::copy_n(&image.radiance[pixel * count], count, out);
            out = std::copy_n(&image.error[pixel * count], count, out);
            for (const Layer& layer : image.layers) {
                out = std::copy_n(&layer.values[pixel * count], count, out);
                out = std::copy_n(&layer.error[pixel * count], count, out);
            }
            if (!image.reliable.empty()) *out++ = image.reliable[pixel];
            if (!image.skewness.empty()) *out++ = image.skewness[pixel];
            if (!image.samples.empty()) *out++ = image.samples[pixel];
            *out++ = image.depth[pixel];
        }
        return rows.data();
    });
}

void write_exr(const TextureData& texture, int mip, const std::filesystem::path& file) {
    const auto rows = [&](int level) { return (texture.size[1] >> level) * (texture.cube ? 6 : texture.size[2]); };
    const auto row_bytes = [&](int level) { return texture.texel_bytes() * (texture.size[0] >> level); };
    std::size_t first = 0;
    for (int level = 0; level < mip; ++level) first += rows(level) * row_bytes(level);
    OIIO::ImageSpec spec(texture.size[0] >> mip, rows(mip), 4,
                         texture.half ? OIIO::TypeDesc::HALF : OIIO::TypeDesc::FLOAT);
    spec.attribute("compression", "zip");
    write_rows(spec, "exr", file, [&](int y, int /*end*/) { return &texture.bytes[first + y * row_bytes(mip)]; });
}

void write_stored_png(const Picture& picture, const Metadata& header, const std::filesystem::path& file) {
    OIIO::ImageSpec spec(picture.width, picture.height, 3, OIIO::TypeDesc::UINT8);
    spec.attribute("oiio:ColorSpace", "sRGB");
    for (const auto& [name, value] : header)
        spec.attribute(std::string(attribute_prefix) + name,
                       std::visit([](const auto& entry) { return fmt::format("{}", entry); }, value));
    write_rows(spec, "png", file, [&](int y, int /*end*/) { return &picture.rgb[std::size_t{3} * y * picture.width]; });
}

void write_png(const Picture& picture, const std::filesystem::path& file) { write_stored_png(picture, {}, file); }

}  // namespace airlight
