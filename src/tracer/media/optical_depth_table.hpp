#pragma once

#include <cstdint>
#include <vector>

#include "files/kept.hpp"
#include "tracer/media/air.hpp"
#include "tracer/media/column.hpp"

namespace airlight {

/// The atmosphere's optical depth along any ray, from a table of rising rays alone.
///
/// A ray is its own mirror image about its lowest point, so a descending ray is a sum and difference of rising ones.
/// The horizon is then found by geometry, and nothing is ever interpolated across it. The table holds each
/// constituent's mean density on the way to the top, which serves every wavelength. Its axes are the square roots of
/// the relative height and of the zenith cosine, and it is read bicubically.
///
/// Each cell is checked against quadrature, and the table is refined until nearly all pass. Those that do not, as
/// beside a kink in a density, are answered by quadrature. So the transmittance is within 0.05% wherever it exceeds
/// 1e-3.
class OpticalDepthTable {
public:
    explicit OpticalDepthTable(const Air& air);

    Packet optical_depth(const Ray& ray, double distance, const Band& band) const;

    std::size_t bytes() const { return bytes_in(nodes_) + bytes_in(inaccurate_); }

private:
    /// A place in the table, in units of cells.
    struct Place {
        double row;
        double column;
    };
    struct Rising {
        double altitude;
        double zenith_cosine;
    };

    void fill();
    double check_cells();
    std::uint32_t failures_at(Place place) const;
    Rising ray_at(Place place) const;
    double distance_to_top(Rising ray) const;
    Packet interpolate(Place place, std::size_t group) const;
    Rising ray_from(double excess, double along) const;
    Packet integrate(double excess, double along, double reach, const Band& band) const;
    Packet rising(double excess, double along, const Band& band) const;

    const Air& air_;
    std::vector<ColumnIntegral> integrals_;
    double top_;          ///< As an excess
    std::size_t groups_;  ///< Packets in a node, with a constituent in each lane
    int rows_ = 128;      ///< In cells. There is one more node than cells along each axis
    int columns_ = 32;
    std::vector<Packet> nodes_;
    std::vector<std::uint32_t> inaccurate_;  ///< For each cell, a bit for each constituent that it fails for
};

}  // namespace airlight
