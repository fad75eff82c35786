#pragma once

#include "tracer/guide/guide.hpp"
#include "tracer/vertex.hpp"

namespace airlight {

/// Directions at a vertex in proportion to the product of its lobes and the predicted radiance, by resampled importance
/// sampling (Talbot, Cline and Egbert 2005).
///
/// Eight stratified candidates are drawn from a mixture of the guide, the lobes and the aureole. They cost only a
/// look-up each, and their sum estimates the predicted scattered light. A ray is traced along one, to find the
/// residual.
class DirectionResampler {
public:
    struct Candidate {
        Vec3 direction;
        Packet weight;     ///< The lobes' value over the density of all candidates, divided by the chance of the pick
        Packet radiance;   ///< Predicted
        Packet lobes_pdf;  ///< For MIS with the lights
    };

    /// Where the candidates are to be drawn.
    struct Site {
        const Vertex& vertex;
        const LocalLight& light;
        const Guide& guide;
        std::size_t sun;
        const Band& band;
    };

    /// `importance` says what each wavelength matters, and (u, v) places the candidates' lattice.
    void draw(const Site& site, const Packet& importance, double u, double v, Random& random);

    /// An unbiased estimate of the predicted radiance times the lobes, over all directions.
    const Packet& predicted() const { return predicted_; }

    /// Sets each candidate's chance by its likely residual, which is at least a share of its predicted light. Returns
    /// their sum, which is 0 if no candidate scatters any light.
    Packet weigh(const Site& site, const Packet& importance, float least_uncertainty);

    Candidate pick(double u) const;

private:
    static constexpr int count = Packet::size;

    void predict(const Site& site);

    LocalLight::Directions directions_;
    LocalLight::Lookup lookup_;
    std::array<Packet, count> weights_;
    std::array<Packet, count> aureole_phases_;
    std::array<Packet, count> radiances_;
    std::array<Packet, count> lobes_pdfs_;
    std::array<double, count + 1> sums_{};
    Packet predicted_;
};

}  // namespace airlight
