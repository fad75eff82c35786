#pragma once

#include <vector>

#include "airlight/compare.hpp"
#include "airlight/scene.hpp"
#include "diagnosis/plane.hpp"
#include "diagnosis/theory.hpp"

namespace airlight {

/// A value with this relative noise has half the weight of an exact one.
inline constexpr float halving_noise = 0.05F;

/// A capture made small, with how far each of its values can be relied on.
class Evidence {
public:
    /// Throws an Error if the capture cannot be of this camera's view.
    Evidence(const Camera& camera, const Image& capture, const CaptureOptions& options);

    struct Arranged {
        Plane values;
        Plane logs;    ///< Of the values plus the floor
        Plane noise;   ///< Of those logarithms
        Plane weight;  ///< Near 0 beside an edge, where antialiasing decides the value
    };
    /// With a theory's flips and order of channels undone.
    const Arranged& arranged(const Composition& how) const { return arranged_.at(4 * how.channel_order + how.flips); }

    /// Where a value of a capture with these flips and this order of channels belongs.
    std::size_t true_place(std::size_t i, int flips, std::size_t order) const;

    /// Gives no weight to these pixels of the true view.
    void ignore(const Mask& pixels);

    std::array<int, 2> size{};
    std::size_t channels;
    float floor = 0;  ///< Anything darker looks black. It is 0 if all is
    float median = 0;
    double brightest = 0;  ///< Before it was made small
    std::size_t not_finite = 0;

private:
    Image resampled(const Camera& camera, const Image& capture);
    Arranged weighed(const Image& small);
    Arranged rearranged(const Arranged& as_taken, int flips, std::size_t order) const;

    std::vector<Arranged> arranged_;
};

}  // namespace airlight
