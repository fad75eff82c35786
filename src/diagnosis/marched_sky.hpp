#pragma once

#include "causes/fitting.hpp"
#include "diagnosis/marcher.hpp"

namespace airlight {

/// The blocks of one view, whose rays go through their centres.
struct SampledView {
    Scene scene;  ///< At its capture's size
    SampleGrid grid;
    std::vector<float> depths;  ///< Empty, or the metres to the first surface for each block
};

struct MarchedLight : Light {
    std::vector<std::shared_ptr<const AirTables>> tables;  ///< By view
};

/// Marches every block of some views under any terms.
class MarchedSky {
public:
    /// Enough for a smooth error of about half a percent, which the reference corrects.
    static constexpr int usual_steps = 20;

    explicit MarchedSky(std::vector<SampledView> views);

    MarchedLight march(const Terms& terms, const MarchedLight* same_tables, int exact_steps = usual_steps) const;

    /// The irradiance that arrives straight from the sun, as the mean of the channels.
    double sunlight(const Terms& terms, const MarchedLight& light, std::size_t view) const;

    const std::vector<SampledView>& views() const { return views_; }

private:
    const Lanes& lanes_of(const Theory& theory, std::size_t view) const {
        return lanes_[view][is_spectral(theory.scene.spectrum) ? 0 : 1];
    }
    std::vector<std::shared_ptr<const AirTables>> tables_for(const std::vector<Theory>& theories) const;

    std::vector<SampledView> views_;
    std::vector<std::array<Lanes, 2>> lanes_;  ///< For each view, as its scene has them and as three channels
    std::vector<std::size_t> same_air_;        ///< For each view, the first that has its atmosphere
    std::size_t value_count_ = 0;
};

}  // namespace airlight
