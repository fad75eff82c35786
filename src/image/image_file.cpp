#include <algorithm>
#include <array>
#include <cstdlib>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/image.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "image/texture_file.hpp"

namespace airlight {
namespace {

constexpr int image_format_version = 1;
constexpr std::size_t max_values = std::size_t{1} << 31U;
constexpr std::string_view attribute_prefix = "airlight:";
constexpr const char* version_attribute = "airlight:format_version";
constexpr const char* reliable_channel = "reliable";
constexpr const char* skewness_channel = "reliable.skewness";

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

/// Encodes in memory, where nothing can fail halfway, and only then touches the disk. `row` gives each row's pixels.
template <class Row>
void write_rows(const OIIO::ImageSpec& spec, const char* format, const std::filesystem::path& file, Row row) {
    OIIO::Filesystem::IOVecOutput bytes;
    const auto output = OIIO::ImageOutput::create(format);
    if (!output) throw Error(fmt::format("cannot write {}: {}", file.string(), first_line(OIIO::geterror())));
    bool ok = output->set_ioproxy(&bytes) && output->open(fmt::format("memory.{}", format), spec);
    for (int y = 0; ok && y < spec.height; ++y) ok = output->write_scanline(y, 0, spec.format, row(y));
    if (!ok || !output->close()) {
        throw Error(fmt::format("cannot write {}: {}", file.string(), first_line(output->geterror())));
    }
    write_whole(file, {reinterpret_cast<const char*>(bytes.buffer().data()), bytes.buffer().size()});
}

/// Noise hardly compresses, and in a large image the attempt takes seconds at every write and every read.
bool is_large_and_noisy(const Image& image) {
    const auto noisy = std::count_if(image.error.begin(), image.error.end(), [](float error) { return error > 0; });
    return noisy > std::max<std::ptrdiff_t>(std::ssize(image.error) / 2, 1 << 23);
}

/// The dot in a wavelength such as "351.5nm" names no layer.
bool is_layered(const std::string& name) {
    return name.find('.') != std::string::npos && (name.front() < '0' || name.front() > '9');
}

/// Engines write "r", "Red" or "FinalImage.R". If the file has no plain R, the first such set is given the plain names.
void use_plain_names(OIIO::ImageSpec& spec) {
    std::vector<std::string> lower;
    for (const std::string& name : spec.channelnames) lower.push_back(lower_case(name));
    const auto place = [&](const std::string& name) {
        return std::find(lower.begin(), lower.end(), name) - lower.begin();
    };
    for (std::size_t i = 0; i < lower.size() && spec.channelindex("R") < 0; ++i) {
        const std::string layer = lower[i].substr(0, lower[i].rfind('.') + 1);
        for (const auto& [r, g, b] : {std::array{"r", "g", "b"}, std::array{"red", "green", "blue"}}) {
            const std::array places = {place(layer + r), place(layer + g), place(layer + b)};
            if (layer.ends_with("error.") || *std::max_element(places.begin(), places.end()) == spec.nchannels)
                continue;
            for (std::size_t c = 0; c < 3; ++c) spec.channelnames[places[c]] = std::string(1, "RGB"[c]);
        }
    }
}

/// R, G and B, or the wavelengths in ascending order. Alpha and any other layers are left out.
std::vector<std::string> radiance_channels(const OIIO::ImageSpec& spec) {
    if (spec.channelindex("R") >= 0 && spec.channelindex("G") >= 0 && spec.channelindex("B") >= 0)
        return {"R", "G", "B"};
    std::vector<std::string> names;
    for (const std::string& name : spec.channelnames) {
        if (name != "A" && name != "Z" && name != reliable_channel && !is_layered(name)) names.push_back(name);
    }
    std::stable_sort(names.begin(), names.end(), [](const std::string& a, const std::string& b) {
        return std::strtod(a.c_str(), nullptr) < std::strtod(b.c_str(), nullptr);
    });
    return names;
}

Metadata read_metadata(const OIIO::ImageSpec& spec) {
    Metadata metadata;
    for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
        const std::string& name = attribute.name().string();
        if (!name.starts_with(attribute_prefix) || name == version_attribute) continue;
        auto& entry = metadata[name.substr(attribute_prefix.size())];
        if (attribute.type() == OIIO::TypeDesc::DOUBLE) {
            entry = attribute.get<double>();
        } else {
            entry = attribute.get_string();
        }
    }
    return metadata;
}

/// Reads the channels that have been asked for one by one, all together.
class ChannelReader {
public:
    explicit ChannelReader(const OIIO::ImageSpec& spec) : spec_(spec) {}

    /// If the file has the channel, it will go to every `stride`th place from `first`.
    void want(const std::string& name, float* first, std::size_t stride) {
        if (const int channel = spec_.channelindex(name); channel >= 0) wanted_.push_back({channel, first, stride});
    }

    /// A strip at a time, where the file allows, so that a large image is not in memory twice.
    bool read(OIIO::ImageInput& input) const {
        constexpr int strip_rows = 64;
        const bool whole = spec_.tile_width > 0 || std::string_view(input.format_name()) != "openexr";
        const int rows = whole ? spec_.height : strip_rows;
        const std::size_t width = spec_.width;
        std::vector<float> strip(width * rows * spec_.nchannels);
        for (int top = 0; top < spec_.height; top += rows) {
            const int bottom = std::min(top + rows, spec_.height);
            if (whole ? !input.read_image(0, 0, 0, spec_.nchannels, OIIO::TypeFloat, strip.data())
                      : !input.read_scanlines(0, 0, spec_.y + top, spec_.y + bottom, spec_.z, 0, spec_.nchannels,
                                              OIIO::TypeFloat, strip.data())) {
                return false;
            }
            for (const auto& [channel, first, stride] : wanted_) {
                for (std::size_t p = 0; p < (bottom - top) * width; ++p)
                    first[(top * width + p) * stride] = strip[p * spec_.nchannels + channel];
            }
        }
        return true;
    }

private:
    struct Wanted {
        int channel;
        float* first;
        std::size_t stride;
    };

