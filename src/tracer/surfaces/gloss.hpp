#pragma once

#include <algorithm>
#include <cmath>

#include "math/packet.hpp"
#include "math/random.hpp"
#include "math/sampling.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// Schlick's (1 − cos θ)⁵: how far a reflectance has risen from its value at normal incidence toward 1.
inline float grazing_share(double cosine) {
    const auto x = static_cast<float>(std::clamp(1 - cosine, 0.0, 1.0));
    return x * x * x * x * x;
}

/// Reflection from GGX microfacets, with Smith's separable masking, as seen from one direction.
struct Gloss {
    Packet reflectance;  ///< At normal incidence
    Vec3 normal;
    Vec3 view;  ///< Toward where the path came from
    double alpha = 0;

    Packet fresnel(double cosine) const { return reflectance + (1 - reflectance) * grazing_share(cosine); }

    double masking(double cosine) const {
        return cosine > 0 ? 2 * cosine / (cosine + std::sqrt(std::lerp(cosine * cosine, 1.0, alpha * alpha))) : 0;
    }

    /// D G₁ / (4 n·v): the density of `sample`, which may go below the surface.
    double pdf(const Vec3& direction) const {
        const Vec3 sum = view + direction;
        if (dot(sum, normal) <= 0) return 0;
        const double cos_squared = square(dot(sum, normal)) / dot(sum, sum);
        const double facets = square(alpha) / (pi * square(1 + (square(alpha) - 1) * cos_squared));
        return facets * masking(dot(view, normal)) / (4 * dot(view, normal));
    }

    /// The BRDF times the cosine, over that density.
    Packet weight(const Vec3& direction) const {
        return fresnel(length(view + direction) / 2) * static_cast<float>(masking(dot(direction, normal)));
    }

    /// By Fresnel's equations, for the clear material that has this reflectance at normal incidence.
    PhaseRatios<Packet> ratios(const Vec3& direction) const {
        const auto cosine = static_cast<float>(length(view + direction) / 2);
        const Packet root = sqrt(min(max(reflectance, 1e-6F), 0.999F));
        const Packet index = ratio(1 + root, 1 - root);
        const Packet inside = sqrt(index * index + (cosine * cosine - 1));  // n times the refracted ray's cosine
        const Packet across = ratio(cosine - inside, cosine + inside);
        const Packet along = ratio(index * index * cosine - inside, index * index * cosine + inside);
        const Packet sum = along * along + across * across;
        const Packet p33 = ratio(2 * along * across, sum);
        return {ratio(along * along - across * across, sum), 1, p33, 0, p33};
    }

    /// Mirrors the view in a visible facet, found as a point on a spherical cap (Dupuy and Benyoub 2023).
    Vec3 sample(Random& random) const {
        const auto stretched = [&](const Vec3& v) {
            return normalize(alpha * v + ((1 - alpha) * dot(v, normal)) * normal);
        };
        const Vec3 eye = stretched(view);
        const double z = 1 - random.uniform() * (1 + dot(eye, normal));
        const Vec3 facet = stretched(eye + direction_about(normal, z, std::sqrt(1 - z * z), random.uniform()));
        return normalize(2 * dot(view, facet) * facet - view);
    }
};

}  // namespace airlight
