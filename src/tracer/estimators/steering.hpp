#pragma once

#include "tracer/vertex.hpp"

namespace airlight {

/// How the radiance in thick media varies with direction, over its mean: a linear term for the diffuse light, and a
/// Henyey-Greenstein lobe for the sunlight that has only been turned forward.
struct RadianceLobes {
    Vec3 anisotropy;
    Vec3 sun;
    float beam_share = 0;
    float beam_cosine = 0;  ///< The lobe's mean cosine

    /// For directions with these components along the anisotropy and the sun, after scattering with a mean cosine.
    template <class T>
    T at(const T& along_anisotropy, const T& along_sun, float scattered_by = 1) const {
        using std::max;
        using std::sqrt;
        const float g = beam_cosine * scattered_by;
        const T base = 1 + g * g - 2 * g * along_sun;
        return (1 - beam_share) * max(1 + scattered_by * along_anisotropy, T(least_diffuse)) +
               beam_share * (1 - g * g) * inverse(base * sqrt(base));
    }
    float toward(const Vec3& direction, float scattered_by = 1) const {
        return at(static_cast<float>(dot(anisotropy, direction)), static_cast<float>(dot(sun, direction)),
                  scattered_by);
    }

private:
    /// So that every direction keeps a chance.
    static constexpr float least_diffuse = 0.25F;

    static float inverse(float x) { return 1 / x; }
    static Packet inverse(const Packet& x) { return reciprocal(x); }
};

struct SteeredDirection {
    Vec3 direction;
    float weight;  ///< Beyond that of a direction from the vertex's own lobes
};

/// Draws a direction at a vertex in a medium, about in proportion to one lane's phase function times the radiance.
SteeredDirection steer(const Vertex& vertex, int lane, const RadianceLobes& light, Random& random);

}  // namespace airlight
