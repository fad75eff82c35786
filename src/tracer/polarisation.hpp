#pragma once

#include <array>
#include <cmath>

#include "math/packet.hpp"
#include "math/sampling.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// I, Q, U and V, for each wavelength.
struct Stokes {
    std::array<Packet, 4> parts;

    friend Stokes operator*(Stokes a, const Packet& factor) {
        for (Packet& part : a.parts) part *= factor;
        return a;
    }
    friend Stokes operator+(Stokes a, const Stokes& b) {
        for (std::size_t i = 0; i < a.parts.size(); ++i) a.parts[i] += b.parts[i];
        return a;
    }
};

/// The camera's response to polarised light that comes along a ray of a path, over its response in the scalar theory.
///
/// It is the product of the Mueller matrices so far, each over its own P₁₁. So paths are sampled and weighted just as
/// they are without polarisation, and this multiplies what they find. A ray's Stokes frame is (e₁, e₂, k), which is
/// right-handed, with k the way that the light travels. Q is I(e₁) − I(e₂).
template <class Value>
class ResponseOf {
public:
    /// `columns` has the response to each of the light's I, Q, U and V.
    ResponseOf(const std::array<Value, 4>& columns, const Vec3& second_axis)
        : columns_(columns), second_axis_(second_axis) {}

    /// For a camera ray. e₁ is toward `up`.
    ResponseOf(const Vec3& direction, const Vec3& up) : second_axis_(unit_across(cross(up, direction), direction)) {
        for (std::size_t i = 0; i < columns_.size(); ++i) columns_[i].parts[i] = 1;
    }

    /// Puts an ideal linear polariser before the camera, at an angle from e₁ toward e₂.
    void put_polariser(double angle) {
        const Stokes passed{
            {0.5F, static_cast<float>(std::cos(2 * angle) / 2), static_cast<float>(std::sin(2 * angle) / 2), 0}};
        columns_ = {passed, passed * (2 * passed.parts[1]), passed * (2 * passed.parts[2]), Stokes{}};
    }

    /// Only what reaches the image's I, at a quarter of the cost.
    ResponseOf<Packet> intensity() const {
        return {{columns_[0].parts[0], columns_[1].parts[0], columns_[2].parts[0], columns_[3].parts[0]}, second_axis_};
    }

    /// To unpolarised light along the ray.
    const Value& to_unpolarised() const { return columns_[0]; }

    /// To unpolarised light from `next` that scatters into the ray.
    Value to_scattered(const Vec3& direction, const Vec3& next, const Packet& p12) const {
        const Turn turn = turn_into_plane(direction, next);
        return columns_[0] + columns_[1] * (p12 * turn.cosine) + columns_[2] * (p12 * turn.sine);
    }

    /// The response along the path's next ray.
    ResponseOf after_scattering(const Vec3& direction, const Vec3& next, const PhaseRatios<Packet>& matrix) const {
        const Turn turn = turn_into_plane(direction, next);
        const Value q = columns_[1] * turn.cosine + columns_[2] * turn.sine;
        const Value u = columns_[2] * turn.cosine + columns_[1] * -turn.sine;
        return {{columns_[0] + q * matrix.p12, columns_[0] * matrix.p12 + q * matrix.p22,
                 u * matrix.p33 + columns_[3] * -matrix.p34, u * matrix.p34 + columns_[3] * matrix.p44},
                turn.normal};
    }

private:
    /// The normal of the plane of scattering, and the cosine and sine of twice the angle from e₂ to it.
    struct Turn {
        Vec3 normal;
        float cosine;
        float sine;
    };

    /// Where the vector is too short to have a direction, any that is across the ray will do.
    static Vec3 unit_across(const Vec3& vector, const Vec3& direction) {
        return dot(vector, vector) > 1e-20 ? normalize(vector) : tangents_of(direction)[0];
    }

    /// A refracted ray has turned a little since e₂ was set, which the division allows for.
    Turn turn_into_plane(const Vec3& direction, const Vec3& next) const {
        const Vec3 normal = unit_across(cross(direction, next), direction);
        const double cosine = dot(normal, second_axis_);
        const double sine = dot(normal, cross(second_axis_, direction));
        const double scale = 1 / (cosine * cosine + sine * sine);
        return {normal, static_cast<float>((cosine * cosine - sine * sine) * scale),
                static_cast<float>(2 * cosine * sine * scale)};
    }

    std::array<Value, 4> columns_{};
    Vec3 second_axis_;
};

using Response = ResponseOf<Stokes>;

}  // namespace airlight
