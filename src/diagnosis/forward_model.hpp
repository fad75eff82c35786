#pragma once

#include <optional>

#include "airlight/reference.hpp"
#include "diagnosis/marched_sky.hpp"

namespace airlight {

/// What turns the marched sky's light of some orders into the reference's: a factor, and an amount to add where the
/// march has next to none of that light.
struct Correction {
    Plane factor;
    Plane added;
};

/// The reference at one theory, against which the marched sky is corrected.
struct Calibration {
    Image reference;
    Correction single;
    Correction multiple;
    Plane emitted;   ///< What is seen directly, but for the sun
    Plane sun_flux;  ///< And the sun, on its rim too
    Plane noise;     ///< The relative standard error of the corrected light
    Plane weight;    ///< Less than 1 where that is large
};

/// Predicts the picture that a theory gives. The marched sky says how the picture changes, and the path tracer makes it
/// true at the theory that it was last calibrated at. That is known as defect correction, or space mapping.
class ForwardModel {
public:
    ForwardModel(const Scene& scene, Sampling sampling);

    void calibrate(const Theory& theory);
    const Calibration& calibration(const Theory& theory) const;

    MarchedSky march(const Theory& theory) const;
    /// Before the tone curve, and in the true orientation and order of channels.
    Plane radiance(const Theory& theory, const MarchedSky& marched) const;
    /// The same with no calibration, for a view that the reference has not traced.
    Plane rough_radiance(const Theory& theory) const;

private:
    const Lanes& lanes_for(const Scene& scene) const { return is_spectral(scene.spectrum) ? own_lanes_ : plain_lanes_; }
    Plane composed(const Composition& how, const MarchedSky& marched, const Calibration& calibration) const;

    Sampling sampling_;
    Lanes own_lanes_;
    Lanes plain_lanes_;
    Calibration neutral_;
    std::array<std::optional<Calibration>, 2> calibrations_;  ///< Without scenery, and with it
};

/// Meshes, fog, clouds or lamps.
bool has_scenery(const Scene& scene);

}  // namespace airlight
