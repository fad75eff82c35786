#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "math/packet.hpp"
#include "math/random.hpp"
#include "math/sampling.hpp"
#include "tracer/phase/phase_function.hpp"

namespace airlight {

/// A place where a path scatters, in a medium or on a surface alike: a mixture of lobes, whose shares may differ from
/// one wavelength to the next. How much light scatters at all is in the path's weight.
class Vertex {
public:
    Vec3 position;

    void reset(const Vec3& point) {
        position = point;
        lobes_.clear();
        total_ = 0;
    }

    void add_lobe(const PhaseFunction& shape, const Vec3& axis, const Packet& strength) {
        lobes_.push_back({strength, &shape, axis});
        total_ += strength;
    }

    /// The sum of the lobes' strengths: σs in a medium, and the albedo on a surface.
    const Packet& strength() const { return total_; }

    /// For each wavelength, the share of scattered light that goes this way, per steradian.
    Packet density(const Vec3& direction) const {
        if (lobes_.size() == 1) return lobes_.front().density(direction);  // even in a lane where it has no strength
        Packet sum;
        for (const Lobe& lobe : lobes_) sum += ratio(lobe.strength, total_) * lobe.density(direction);
        return sum;
    }

    /// A direction, drawn from one lane's density.
    Vec3 sample(int lane, Random& random) const {
        double rest = random.uniform() * total_[lane];
        auto lobe = lobes_.begin();
        for (; lobe + 1 != lobes_.end(); ++lobe) {
            rest -= lobe->strength[lane];
            if (rest < 0) break;
        }
        const double cosine = std::clamp(lobe->shape->sample(random), -1.0, 1.0);
        return direction_about(lobe->axis, cosine, std::sqrt(1 - cosine * cosine), random.uniform());
    }

private:
    struct Lobe {
        Packet strength;
        const PhaseFunction* shape;
        Vec3 axis;

        float density(const Vec3& direction) const {
            return static_cast<float>(shape->density(std::clamp(dot(axis, direction), -1.0, 1.0)));
        }
    };

    Packet total_;
    std::vector<Lobe> lobes_;
};

}  // namespace airlight
