#include "image/reading/image_source.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/reading/texel_formats.hpp"

namespace airlight {
namespace {

using namespace std::string_view_literals;

/// By how the file opens, since a name may mislead. It is empty for a format that has no signature here.
std::string format_by_signature(std::string_view start) {
    for (const auto& [signature, format] : {std::pair("v/1\x01"sv, "openexr"),
                                            {"\x89PNG", "png"},
                                            {"\xff\xd8\xff", "jpeg"},
                                            {"II*", "tiff"},
                                            {"II+", "tiff"},
                                            {"MM\0"sv, "tiff"},
                                            {"#?", "hdr"},
                                            {"PF", "pnm"},
                                            {"Pf", "pnm"},
                                            {"P5", "pnm"},
                                            {"P6", "pnm"},
                                            {"DDS ", "dds"},
                                            {"\xabKTX", "ktx2"},
                                            {"RIFF", "webp"},
                                            {"BM", "bmp"},
                                            {"GIF8", "gif"}}) {
        if (start.starts_with(signature)) return format;
    }
    return "";
}

/// OpenImageIO passes over these lines of a Radiance header. Returns what each channel has been multiplied by, to which
/// every line of EXPOSURE and COLORCORR adds a factor.
std::array<float, 3> read_radiance_header(const std::string& start, OIIO::ImageSpec& spec) {
    std::array<float, 3> gains = {1, 1, 1};
    std::istringstream lines(start);
    for (std::string line; std::getline(lines, line) && !line.empty();) {
        std::string_view value = std::string_view(line).substr(line.find('=') + 1);
        std::array<float, 8> numbers{};
        for (float& number : numbers) number = static_cast<float>(to_number(next_word(value)).value_or(0));
        if (line.starts_with("FORMAT=32-bit_rle_xyze")) spec.attribute("colorInteropID", "lin_ciexyzd65");
        if (line.starts_with("PRIMARIES="))
            spec.attribute("chromaticities", OIIO::TypeDesc(OIIO::TypeDesc::FLOAT, 8), numbers.data());
        if (line.starts_with("PIXASPECT=") && numbers[0] > 0)  // which is a pixel's height over its width
            spec.attribute("PixelAspectRatio", spec.get_float_attribute("PixelAspectRatio", 1) / numbers[0]);
        for (std::size_t c = 0; c < 3; ++c) {
            const float gain =
                line.starts_with("COLORCORR=") ? numbers[c] : (line.starts_with("EXPOSURE=") ? numbers[0] : 1);
            if (gain > 0) gains[c] *= gain;
        }
    }
    return gains;
}

}  // namespace

std::ptrdiff_t Framing::place_of(int x, int y) const {
    std::ptrdiff_t column = left + x;
    std::ptrdiff_t row = top + y;
    if (orientation > 4) std::swap(column, row);
    if (column < 0 || column >= width || row < 0 || row >= height) return -1;
    const int flips = (orientation - 1) % 4;
    if (flips == 1 || flips == 2) column = width - 1 - column;
    return (flips >= 2 ? height - 1 - row : row) * width + column;
}

ImageSource::ImageSource(const std::filesystem::path& file) : name_(file.string()) {
    constexpr std::size_t longest_header = 1U << 16U;
    check_readable(file);
    const std::string start = read_start(file, longest_header);
    if (start.empty()) fail("it is empty");
    format = format_by_signature(start);
    if ((format == "dds" || format == "ktx2") && open_texture(read_bytes(file))) return;
    if (format == "openexr" && start.find("\0RY\0"sv) != std::string::npos && open_luminance_chroma()) return;
    if (format.empty() && file.has_extension()) format = extension_of(file).substr(1);
    open(name_);
    if (format == "hdr") gains_ = read_radiance_header(start, parts[0]);
}

ImageSource::ImageSource(std::string_view bytes, std::string name, const std::string& known_format)
    : format(known_format.empty() ? format_by_signature(bytes) : known_format), name_(std::move(name)) {
    if (known_format.empty() && open_texture(bytes)) return;
    if (format.empty() && extension_of(name_) == ".tga") format = "targa";  // which has no signature
    memory_ = std::make_unique<OIIO::Filesystem::IOMemReader>(const_cast<char*>(bytes.data()), bytes.size());
    open("memory." + format);
}

bool ImageSource::open_texture(std::string_view bytes) {
    if (format != "ktx2" && (format != "dds" || !has_known_dds_format(bytes))) return false;
    GpuTexture texture;
    try {
        texture = format == "dds" ? read_dds_texture(bytes) : read_ktx2_texture(bytes);
    } catch (const Error& error) {
        fail(error.what());
    }
    OIIO::ImageSpec& spec =
        parts.emplace_back(texture.width, texture.height * texture.faces, texture.format.channels == 1 ? 1 : 4,
                           texture.format.holds_floats() ? OIIO::TypeDesc::FLOAT : OIIO::TypeDesc::UINT16);
    spec.attribute(precision_attribute, texture.format.precision());
    spec.attribute(cube_attribute, texture.faces == 6 ? 1 : 0);
    spec.attribute("colorInteropID", texture.colour_space);
    spec.attribute("Orientation", texture.orientation);
    texels_ = std::move(texture.texels);
    for (const std::string& warning : texture.warnings) warn(warning);
    return true;
}

/// The reader is made for the format and not for the path, in which OpenImageIO would take a "?" to begin options.
void ImageSource::open(const std::string& path) {
    if (!format.empty()) input_ = OIIO::ImageInput::create(format);
    if (!input_) {
        (void)OIIO::geterror();
        fail("it is not an image of a format that airlight reads, such as EXR, HDR, PFM, TIFF, DDS, KTX2, PNG or JPEG");
    }
    format = input_->format_name();
    OIIO::ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    OIIO::Filesystem::IOProxy* proxy = memory_.get();
    if (proxy != nullptr) hints.attribute("oiio:ioproxy", OIIO::TypeDesc::PTR, &proxy);
    if (!input_->open(path, parts.emplace_back(), hints)) fail_by_reader(input_->geterror());
    while (format == "openexr" && input_->seek_subimage(static_cast<int>(parts.size()), 0))
        parts.push_back(input_->spec());
    (void)input_->geterror();  // from seeking past the last part
}

Framing ImageSource::framing(int part) const {
    const OIIO::ImageSpec& spec = parts.at(part);
    if (spec.deep) fail("it is a deep image, which is not supported. Flatten it first");
    if (spec.depth != 1) fail("it is a 3D texture, and not a picture");
    if (format == "openexr" && spec.get_string_attribute("textureformat").empty()) {
        const std::ptrdiff_t left = std::ptrdiff_t{spec.x} - spec.full_x;
        const std::ptrdiff_t top = std::ptrdiff_t{spec.y} - spec.full_y;
        return {spec.full_width,
                spec.full_height,
                left,
                top,
                1,
                left > 0 || top > 0 || left + spec.width < spec.full_width || top + spec.height < spec.full_height};
    }
    const int orientation = keeps_orientation ? 1 : std::clamp(spec.get_int_attribute("Orientation", 1), 1, 8);
    return {orientation > 4 ? spec.height : spec.width, orientation > 4 ? spec.width : spec.height, 0, 0, orientation};
}

std::string ImageSource::layout(int part) const {
    const OIIO::ImageSpec& spec = parts.at(part);
    const std::string kind(format == "openexr" ? spec.get_string_attribute("textureformat") : "");
    if (kind == "CubeFace Environment" && spec.height == 6 * spec.width) return "openexr_cube";
    if (kind == "LatLong Environment") return "openexr_panorama";
    return spec.get_int_attribute(cube_attribute) == 1 ? "cube" : "";
}

void ImageSource::read(int part, std::span<const Wanted> wanted) {
    const Framing frame = framing(part);
    const OIIO::ImageSpec& spec = parts[part];
    read_rows(part, [&](int y, const float* values) {
        for (int x = 0; x < spec.width; ++x, values += spec.nchannels) {
            const std::ptrdiff_t pixel = frame.place_of(x, y);
            if (pixel < 0) continue;
            for (const Wanted& one : wanted) one.first[pixel * one.stride] = values[one.channel];
        }
    });
}

void ImageSource::read_rows(int part, const std::function<void(int, const float*)>& take) {
    constexpr int strip_rows = 256;
    const OIIO::ImageSpec& spec = parts.at(part);
    const bool whole = input_ && format != "openexr" && format != "tiff";
    const int rows =
        std::min(whole ? spec.height : (spec.tile_height > 0 ? spec.tile_height : strip_rows), spec.height);
    const std::size_t row_size = static_cast<std::size_t>(spec.width) * spec.nchannels;
    if (row_size * rows > 4 * most_texels) fail(fmt::format("it is too large, at {} × {}", spec.width, spec.height));
    if (has_tiles_of_doubles()) fail("tiles of 64-bit numbers are not supported. Save it with 32 bits, or in strips");
    std::vector<float> strip(row_size * rows);
    const auto read_strip = [&](int top, int bottom) {
        if (whole) return input_->read_image(part, 0, 0, spec.nchannels, OIIO::TypeFloat, strip.data());
        if (spec.tile_height > 0) {
            return input_->read_tiles(part, 0, spec.x, spec.x + spec.width, spec.y + top, spec.y + bottom, spec.z,
                                      spec.z + 1, 0, spec.nchannels, OIIO::TypeFloat, strip.data());
        }
        return input_->read_scanlines(part, 0, spec.y + top, spec.y + bottom, spec.z, 0, spec.nchannels,
                                      OIIO::TypeFloat, strip.data());
    };
    for (int top = 0; top < spec.height; top += rows) {
        const int bottom = std::min(top + rows, spec.height);
        if (input_ && (!read_strip(top, bottom) || input_->has_error())) fail_by_reader(input_->geterror());
        for (std::size_t i = 0; !input_ && i < (bottom - top) * row_size; ++i)
            strip[i] = texels_[(top * row_size + i) / spec.nchannels][i % spec.nchannels];
        for (std::size_t i = 0; format == "hdr" && i < strip.size(); ++i) strip[i] /= gains_[i % 3];
        for (int y = top; y < bottom; ++y) take(y, &strip[(y - top) * row_size]);
    }
}

void ImageSource::fail(std::string_view why) const {
    throw Error(fmt::format("cannot read {}: {}", name_, first_line(why)));
}

void ImageSource::fail_by_reader(const std::string& complaint) const {
    const std::string lower = lower_case(complaint);
    for (const char* sign :
         {"not supported", "unsupported", "not configured", "not implemented", "unknown compression"}) {
        if (lower.find(sign) != std::string::npos) fail("it uses a feature that is not supported: " + complaint);
    }
    fail("it is damaged or cut short: " + complaint);
}

void ImageSource::warn(std::string_view what) { warnings.push_back(fmt::format("{}: {}", name_, what)); }

}  // namespace airlight
