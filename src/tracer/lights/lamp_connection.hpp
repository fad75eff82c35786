#pragma once

#include "tracer/lights/lamp.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// Ways to draw the point y at which a lamp's light scatters on its way to a vertex x. That light goes as
/// 1 / (|y − lamp|² |y − x|²), and a ray from x follows only the second factor, which leaves an infinite variance.
class LampConnection {
public:
    /// `phase` stands for that of the media.
    LampConnection(const Vec3& vertex, const Lamp& lamp, const PhaseFunction& phase)
        : vertex_(vertex), lamp_(lamp), phase_(phase), distance_(length(vertex - lamp.centre)) {}

    /// Follows both factors and the phase function between them (Kalos 1963; Georgiev et al. 2013). The angles of the
    /// triangle at the lamp and at x add up to the angle of scattering, and in those two angles both factors are flat.
    Vec3 sample_jointly(Random& random) const {
        const double turned = std::acos(std::clamp(phase_.sample(random), -1 + 1e-9, 1 - 1e-12));
        const double at_lamp = turned * random.uniform();
        const Vec3 direction = direction_about((1 / distance_) * (vertex_ - lamp_.centre), std::cos(at_lamp),
                                               std::sin(at_lamp), random.uniform());
        return lamp_.centre + distance_ * std::sin(turned - at_lamp) / std::sin(turned) * direction;
    }

    /// A ray from the lamp's centre, uniform over its beam.
    Ray sample_emission(Random& random) const {
        const double versine = lamp_.beam_versine * random.uniform();
        return {lamp_.centre,
                direction_about(lamp_.beam_axis, 1 - versine, std::sqrt(versine * (2 - versine)), random.uniform())};
    }
    double emission_pdf() const { return 1 / (2 * pi * lamp_.beam_versine); }

    /// A point on such a ray, equi-angular about x.
    double sample_distance(const Ray& emitted, Random& random) const {
        const double at_lamp = angle_between(emitted.direction, vertex_ - lamp_.centre);
        const double at_vertex = (pi - at_lamp) * random.uniform();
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
        const double beyond_lamp = std::atan2(across, dot(from_lamp, lamp_.centre - vertex_));
        const double per_sides = 1 / std::sqrt(squares);
        const double joint = phase_.density(std::clamp(dot(from_lamp, to_vertex) * per_sides, -1.0, 1.0)) * per_sides *
                             distance_ / turned;
        return across * (joint + emission_pdf() / (length(from_lamp) * beyond_lamp)) / squares;
    }

private:
    Vec3 vertex_;
    const Lamp& lamp_;
    const PhaseFunction& phase_;
    double distance_;
};

}  // namespace airlight
