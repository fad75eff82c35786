#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace airlight {

using Metadata = std::map<std::string, std::variant<std::string, double>>;

/// A part of an image, or a quantity that goes with it, laid out as its radiance is.
struct Layer {
    std::string name;
    std::vector<float> values;
    std::vector<float> error;
};

/// Radiance with its standard error. Rows run from the top, and a pixel's channels lie side by side.
struct Image {
    /// The depth of a pixel that sees no surface.
    static constexpr float no_surface = std::numeric_limits<float>::max();

    int width = 0;
    int height = 0;
    std::vector<std::string> channels;
    std::vector<float> radiance;
    std::vector<float> error;
    std::vector<float> depth;  ///< Metres to the first surface, through each pixel's centre
    Metadata metadata;         ///< How the image was made. The file's header holds each entry as `airlight:NAME`
    std::vector<Layer> layers;
    /// For each pixel, 1 if its error bar can be trusted and 0 if not. If it is empty, all can.
    std::vector<std::uint8_t> reliable;
    /// For each pixel, the skewness of its value, which `reliable` was judged from. It is kept for merging, or is
    /// empty.
    std::vector<float> skewness;
    /// For each pixel, the samples that it has had. If it is empty, all have had the header's `samples`.
    std::vector<float> samples;
    /// For each pixel, 0 if it lies outside a cropped capture's data or has had no sample. If it is empty, all are 1.
    std::vector<std::uint8_t> has_data;
    std::vector<std::string> warnings;  ///< What its reader chose or left out. They are not saved

    /// A black image with no error and no surface.
    static Image blank(int width, int height, std::vector<std::string> channels);

    std::size_t pixel_count() const { return static_cast<std::size_t>(width) * height; }
    bool is_reliable(std::size_t pixel) const { return reliable.empty() || reliable[pixel] != 0; }
    std::size_t unreliable_count() const;
    std::size_t index(int x, int y, std::size_t channel) const {
        return (static_cast<std::size_t>(y) * width + x) * channels.size() + channel;
    }
};

/// An entry of the header, or "" or the fallback if there is none of that type.
std::string header_text(const Image& image, const std::string& name);
double header_number(const Image& image, const std::string& name, double fallback);

/// The radiance along one probe, by channel.
struct ProbeValue {
    std::string name;
    std::vector<double> radiance;
    std::vector<double> std_error;
    std::uint64_t samples = 0;
    std::vector<Layer> layers;
    bool reliable = true;  ///< Whether its error bar can be trusted
};

/// Eight-bit sRGB, for looking at.
struct Picture {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> rgb;
};

/// Reads the final picture in an OpenEXR, Radiance HDR, PFM, TIFF, DDS or KTX2 file, as linear Rec. 709. A file without
/// error channels has errors of zero, unless its compression adds noise. If it holds less than full floats, the
/// header's `precision` says how, such as "half" or "rgbe". A cube map is a column of faces, and the header has its
/// `layout`.
Image read_image(const std::filesystem::path& file);

/// The same for a layer or a part of an EXR, by its name.
Image read_image_layer(const std::filesystem::path& file, const std::string& layer);

/// These write the file whole or not at all. The scene in an EXR's header names its files from the EXR's folder, and
/// those files are never written over. Once it is read again, it names them by their absolute paths.
void write_exr(const Image& image, const std::filesystem::path& file);
void write_png(const Picture& picture, const std::filesystem::path& file);

/// The channels shown as red, green and blue. Of listed wavelengths, those nearest to each primary's.
std::array<std::size_t, 3> shown_channels(const Image& image);

/// The factor on radiance under which tone_map shows the image well, whatever its units.
double automatic_exposure(const Image& image);
Picture tone_map(const Image& image, double exposure);

enum class Polarisation { degree, angle };

/// Of linear polarisation, in the channel that is shown as green, with its scale drawn in.
Picture polarisation_picture(const Image& image, Polarisation shown);

}  // namespace airlight
