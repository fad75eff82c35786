#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

namespace airlight {

inline constexpr std::size_t most_texels = std::size_t{1} << 28U;

/// Attributes that a part's header gains here.
inline constexpr const char* precision_attribute = "texture:precision";
inline constexpr const char* cube_attribute = "texture:cube";

/// Where a part's stored pixels lie in the picture that it shows.
struct Framing {
    /// The picture's pixel for a stored one, or −1 if that is outside it.
    std::ptrdiff_t place_of(int x, int y) const;
    std::size_t pixel_count() const { return static_cast<std::size_t>(width) * height; }

    int width = 0;
    int height = 0;
    std::ptrdiff_t left = 0;
    std::ptrdiff_t top = 0;
    int orientation = 1;      ///< As in Exif
    bool is_cropped = false;  ///< Some of the picture's pixels are not stored
};

/// An open image of any format. Every Error that it throws names the file.
class ImageSource {
public:
    explicit ImageSource(const std::filesystem::path& file);

    /// The bytes must outlast it. If no format is given, they tell it.
    ImageSource(std::string_view bytes, std::string name, const std::string& known_format = "");

    /// A channel, which goes to every `stride`th place from `first`.
    struct Wanted {
        int channel;
        float* first;
        std::size_t stride;
    };

    Framing framing(int part) const;

    /// "cube", "openexr_cube" or "openexr_panorama" if the header says that a part is one, and otherwise empty.
    std::string layout(int part) const;

    /// Reads channels into the places that the framing gives. Integers run from 0 to 1.
    void read(int part, std::span<const Wanted> wanted);

    /// Gives each stored row in turn, with all its channels. A large image is never in memory whole, if its format
    /// allows.
    void read_rows(int part, const std::function<void(int y, const float* values)>& take);

    /// OpenImageIO reads those of a TIFF as zeros, and does not say so.
    bool has_tiles_of_doubles() const {
        return format == "tiff" && parts[0].tile_width > 0 && parts[0].format.size() == 8;
    }

    [[noreturn]] void fail(std::string_view why) const;
    void warn(std::string_view what);

    std::vector<OIIO::ImageSpec> parts;  ///< Only an EXR has more than one
    std::string format;                  ///< As OpenImageIO names it
    std::vector<std::string> warnings;
    bool keeps_orientation = false;  ///< Whether rows and columns stay as they are stored, as for a texture

private:
    bool open_texture(std::string_view bytes);
    bool open_luminance_chroma();
    void open(const std::string& path);
    [[noreturn]] void fail_by_reader(const std::string& complaint) const;

    std::string name_;
    std::unique_ptr<OIIO::Filesystem::IOMemReader> memory_;
    std::unique_ptr<OIIO::ImageInput> input_;
    std::vector<std::array<float, 4>> texels_;  ///< If there is no input
    std::array<float, 3> gains_ = {1, 1, 1};    ///< Of a Radiance picture
};

}  // namespace airlight
