#include <algorithm>
#include <cmath>
#include <cstdlib>

#include <fmt/format.h>

#include "airlight/image.hpp"
#include "files/memory.hpp"
#include "files/text_file.hpp"
#include "image/exr_layout.hpp"
#include "image/precision.hpp"
#include "image/reading/colour_space.hpp"
#include "image/reading/layer_choice.hpp"
#include "image/stored_image.hpp"

namespace airlight {
namespace {

constexpr std::size_t most_values = std::size_t{1} << 31U;

/// The dot in a wavelength such as "351.5nm" names no layer.
bool is_layered(const std::string& name) {
    return name.find('.') != std::string::npos && (name.front() < '0' || name.front() > '9');
}

/// For a file with no colour: its wavelengths in ascending order, or its grey. Alpha and any layers are left out.
std::vector<std::string> plain_channels(const OIIO::ImageSpec& spec) {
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

void note_precision(ImageSource& source, const OIIO::ImageSpec& spec, int channel, Image& image) {
    const std::string compression(source.format == "openexr" ? spec.get_string_attribute("compression") : "");
    const bool is_half = spec.channelformat(channel) == OIIO::TypeDesc::HALF;
    std::string precision(spec.get_string_attribute(precision_attribute, is_half ? "half" : ""));
    if (source.format == "hdr") precision = "rgbe";
    if (compression == "pxr24" && !is_half) precision = "float24";
    if (compression.starts_with("b44") && is_half) precision = "blocks";
    if (compression.starts_with("dwa")) {
        precision = "dwa";
        image.metadata["dwa_level"] = to_number(compression.substr(compression.find(':') + 1))
                                          .value_or(spec.get_float_attribute("openexr:dwaCompressionLevel", 45));
        add_dwa_noise(image);
    }
    if (!precision.empty()) image.metadata["precision"] = precision;
    if (spec.get_int_attribute(version_attribute) == 0) detect_precision(image);
    if (precision == "dwa" || precision == "blocks")
        source.warn("its compression is lossy. That is allowed for, and may hide an error of a few percent");
}

void convert_to_rec709(const Transform& matrix, Image& image) {
    const auto each = [&](auto change) {
        const auto column = [&](const Vec3& v) { return Vec3{change(v.x), change(v.y), change(v.z)}; };
        return Transform{column(matrix.x), column(matrix.y), column(matrix.z)};
    };
    const Transform sizes = each([](double value) { return std::abs(value); });
    for (std::size_t i = 0; i < image.radiance.size(); i += 3) {
        convert_colour(matrix, &image.radiance[i]);
        convert_colour(sizes, &image.error[i]);
    }
    const Vec3 gains = sizes.vector({1, 1, 1});
    image.metadata["colour_gain"] = std::max({gains.x, gains.y, gains.z});
}

void note_cropping(ImageSource& source, int part, Image& image) {
    const Framing frame = source.framing(part);
    if (!frame.is_cropped) return;
    image.has_data.assign(image.pixel_count(), 0);
    for (int y = 0; y < source.parts[part].height; ++y) {
        for (int x = 0; x < source.parts[part].width; ++x) {
            if (const std::ptrdiff_t pixel = frame.place_of(x, y); pixel >= 0) image.has_data[pixel] = 1;
        }
    }
    source.warn(fmt::format("it is cropped, and only {} of its {} pixels have data",
                            std::ranges::count(image.has_data, 1), image.pixel_count()));
}

/// Reads the radiance, and whatever airlight stores with it. `colour` is null for a file of wavelengths or of grey.
void read_planes(ImageSource& source, const ColourLayer* colour, Image& image) {
    const int part = colour != nullptr ? colour->part : 0;
    const OIIO::ImageSpec& spec = source.parts[part];
    const std::size_t count = image.channels.size();
    std::vector<ImageSource::Wanted> wanted;
    const auto want = [&](const std::string& name, float* first, std::size_t stride) {
        if (const int channel = spec.channelindex(name); channel >= 0) wanted.push_back({channel, first, stride});
    };
    for (std::size_t c = 0; c < count; ++c) {
        const int channel = colour != nullptr ? colour->channels.at(c) : spec.channelindex(image.channels[c]);
        wanted.push_back({channel, &image.radiance[c], count});
        want((colour != nullptr ? colour->prefix : "") + "error." + image.channels[c], &image.error[c], count);
    }
    want("Z", image.depth.data(), 1);
    std::vector<float> reliable;
    for (const auto& [name, plane] : {std::pair(reliable_channel, &reliable),
                                      {skewness_channel, &image.skewness},
                                      {samples_channel, &image.samples}}) {
        if (spec.channelindex(name) >= 0) plane->resize(image.pixel_count());
        want(name, plane->data(), 1);
    }
    for (const std::string& name : spec.channelnames) {
        const std::string ending = ".error." + image.channels.front();
        if (!name.ends_with(ending)) continue;
        Layer& layer =
            image.layers.emplace_back(Layer{name.substr(0, name.size() - ending.size()), image.radiance, image.error});
        for (std::size_t c = 0; c < count; ++c) {
            want(layer.name + "." + image.channels[c], &layer.values[c], count);
            want(layer.name + ".error." + image.channels[c], &layer.error[c], count);
        }
    }
    source.read(part, wanted);
    for (const float flag : reliable) image.reliable.push_back(flag > 0.5F ? 1 : 0);
    if (header_number(image, "unsampled_pixels", 0) > 0) set_samples(image, std::move(image.samples));
    note_precision(source, spec, wanted.front().channel, image);
}

}  // namespace

Image read_stored_image(const std::filesystem::path& file, const std::string& layer) {
    ImageSource source(file);
    const std::optional<ColourLayer> colour = choose_layer(source, layer, true);
    const int part = colour ? colour->part : 0;
    const OIIO::ImageSpec& spec = source.parts[part];
    const Framing frame = source.framing(part);
    const ColourSpace space = colour_space_of(source, part);
    if (!space.is_linear || !spec.channelformat(colour ? colour->channels[0] : 0).is_floating_point())
        source.fail(
            "it holds tone-mapped display values, not radiance. Save it as EXR, HDR or PFM, with linear values");
    if (const float aspect = spec.get_float_attribute("PixelAspectRatio", 1); std::abs(aspect - 1) > 1e-3F)
        source.fail(fmt::format("its pixels are {:g} times as wide as high. Save it with square ones", aspect));
    if (spec.get_int_attribute(version_attribute) > image_format_version) source.fail("a newer airlight wrote it");
    if (std::max<std::size_t>(frame.pixel_count(), spec.image_pixels()) * spec.nchannels > most_values)
        source.fail(fmt::format("it is too large, at {} × {}", frame.width, frame.height));
    const std::vector<std::string> channels = colour ? std::vector<std::string>{"R", "G", "B"} : plain_channels(spec);
    if (channels.empty()) source.fail("it has no channel of radiance");
    check_memory(1.0 * sizeof(float) * frame.width * frame.height * (2 * std::ssize(channels) + 1),
                 fmt::format("{}, at {} × {},", file.string(), frame.width, frame.height));

    Image image = Image::blank(frame.width, frame.height, channels);
    image.metadata = read_metadata(spec);
    read_planes(source, colour ? &*colour : nullptr, image);
    if (space.to_rec709 && colour) convert_to_rec709(*space.to_rec709, image);
    note_cropping(source, part, image);
    if (const std::string layout = source.layout(part); layout.ends_with("cube")) image.metadata["layout"] = layout;
    image.warnings = std::move(source.warnings);
    return image;
}

Metadata read_header(const std::filesystem::path& file) { return read_metadata(ImageSource(file).parts.front()); }

}  // namespace airlight
