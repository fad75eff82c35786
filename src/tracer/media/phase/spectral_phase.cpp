#include "tracer/media/phase/spectral_phase.hpp"

#include "files/kept.hpp"
#include "math/interpolation.hpp"
#include "particles/phase_by_wavelength.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

/// Spectral mode blends between these, which lie closest where the eye tells colours apart best.
constexpr std::array<double, SpectralPhase::most_lobes> spectral_nodes_nm = {390, 425, 450, 475, 500, 525,
                                                                             550, 575, 600, 630, 665, 730};

}  // namespace

SpectralPhase::SpectralPhase(const Phase& phase, const Bands& bands) {
    if (!depends_on_wavelength(phase)) {
        shapes_.push_back(make_phase_function(phase));
        return;
    }
    parts_.resize(bands.all().size());
    const std::vector<double> nodes = bands.spectral() ? std::vector(spectral_nodes_nm.begin(), spectral_nodes_nm.end())
                                                       : wavelengths_of_channels(bands.channels());
    for (std::size_t k = 0; k < nodes.size(); ++k) {
        shapes_.push_back(make_phase_function(phase, nodes[k]));
        std::vector<double> alone(nodes.size());
        alone[k] = 1;
        std::vector<double> blended;
        for (int nm = first_visible_nm; bands.spectral() && nm <= last_visible_nm; ++nm)
            blended.push_back(interpolate(nodes, alone, nm));
        for (const Band& band : bands.all()) {
            const Packet share = bands.from_channels(band, bands.spectral() ? blended : alone);
            if (!share.is_zero()) parts_[band.index].push_back({shapes_.back().get(), share});
        }
    }
}

std::size_t SpectralPhase::bytes() const {
    std::size_t sum = bytes_in(parts_);
    for (const auto& shape : shapes_) sum += shape->bytes();
    for (const std::vector<Part>& parts : parts_) sum += bytes_in(parts);
    return sum;
}

void SpectralPhase::add_mixture(Vertex& vertex, const Vec3& direction, const Packet& sigma_s, const Band& band) const {
    for (const Part& part : parts_[band.index]) vertex.add_lobe(*part.shape, direction, sigma_s * part.share);
}

}  // namespace airlight
