#pragma once

#include "tracer/lights/lamp.hpp"
#include "tracer/media/phase/phase_function.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// Ways to draw the point y at which a lamp's light scatters on its way to a vertex x. That light goes as
/// 1 / (|y − lamp|² |y − x|²), and a ray from x follows only the second factor, which leaves an infinite variance.
class LampConnection {
public:
    /// `phase` stands for that of the media.
    LampConnection(const Vec3& vertex, const Lamp& lamp, const PhaseFunction& phase, const Globe<double>& globe)
        : vertex_(vertex),
          lamp_(lamp),
          phase_(phase),
          globe_(globe),
          taper_(0.9 * lamp.beam_taper),
          distance_(length(vertex - lamp.centre)) {}

    /// Follows both factors and the phase function between them (Kalos 1963; Georgiev et al. 2013). The angles of the
    /// triangle at the lamp and at x add up to the angle of scattering, and in those two angles both factors are flat.
    Vec3 sample_jointly(double u, double v, Random& random) const {
        const double turned = std::acos(std::clamp(phase_.sample(random), -1 + 1e-9, 1 - 1e-12));
        const double at_lamp = turned * u;
        const Vec3 direction =
            direction_about((1 / distance_) * (vertex_ - lamp_.centre), std::cos(at_lamp), std::sin(at_lamp), v);
        return lamp_.centre + distance_ * std::sin(turned - at_lamp) / std::sin(turned) * direction;
    }

    /// A ray from the lamp's centre, with a density that falls linearly across its beam.
    Ray sample_emission(double u, double v) const {
        const double versine =
            lamp_.beam_versine * 2 * u / (1 + taper_ + std::sqrt(square(1 + taper_) - 4 * taper_ * u));
        return {lamp_.centre, direction_about(lamp_.beam_axis, 1 - versine, std::sqrt(versine * (2 - versine)), v)};
    }
    double emission_pdf(const Vec3& direction) const {
        const double across = std::min((1 - dot(direction, lamp_.beam_axis)) / lamp_.beam_versine, 1.0);
        return (1 + taper_ * (1 - 2 * std::max(across, 0.0))) / (2 * pi * lamp_.beam_versine);
    }

    /// A point on such a ray before it meets the ground, equi-angular about x.
    double sample_distance(const Ray& emitted, double u) const {
        const double at_lamp = angle_between(emitted.direction, vertex_ - lamp_.centre);
        const double at_vertex =
            u * std::atan2(std::sin(at_lamp), distance_ / reach(emitted.direction) - std::cos(at_lamp));
        return distance_ * std::sin(at_vertex) / std::sin(at_lamp + at_vertex);
    }

    /// For a point in the beam: the sum of the densities, per cubic metre, with which those two ways draw it.
    double volume_pdf(const Vec3& point) const {
        const Vec3 from_lamp = point - lamp_.centre;
        const Vec3 to_vertex = vertex_ - point;
        const double across = length(cross(from_lamp, to_vertex));  // twice the triangle's area
        const double squares = dot(from_lamp, from_lamp) * dot(to_vertex, to_vertex);
        if (!(across > 0)) return infinity;
        const double turned = std::atan2(across, dot(from_lamp, to_vertex));
        const double from_centre = length(from_lamp);
        const Vec3 direction = (1 / from_centre) * from_lamp;
        const double lit = from_centre / reach(direction);
        const double angle = std::atan2(across, lit * square(distance_) + dot(from_lamp, lamp_.centre - vertex_));
        const double per_sides = 1 / std::sqrt(squares);
        const double joint = phase_.density(std::clamp(dot(from_lamp, to_vertex) * per_sides, -1.0, 1.0)) * per_sides *
                             distance_ / turned;
        return across * (joint + (lit <= 1 ? emission_pdf(direction) / (from_centre * angle) : 0)) / squares;
    }

private:
    double reach(const Vec3& direction) const {
        const Chord<double> chord = globe_.quick_chord(lamp_.centre, direction);
        return chord.excess > 0 && chord.descends_into(0) ? chord.entry(0) : infinity;
    }

    Vec3 vertex_;
    const Lamp& lamp_;
    const PhaseFunction& phase_;
    const Globe<double>& globe_;
    double taper_;
    double distance_;
};

}  // namespace airlight
