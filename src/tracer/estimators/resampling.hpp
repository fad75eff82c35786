#pragma once

#include <span>

#include "tracer/guide/guide.hpp"
#include "tracer/vertex.hpp"

namespace airlight {

/// Directions at a vertex in proportion to the product of its lobes and the predicted radiance, by resampled importance
/// sampling (Talbot, Cline and Egbert 2005).
///
/// Stratified candidates are drawn from a mixture of the guide, the lobes and the aureole. They cost only a look-up
/// each, and their sum estimates the predicted scattered light. A ray is traced along one, to find the residual.
class DirectionResampler {
public:
    /// Where the candidates are to be drawn.
    struct Site {
        const Vertex& vertex;
        const LocalLight& light;
        const Guide& guide;
        std::size_t sun;
        const Band& band;
    };

    struct Candidate {
        Vec3 direction;
        Packet weight;     ///< The lobes' value over the density of all candidates, divided by the chance of the pick
        Packet radiance;   ///< Predicted
        Packet lobes_pdf;  ///< For MIS with the lights
    };

    /// `importance` says what each wavelength matters, and (u, v) places the candidates' lattice. Their `count` is
    /// rounded down to 8, 16, 24 or 32.
    void draw(const Site& site, const Packet& importance, int count, double u, double v, Random& random);

    /// Multiplies each candidate's predicted radiance by a factor for its direction.
    template <class Factor>
    void modulate(Factor factor) {
        for (Batch& batch : batches()) {
            for (int i = 0; i < batch_size; ++i) batch.radiances[i] *= factor(batch.directions[i]);
        }
        predicted_ = scattered();
    }

    /// An unbiased estimate of the predicted radiance times the lobes, over all directions.
    const Packet& predicted() const { return predicted_; }

    /// Sets each candidate's chance by its likely residual, which is at least a share of its predicted light. Returns
    /// their sum, which is 0 if no candidate scatters any light.
    Packet weigh(const Site& site, const Packet& importance, float least_uncertainty);

    Candidate pick(double u) const;

private:
    static constexpr int batch_size = Packet::size;
    static constexpr int most_batches = 4;

    /// Candidates are worked on eight at a time.
    struct Batch {
        LocalLight::Directions directions;
        std::array<Packet, batch_size> weights;
        std::array<Packet, batch_size> radiances;
        std::array<Packet, batch_size> lobes_pdfs;
        Packet::Lanes fog_opacities;
    };

    /// The shares of the three ways to draw a candidate, and the lane whose lobes the last two follow.
    struct Mixture {
        double guided;
        double own;
        double sunward;
        int lane;
    };

    void draw_directions(const Site& site, const Mixture& mixture, int first, double u, double v, Random& random);
    void look_up(const Site& site, const Mixture& mixture, float visibility, Batch& batch);
    Packet scattered() const;
    std::span<Batch> batches() { return std::span(batches_).first(count_ / batch_size); }

    int count_ = 0;
    std::array<Batch, most_batches> batches_;
    LocalLight::Lookup lookup_;
    std::array<double, most_batches * batch_size + 1> sums_{};
    Packet predicted_;
};

}  // namespace airlight
