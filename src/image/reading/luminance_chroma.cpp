#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfStringAttribute.h>

#include "image/reading/image_source.hpp"

/// An EXR may hold Y, and RY and BY at half its resolution. OpenImageIO 2.4 cannot read those.
namespace airlight {
namespace {

OIIO::ImageSpec spec_of(const Imf::Header& header) {
    const auto area = [](const Imath::Box2i& box) {
        return OIIO::ROI(box.min.x, box.max.x + 1, box.min.y, box.max.y + 1);
    };
    OIIO::ImageSpec spec(0, 0, 4, OIIO::TypeDesc::HALF);
    spec.set_roi(area(header.dataWindow()));
    spec.set_roi_full(area(header.displayWindow()));
    spec.attribute(precision_attribute, "blocks");
    spec.attribute("PixelAspectRatio", header.pixelAspectRatio());
    for (auto one = header.begin(); one != header.end(); ++one) {
        if (const auto* text = header.findTypedAttribute<Imf::StringAttribute>(one.name()))
            spec.attribute(one.name(), text->value());
    }
    if (Imf::hasEnvmap(header))
        spec.attribute("textureformat",
                       Imf::envmap(header) == Imf::ENVMAP_CUBE ? "CubeFace Environment" : "LatLong Environment");
    if (Imf::hasChromaticities(header))
        spec.attribute("chromaticities", OIIO::TypeDesc(OIIO::TypeDesc::FLOAT, 8), &Imf::chromaticities(header));
    return spec;
}

}  // namespace

bool ImageSource::open_luminance_chroma() {
    try {
        Imf::RgbaInputFile file(name_.c_str());
        if ((file.channels() & Imf::WRITE_C) == 0 || (file.channels() & Imf::WRITE_RGB) != 0) return false;
        const OIIO::ImageSpec& spec = parts.emplace_back(spec_of(file.header()));
        if (spec.image_pixels() > most_texels) throw std::length_error("it is too large");
        std::vector<Imf::Rgba> pixels(spec.image_pixels());
        file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), file.dataWindow()), 1, spec.width);
        file.readPixels(spec.y, spec.y + spec.height - 1);
        for (const Imf::Rgba& pixel : pixels) texels_.push_back({pixel.r, pixel.g, pixel.b, pixel.a});
    } catch (const std::exception& error) {
        fail(std::string("as an EXR of luminance and chroma, ") + error.what());
    }
    return true;
}

}  // namespace airlight
