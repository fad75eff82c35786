#pragma once

#include <vector>

#include "airlight/scene.hpp"
#include "image/bitmap.hpp"
#include "math/vec3.hpp"

/// The tables know only of suns and of a uniform environment, so an image of the environment is taken apart into those.
/// Colours are in the image's own red, green and blue, before its scale.
namespace airlight {

/// A small, bright part of the image.
struct ImageSun {
    Sun sun;      ///< With no irradiance
    Vec3 colour;  ///< Its irradiance
};

struct EnvironmentParts {
    std::vector<ImageSun> suns;
    Vec3 level;  ///< The uniform radiance that lights the ground as the rest of the image does
    /// What that rest adds to the level, on a white surface that faces each way. Empty if there is no image.
    /// It is laid out as shaders/mesh_light.glsl has it.
    std::vector<Vec3> unevenness;
};

/// What a viewer sees of space: the directions whose height along `up` is above `-dip`. It is rounded, so that the
/// tables outlast a move of the camera.
struct OpenSky {
    OpenSky() = default;
    OpenSky(const Scene& scene, const Vec3& eye);

    bool operator==(const OpenSky& other) const { return length(up - other.up) == 0 && dip == other.dip; }

    Vec3 up{0, 0, 1};
    double dip = 0;
};

class EnvironmentImage {
public:
    EnvironmentImage() = default;
    explicit EnvironmentImage(const Bitmap& image);

    EnvironmentParts light_under(const Environment& environment, const OpenSky& sky) const;

    /// The whole image by its mean, as one set of tables must take it.
    EnvironmentParts mean_light() const { return {.level = mean_}; }

    /// A small copy without the suns.
    const Bitmap& rest() const { return rest_; }

private:
    Vec3 mean_;
    std::vector<ImageSun> suns_;
    Bitmap rest_;
};

}  // namespace airlight
