#pragma once

#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include "airlight/validate.hpp"

namespace airlight {

/// A method's own error in one scene, by region and by tile, as someone has accepted it.
struct KnownError {
    /// `left_out` holds any edges that were not compared.
    KnownError(const Comparison& comparison, const Image& reference, const Image& test, std::optional<Mask> left_out);
    explicit KnownError(const std::filesystem::path& file);

    void save(const std::filesystem::path& file) const;

    std::string reference_hash;
    std::vector<Region> regions;  ///< They have no `level` if an earlier release recorded them
    /// Which pixels are edges depends on the reference's noise, so later runs must leave out these very ones.
    std::optional<Mask> edges;
    double not_finite_rays = 0;
};

/// How a tested image has moved from its known error.
struct Movement {
    Drift worst;            ///< The figure that has moved the most for what it is allowed
    std::string unmatched;  ///< What the known error has and the image lacks, or the reverse, in words
    /// The change in the whole image, as a share of its brightness, that noise and rounding could hide.
    double hidden = 0;
    bool same_reference = false;
};

/// Against the very reference with which the error was recorded, that reference's noise cancels, and needs no
/// allowance. `allowed` is the scene's `validate.drift`.
Movement movement_from(const KnownError& known, const Comparison& comparison, const Image& reference, const Image& test,
                       double allowed);

inline double severity_of(const Drift& drift) { return std::abs(drift.found - drift.known) / drift.allowed; }

}  // namespace airlight
