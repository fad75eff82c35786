#pragma once

#include <array>
#include <memory>
#include <vector>

#include "tracer/media/medium.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// The altitudes of the rows of the guide's tables, and the layered media's coefficients there, for one band.
///
/// Rows crowd toward the ground, and more are added where the media have thin layers or edges. A ray is marched from
/// one row's sphere to the next, so that no layer falls between its nodes.
class AltitudeGrid {
public:
    static constexpr int most_rows = 40;
    /// The coefficients are kept at this many levels from one row to the next.
    static constexpr int levels_per_shell = 32;

    AltitudeGrid(Media media, const Globe<double>& globe, const Band& band);

    int rows() const { return static_cast<int>(altitudes_.size()); }
    double altitude(int row) const { return altitudes_[row]; }
    double top_excess() const { return top_excess_; }

    /// Each row's excess. Those past the last row repeat it.
    const std::array<float, most_rows>& excesses() const { return excesses_; }

    /// The row at the bottom of the shell that holds an excess, and how far up that shell it is, from 0 to 1.
    int shell_of(float excess) const;
    float height_in(int shell, float excess) const {
        return std::clamp((excess - excesses_[shell]) * per_excess_[shell], 0.0F, 1.0F);
    }

    /// A level's σt, and after it the σs that goes with each of the phase functions.
    const Packet* coefficients(int level) const { return &coefficients_[level * (phases_.size() + 1)]; }
    /// It shares them with the media, which it may outlive.
    using Phases = std::vector<std::shared_ptr<const PhaseFunction>>;
    const Phases& phases() const { return phases_; }

    /// At any level of a shell, and in any lane.
    float most_sigma_t(int shell) const { return most_sigma_t_[shell]; }

    /// The vertical optical depth of scattering by one phase function.
    const Packet& scattering_depth(std::size_t phase) const { return scattering_depths_[phase]; }

    /// The largest share of the media above any row that the rows fail to resolve.
    double unresolved_share() const { return unresolved_share_; }
    /// The share of the scattering that is in the top shell. It is large if the media end abruptly.
    double top_share() const { return top_share_; }

    /// The angle at the planet's centre over which the sun sets on the media, as seen from their top.
    double twilight_angle() const { return twilight_angle_; }

    std::size_t bytes() const;

private:
    void tabulate(Media media, const Globe<double>& globe, const Band& band);

    std::vector<double> altitudes_;
    std::array<float, most_rows> excesses_{};
    std::array<float, most_rows> per_excess_{};
    std::array<float, most_rows> most_sigma_t_{};
    std::array<std::uint8_t, 257> first_shell_{};  ///< By the square root of the relative excess
    Phases phases_;
    std::vector<Packet> coefficients_;
    std::vector<Packet> scattering_depths_;
    double top_excess_ = 0;
    double unresolved_share_ = 0;
    double top_share_ = 0;
    double twilight_angle_ = 0;
};

}  // namespace airlight
