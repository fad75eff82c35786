#pragma once

#include "airlight/reference.hpp"
#include "diagnosis/landmarks.hpp"
#include "diagnosis/marched_sky.hpp"

namespace airlight {

/// Predicts the light that any terms give. The marched sky says how the light changes, and the path tracer makes it
/// true at the terms that it was last calibrated at. That is known as defect correction, or space mapping.
class SkyModel : public LightModel {
public:
    SkyModel(const MarchedSky& marched, const Landmarks& landmarks, Sampling sampling)
        : marched_(marched), landmarks_(landmarks), sampling_(std::move(sampling)) {}

    /// False if the reference has nothing new to trace for these terms.
    bool calibrate(const Terms& terms);

    std::shared_ptr<const Light> light(const Terms& terms, const Light* same_tables) const override;
    const Plane& noise() const override { return noise_; }
    bool refutes(const Terms& terms, const Term& term) const override {
        return landmarks_.verdict_on(terms, term) == Landmarks::Verdict::stayed;
    }

    /// What turns the march's light of some orders into the reference's: a factor, and an amount to add where the march
    /// has next to none of that light.
    struct Correction {
        Plane factor;
        Plane added;
    };

private:
    struct Calibration {
        Correction single;
        Correction multiple;
        Plane emitted;
        /// The error of the usual exact march, which a march with an engine's steps does not have.
        Plane own_single;
        Plane own_multiple;
    };

    const MarchedSky& marched_;
    const Landmarks& landmarks_;
    Sampling sampling_;
    std::string traced_;                                      ///< The last scenes
    std::array<std::optional<Calibration>, 2> calibrations_;  ///< Without scenery, and with it
    Plane noise_;
};

/// Meshes, fog, clouds or lamps.
bool has_scenery(const Scene& scene);
Scene without_scenery(Scene scene);

}  // namespace airlight
