#pragma once

#include "causes/hypothesis.hpp"
#include "math/vec3.hpp"
#include "spectrum/spectrum.hpp"

/// What may be wrong with a sky itself. The scene is that of the first view.
namespace airlight {

using Values = Hypothesis::Values;

/// A key is less likely to be wrong than a method is to be coarse.
inline constexpr double cost_of_key = 0.34;

/// What methods leave out or get wrong, apart from any key.
void add_method_hypotheses(Hypotheses& all, const Scene& scene, const Evidence& evidence);
/// The ways in which a ray is cut into steps.
void add_step_hypotheses(Hypotheses& all);
/// One key of the scene at a time.
void add_constituent_hypotheses(Hypotheses& all, const Scene& scene);
/// `disc` is the direction in which the capture shows the sun, if that is not where the scene has it.
void add_view_hypotheses(Hypotheses& all, const Scene& scene, const std::optional<Vec3>& disc);

/// A number if the spectrum is one, and otherwise its red, green and blue.
inline Cause::Value value_of(const Spectrum& spectrum, Quantity quantity) {
    if (is_zero(spectrum)) return 0.0;
    if (spectrum.form == Spectrum::Form::constant) return spectrum.value;
    return channel_values(spectrum, quantity, {Channels::Mode::rgb});
}

}  // namespace airlight
