#pragma once

#include <optional>
#include <vector>

#include "airlight/compare.hpp"
#include "scene/camera.hpp"

namespace airlight {

/// Where an image's pixels look, by the scene in its header.
class ViewGeometry {
public:
    /// Nothing if the header has no scene, or one of another size.
    static std::optional<ViewGeometry> of(const Image& image);

    struct Look {
        Vec3 direction;
        double above_horizon;  ///< In radians. Negative if the ray meets the planet
        double sun_cosine;
    };
    /// Nothing outside a fisheye's circle.
    std::optional<Look> look(int x, int y) const;

    /// Pixels in order along a line through the view, each with its angle in degrees.
    struct Track {
        std::vector<int> pixels;
        std::vector<double> degrees;
    };
    /// Just above the horizon, by azimuth from the view's.
    Track horizon() const;
    /// The vertical plane through the sun, or through the view's centre, by elevation.
    Track meridian(bool of_sun) const;

    /// Whether any corner of a pixel looks at the planet.
    bool touches_planet(int x, int y) const;

    double pixel_angle() const { return view_.pixel_angle(); }

private:
    explicit ViewGeometry(const Scene& scene);

    template <class Place>
    Track track(Place place) const;

    View view_;
    Vec3 centre_;
    Vec3 sun_;
    double radius_;
};

struct NamedMask {
    std::string name;
    Mask mask;
};

/// Sky, horizon, sun and ground, as far as the header and the depth tell them apart. They do not overlap.
std::vector<NamedMask> standard_regions(const Image& reference);

/// Throws an Error unless each is the name of one of those.
void check_region_names(const std::vector<std::string>& names);

/// The pixels of some of those regions. With the ground go the pixels that see any part of it.
Mask pixels_of_regions(const Image& reference, const std::vector<std::string>& names);

/// Pixels beside a jump in radiance that noise does not explain, or beside the edge of a surface.
Mask edges_of(const Image& reference, const std::vector<float>& floors);

}  // namespace airlight
