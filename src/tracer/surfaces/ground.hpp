#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "airlight/scene.hpp"
#include "math/constants.hpp"
#include "spectrum/bands.hpp"
#include "tracer/planet.hpp"
#include "tracer/vertex.hpp"

namespace airlight {

/// Lambert's law, cos θ / π about the normal.
class CosineLobe final : public PhaseFunction {
public:
    double density(double cosine) const override { return std::max(cosine, 0.0) * (1 / pi); }
    double sample(Random& random) const override { return std::sqrt(random.uniform()); }
    double mean_cosine() const override { return 2.0 / 3; }
};

/// The planet's Lambertian surface.
class Ground {
public:
    Ground(const Planet& planet, const Bands& bands)
        : globe_(planet.radius_km * metres_per_km), albedo_(bands.tabulate(planet.albedo, Quantity::reflectance)) {}

    /// Infinite if the ray misses.
    double distance(const Ray& ray) const { return globe_.hit(ray.origin, ray.direction).value_or(infinity); }

    /// The same, for a ray that starts where a path has scattered.
    double quick_distance(const Ray& ray) const {
        const Chord<double> line = globe_.quick_chord(ray.origin, ray.direction);
        return line.descends_into(0) ? line.entry(0) : infinity;
    }

    Vec3 normal(const Vec3& point) const { return globe_.up(point); }

    void shade(const Vec3& point, const Band& band, Vertex& vertex) const {
        vertex.reset(point, Vertex::Place::surface);
        vertex.add_lobe(lobe_, normal(point), albedo_[band.index]);
    }

private:
    Globe<double> globe_;
    std::vector<Packet> albedo_;
    CosineLobe lobe_;
};

}  // namespace airlight
