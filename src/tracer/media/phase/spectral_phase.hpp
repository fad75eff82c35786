#pragma once

#include "spectrum/bands.hpp"
#include "tracer/vertex.hpp"

namespace airlight {

/// A phase function that may depend on wavelength, as a mixture of functions that do not, in which each lane has its
/// own shares. A vertex is such a mixture already, so spectral MIS then covers directions too.
class SpectralPhase {
public:
    SpectralPhase(const Phase& phase, const Bands& bands);

    /// The most lobes that it adds for one band.
    static constexpr std::size_t most_lobes = 12;

    void add_lobes(Vertex& vertex, const Vec3& direction, const Packet& sigma_s, const Band& band) const {
        if (shapes_.size() == 1) return vertex.add_lobe(*shapes_.front(), direction, sigma_s);
        add_mixture(vertex, direction, sigma_s, band);
    }

    const auto& shapes() const { return shapes_; }

    /// One to stand for them all, where only probabilities are at stake.
    const PhaseFunction& typical() const { return *shapes_[shapes_.size() / 2]; }

    std::size_t bytes() const;

private:
    struct Part {
        const PhaseFunction* shape;
        Packet share;
    };

    /// Apart, so that the usual case is small enough to be inlined.
    [[gnu::noinline]] void add_mixture(Vertex& vertex, const Vec3& direction, const Packet& sigma_s,
                                       const Band& band) const;

    std::vector<std::shared_ptr<const PhaseFunction>> shapes_;
    std::vector<std::vector<Part>> parts_;  ///< By band
};

}  // namespace airlight