    const OIIO::ImageSpec& spec_;
    std::vector<Wanted> wanted_;
};

}  // namespace

Image read_image(const std::filesystem::path& file) {
    check_readable(file);
    const auto fail = [&](const std::string& why) {
        return Error(fmt::format("cannot read {}: {}", file.string(), first_line(why)));
    };
    const auto input = OIIO::ImageInput::open(file.string());
    if (!input) throw fail("it is damaged, or is not an image: " + OIIO::geterror());
    OIIO::ImageSpec spec = input->spec();
    use_plain_names(spec);
    if (!spec.format.is_floating_point())
        throw fail("it holds tone-mapped display values, not radiance. Save it as EXR, HDR or PFM");
    if (spec.get_int_attribute(version_attribute) > image_format_version) throw fail("a newer airlight wrote it");
    if (spec.image_pixels() * spec.nchannels > max_values || spec.depth != 1) throw fail("it is too large");
    const std::vector<std::string> channels = radiance_channels(spec);
    if (channels.empty()) throw fail("it has no channel of radiance");

    ChannelReader reader(spec);
    Image image = Image::blank(spec.width, spec.height, channels);
    for (std::size_t c = 0; c < channels.size(); ++c) {
        reader.want(channels[c], &image.radiance[c], channels.size());
        reader.want("error." + channels[c], &image.error[c], channels.size());
    }
    reader.want("Z", image.depth.data(), 1);
    std::vector<float> reliable;
    for (const auto& [name, plane] :
         {std::pair(reliable_channel, &reliable), std::pair(skewness_channel, &image.skewness)}) {
        if (spec.channelindex(name) >= 0) plane->resize(image.pixel_count());
        reader.want(name, plane->data(), 1);
    }
    for (const std::string& name : spec.channelnames) {
        const std::string ending = ".error." + channels.front();
        if (!name.ends_with(ending)) continue;
        Layer& layer =
            image.layers.emplace_back(Layer{name.substr(0, name.size() - ending.size()), image.radiance, image.error});
        for (std::size_t c = 0; c < channels.size(); ++c) {
            reader.want(layer.name + "." + channels[c], &layer.values[c], channels.size());
            reader.want(layer.name + ".error." + channels[c], &layer.error[c], channels.size());
        }
    }
    if (!reader.read(*input)) throw fail("it is damaged or cut short: " + input->geterror());
    for (const float flag : reliable) image.reliable.push_back(flag > 0.5F ? 1 : 0);
    image.metadata = read_metadata(spec);
    if (spec.channelformat(spec.channelindex(channels.front())) == OIIO::TypeDesc::HALF)
        image.metadata["precision"] = "half";
    if (std::string_view(input->format_name()) == "hdr") image.metadata["precision"] = "rgbe";
    return image;
}

void write_exr(const Image& image, const std::filesystem::path& file) {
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
    spec.channelnames.emplace_back("Z");
    spec.nchannels = static_cast<int>(spec.channelnames.size());
    spec.alpha_channel = -1;
    spec.z_channel = spec.nchannels - 1;
    spec.attribute("compression", is_large_and_noisy(image) ? "none" : "zip");
    spec.attribute("Software", "airlight " AIRLIGHT_VERSION);
    spec.attribute(version_attribute, image_format_version);
    for (const auto& [name, value] : image.metadata) {
        const std::string attribute = std::string(attribute_prefix) + name;
        if (const double* number = std::get_if<double>(&value)) {
            spec.attribute(attribute, OIIO::TypeDesc::DOUBLE, number);
        } else {
            spec.attribute(attribute, std::get<std::string>(value));
        }
    }
    std::vector<float> row(static_cast<std::size_t>(image.width) * spec.nchannels);
    write_rows(spec, "exr", file, [&](int y) {
        float* out = row.data();
        for (int x = 0; x < image.width; ++x) {
            out = std::copy_n(&image.radiance[image.index(x, y, 0)], count, out);
            out = std::copy_n(&image.error[image.index(x, y, 0)], count, out);
            for (const Layer& layer : image.layers) {
                out = std::copy_n(&layer.values[image.index(x, y, 0)], count, out);
                out = std::copy_n(&layer.error[image.index(x, y, 0)], count, out);
            }
            const std::size_t pixel = static_cast<std::size_t>(y) * image.width + x;
            if (!image.reliable.empty()) *out++ = image.reliable[pixel];
            if (!image.skewness.empty()) *out++ = image.skewness[pixel];
            *out++ = image.depth[pixel];
        }
        return row.data();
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
    write_rows(spec, "exr", file, [&](int y) { return &texture.bytes[first + y * row_bytes(mip)]; });
}

void write_png(const Picture& picture, const std::filesystem::path& file) {
    OIIO::ImageSpec spec(picture.width, picture.height, 3, OIIO::TypeDesc::UINT8);
    spec.attribute("oiio:ColorSpace", "sRGB");
    write_rows(spec, "png", file, [&](int y) { return &picture.rgb[std::size_t{3} * y * picture.width]; });
}

}  // namespace airlight
