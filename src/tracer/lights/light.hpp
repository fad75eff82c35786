#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "math/constants.hpp"
#include "math/packet.hpp"
#include "math/random.hpp"
#include "math/vec3.hpp"
#include "spectrum/bands.hpp"

namespace airlight {

struct LightSample {
    Packet weight;  ///< The radiance over the pdf, before any attenuation
    Vec3 direction;
    double pdf = 0;  ///< Per steradian. Infinite for a point
    double distance = infinity;
};

/// The directions within an angle of an axis.
struct Cone {
    Vec3 axis;
    double half_angle = 0;
};

/// The largest value in any band.
inline float peak(const std::vector<Packet>& spectrum) {
    float most = 0;
    for (const Packet& packet : spectrum) most = std::max(most, packet.largest());
    return most;
}

/// A light at infinity.
class Light {
public:
    explicit Light(double in_media) : volumetric_scale(static_cast<float>(in_media)) {}
    virtual ~Light() = default;

    /// A direction toward the light, or nothing if scattered rays find it well enough on their own.
    virtual std::optional<LightSample> sample(const Band& band, Random& random) const = 0;

    /// The density with which `sample` draws a direction.
    virtual double pdf(const Vec3& direction) const = 0;

    /// What a ray sees that leaves for space in this direction.
    virtual Packet radiance(const Vec3& direction, const Band& band) const = 0;

    /// Where a light lies that is so small that a pixel must be told where to look for it.
    virtual std::optional<Cone> disc() const { return std::nullopt; }

    float volumetric_scale;
    bool is_sampled = true;  ///< False if `sample` never gives a direction
    float mean_radiance =
        0;  ///< Over all directions, roughly, in the brightest lane. The choice among lights goes by it
};

}  // namespace airlight
