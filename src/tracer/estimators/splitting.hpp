#pragma once

#include <algorithm>

#include "math/packet.hpp"
#include "math/random.hpp"

namespace airlight {

/// How many samples a term of the estimator gets, and the weight of each.
struct Split {
    int count;
    float weight;
    bool certain;  ///< False if roulette decided the count
};

/// Russian roulette and splitting by the share of the pixel that a term is expected to bring (Vorba and Křivánek 2016).
/// The pixel is taken to be the sum of what the terms on the camera's own ray are expected to bring.
class Splitter {
public:
    void start_pixel() {
        pixel_ = indirect_ = per_unit_ = 0;
        splits_left_ = most_splits;
    }

    /// `indirect` is the part that paths must go on to find.
    void expect_on_camera_ray(const Packet& direct, const Packet& indirect) {
        pixel_ += direct + indirect;
        indirect_ += indirect;
        per_unit_ = ratio(1, where_positive(pixel_, max(max(indirect_, pixel_ * least_unit), 1e-30F), 0));
    }

    /// For each wavelength, the number of samples that a radiance of 1 deserves.
    const Packet& importance() const { return per_unit_; }

    /// A term that deserves about one sample gets exactly one, so that a long walk neither branches nor dies by chance.
    Split split(const Packet& expected, Random& random, float most_survival = 1) {
        const float deserved = (expected * per_unit_).largest();
        const float survival = std::min(std::max(least_survival, deserved / roulette_below), most_survival);
        if (survival < 1) return {random.uniform() < survival ? 1 : 0, 1 / survival, false};
        const int count = static_cast<int>(std::clamp(deserved, 1.0F, 1 + static_cast<float>(splits_left_) / 8));
        splits_left_ -= count - 1;
        return {count, 1 / static_cast<float>(count), true};
    }

private:
    static constexpr float roulette_below = 0.5F;
    /// Where indirect light is less than this share of the pixel, the camera's own ray need not always seek it.
    static constexpr float least_unit = 0.25F;
    /// These two bound the harm of an expectation that is wrong.
    static constexpr float least_survival = 0.03F;
    static constexpr int most_splits = 256;

    Packet pixel_;
    Packet indirect_;
    Packet per_unit_;
    int splits_left_ = 0;
};

}  // namespace airlight
