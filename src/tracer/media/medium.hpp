#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "math/packet.hpp"
#include "math/vec3.hpp"
#include "spectrum/bands.hpp"
#include "tracer/media/lattice.hpp"
#include "tracer/media/majorant_segment.hpp"
#include "tracer/vertex.hpp"

namespace airlight {

/// Anything that absorbs or scatters along a ray. Lengths are in metres, and coefficients per metre.
class Medium {
public:
    virtual ~Medium() = default;

    /// Appends segments, in order, that cover all of the medium on the ray up to `distance`.
    virtual void add_majorants(const Ray& ray, double distance, const Band& band,
                               std::vector<MajorantSegment>& segments) const = 0;

    /// The same, but it may stop once it has covered more than a path is likely to cross. Returns how far it went.
    virtual double add_nearest_majorants(const Ray& ray, double distance, const Band& band,
                                         std::vector<MajorantSegment>& segments) const {
        add_majorants(ray, distance, band, segments);
        return distance;
    }

    /// The extinction σt at a point. Given a vertex, it also adds a lobe of strength σs for each thing that scatters
    /// light travelling along `direction` there.
    virtual Packet extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const = 0;

    /// The transmittance, if it can be had without tracking.
    virtual std::optional<Packet> transmittance(const Ray& /*ray*/, double /*distance*/, const Band& /*band*/) const {
        return std::nullopt;
    }

    /// An unbiased estimate of it, if the medium has a quicker way to one than ratio tracking over its majorants. It
    /// plays roulette below a given value.
    virtual std::optional<Packet> estimate_transmittance(const Ray& ray, double distance, const Band& band,
                                                         Random& /*random*/, float /*roulette_below*/) const {
        return transmittance(ray, distance, band);
    }

    /// False if it only absorbs.
    virtual bool scatters() const = 0;

    /// The phase function, if there is only one.
    virtual const PhaseFunction* phase() const { return nullptr; }

    /// For a medium that depends on altitude alone: the altitudes at which its density may bend or jump, with its top.
    virtual std::vector<double> knots() const { return {}; }

    /// The box that holds it, in cells over each of which it changes little.
    virtual Lattice lattice() const = 0;

    /// Two media with the same fingerprint answer every question with the same bits.
    std::string fingerprint;
};

using Media = std::span<const Medium* const>;

/// For the name under which a table that is made from these media is kept.
inline std::string fingerprint_of(Media media) {
    std::string all;
    for (const Medium* medium : media) all += medium->fingerprint + '\n';
    return all;
}

}  // namespace airlight
