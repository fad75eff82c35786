#pragma once

#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include "airlight/validate.hpp"

namespace airlight {

/// A method's own error in one scene, by region and by tile, as someone has accepted it.
struct KnownError {
    KnownError(const Comparison& comparison, const Image& reference);
    explicit KnownError(const std::filesystem::path& file);

    void save(const std::filesystem::path& file) const;

    /// The figure that has moved the most for what it is allowed. Against the very reference with which it was
    /// recorded, that reference's noise cancels, and needs no allowance.
    Drift worst_drift(const Comparison& comparison, const Image& reference, const Image& test, double allowed) const;

    std::string reference_hash;
    std::vector<Region> regions;
};

inline double severity_of(const Drift& drift) { return std::abs(drift.found - drift.known) / drift.allowed; }

}  // namespace airlight
