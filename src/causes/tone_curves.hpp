#pragma once

#include "causes/theory.hpp"
#include "math/packet.hpp"

namespace airlight {

/// Hable's curve for Uncharted 2, before it is divided by its white.
inline Packet hable_curve(const Packet& x) {
    return ratio(x * (0.15F * x + 0.05F) + 0.004F, x * (0.15F * x + 0.5F) + 0.06F) - 0.02F / 0.3F;
}

inline Packet compressed(ToneCurve::Shape shape, const Packet& x) {
    switch (shape) {
        case ToneCurve::Shape::clip:
            return min(x, 1);
        case ToneCurve::Shape::exponential:
            return -expm1(-min(x, 80));
        case ToneCurve::Shape::reinhard:
            return ratio(x, 1 + x);
        case ToneCurve::Shape::aces:  // Narkowicz's fit
            return min(ratio(x * (2.51F * x + 0.03F), x * (2.43F * x + 0.59F) + 0.14F), 1);
        case ToneCurve::Shape::hable:
            return min(ratio(hable_curve(x), hable_curve(11.2F)), 1);
        case ToneCurve::Shape::none:
            break;
    }
    return x;
}

inline Packet tone_mapped(const ToneCurve& tone, const Packet& radiance) {
    const Packet x = max(compressed(tone.shape, min(max(radiance, 0), 1e15F)), 1e-30F);
    if (tone.encoding == ToneCurve::Encoding::power) return exp(log(x) * static_cast<float>(tone.power));
    if (tone.encoding == ToneCurve::Encoding::srgb)
        return where_positive(x - 0.0031308F, 1.055F * exp(log(x) * (1 / 2.4F)) - 0.055F, 12.92F * x);
    return x;
}

/// The radiance that a curve takes to a value, by bisection.
inline double radiance_for(const ToneCurve& tone, double value) {
    std::array<double, 2> logs = {-30, 30};
    for (int i = 0; i < 20; ++i) {
        const double middle = (logs[0] + logs[1]) / 2;
        logs.at(tone_mapped(tone, static_cast<float>(std::exp(middle)))[0] < value ? 0 : 1) = middle;
    }
    return std::exp(logs[0]);
}

}  // namespace airlight
