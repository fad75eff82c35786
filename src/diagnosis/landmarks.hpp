#pragma once

#include "causes/hypothesis.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// The horizon and the sun's disc, as the captures show them at their full size. They are what tells a wrong camera or
/// sun from a wrong brightness.
class Landmarks {
public:
    Landmarks(std::span<const CapturedView> views, const CaptureOptions& options);

    /// Whether a landmark is where a term would put it, or where it would be without that term.
    enum class Verdict { silent, moved, stayed };
    Verdict verdict_on(const Terms& terms, const Term& term) const;

    /// The direction of the first view's one bright spot, if that is not the sun's.
    std::optional<Vec3> moved_disc() const;

    /// What a view shows about the place where the terms put the sun, as the mean of its channels before any tone
    /// curve.
    struct Disc {
        double irradiance = 0;      ///< Beyond that of the sky about it
        double of_sky = 0;          ///< That sky's, over the same pixels
        bool may_be_missed = true;  ///< No pixel's centre lies within the disc
    };
    /// Nothing unless the disc's centre is well within the view, and above the horizon.
    std::optional<Disc> disc_in(std::size_t view, const Terms& terms) const;

private:
    double brightness(std::size_t view, int x, int y, int flips) const;
    std::optional<std::array<double, 2>> find_glare(std::size_t view) const;
    int votes_of_horizon(std::size_t view, const Scene& with, const Scene& without, int flips) const;
    bool has_glare_on_sun(std::size_t view, const Scene& scene, int flips) const;

    std::span<const CapturedView> views_;
    CaptureOptions options_;
    std::vector<std::optional<std::array<double, 2>>> glares_;  ///< The centre of each view's one bright spot
};

}  // namespace airlight
