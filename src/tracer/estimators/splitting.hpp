#pragma once

#include <algorithm>

#include "math/packet.hpp"

namespace airlight {

/// How many samples a term of the estimator gets, and the weight of each.
struct Split {
    int count;
    float weight;
    double offset;  ///< Uniform, and as stratified as the number that decided the split
    bool certain;   ///< False if roulette decided the count

    /// A uniform number for each sample, stratified among them.
    double stratum(int sample) const { return (sample + offset) / count; }
};

/// Russian roulette and splitting by the share of the pixel that a term is expected to bring (Vorba and Křivánek 2016).
/// The pixel is taken to be the sum of what the terms on the camera's own ray are expected to bring.
class Splitter {
public:
    /// `unit` is that of the light, so that the choices do not depend on its scale.
    void start_pixel(const Packet& unit) {
        darkest_ = max(unit * 1e-24F, 1e-36F);
        pixel_ = indirect_ = per_unit_ = 0;
    }

    /// `indirect` is the part that paths must go on to find.
    void expect_on_camera_ray(const Packet& direct, const Packet& indirect) {
        pixel_ += direct + indirect;
        indirect_ += indirect;
        per_unit_ = ratio(1, where_positive(pixel_, max(max(indirect_, pixel_ * least_unit), darkest_), 0));
    }

    /// For each wavelength, the number of samples that a radiance of 1 deserves.
    const Packet& importance() const { return per_unit_; }

    float deserved(const Packet& expected) const { return (expected * per_unit_).largest(); }

    /// A term that deserves about one sample gets exactly one, so that a long walk neither branches nor dies by chance.
    float survival(const Packet& expected) const { return survival_for(deserved(expected)); }

    Split split(const Packet& expected, double u, float splits, float most_survival = 1) const {
        const float deserved = this->deserved(expected);
        const float survival = std::min(survival_for(deserved), most_survival);
        if (survival < 1) return {u < survival ? 1 : 0, 1 / survival, u / survival, false};
        const auto count = static_cast<int>(std::max(std::min({deserved, splits, most_splits}), 1.0F));
        return {count, 1 / static_cast<float>(count), u, true};
    }

private:
    static float survival_for(float deserved) {
        return std::min(std::max(least_survival, deserved * (1 / roulette_below)), 1.0F);
    }

    static constexpr float roulette_below = 0.5F;
    /// Where indirect light is less than this share of the pixel, the camera's own ray need not always seek it.
    static constexpr float least_unit = 0.25F;
    /// These two bound the harm of an expectation that is wrong.
    static constexpr float least_survival = 0.03F;
    static constexpr float most_splits = 32;

    Packet darkest_;
    Packet pixel_;
    Packet indirect_;
    Packet per_unit_;
};

}  // namespace airlight
