"""Whether two pictures are the same, but for noise and for a stated tolerance."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

FALSE_ALARMS = 1e-4  # of one comparison, if the errors are normal. It is shared among its values (Bonferroni)
LEAST_POWER = 0.15  # a comparison is inconclusive if noise could hide a difference of this share in a channel's mean
NOISIEST = 0.15  # a value with a greater relative error is left out of that mean

# Tolerances, as shares of a value.
REFERENCE = 0.002  # each of the two pictures may hold approximations of 0.1%
BLURRED_SUN = 0.02  # texels widen the disc by a tenth, which shows in its aureole and as it sets
ROUNDING = 0.005  # light passes through up to five tables of half floats, and each rounds by up to 0.1%
CLEAR_SKY = 0.04  # what `high` promises there. No other sky may move by more, although it may be further from the truth
SCENERY = 0.10  # what it promises elsewhere
# A shadow or an outline that moves by one texel may change a pixel by any amount. So where a change may move them,
# this share of the pixels may differ.
EDGES = 1 / 8


@dataclass(frozen=True)
class Verdict:
    """It is "suspect" where only values differ whose error bars are not reliable. Those are often too short, so they
    raise false alarms, but they do not hide a difference."""

    kind: str  # "same", "inconclusive", "suspect", "differs", "not finite" or "no picture"
    detail: str = ""
    rows: tuple = ()  # in which values differ

    @property
    def fails(self):
        return self.kind in ("differs", "not finite", "no picture")

    @property
    def is_open(self):
        return self.kind in ("inconclusive", "suspect")


def scale_of(a, b):
    """What a difference is a share of. A channel that is lost beside the others, or a pixel that is lost in the
    picture, is held to a share of those instead."""
    size = np.maximum(abs(a.radiance), abs(b.radiance))
    brightest = abs(a.radiance).max(-1)
    typical = np.median(brightest[brightest > 0]) if brightest.any() else 1
    return np.maximum(size, np.maximum(0.1 * size.max(-1, keepdims=True), 0.02 * typical))


def critical_z(values):
    """For a test of each value, and one of each channel's mean."""
    return NormalDist().inv_cdf(1 - FALSE_ALARMS / (2 * (values.size + values.shape[-1])))


def difference_in_values(excess, noise, counted, spared, describe):
    """`excess` is each value's difference less its tolerance, and `noise` its standard error, both as shares."""
    beyond = np.where(counted, excess - critical_z(noise) * noise, -1)
    wrong = (beyond > 0).any(-1)
    if wrong.sum() <= np.ceil(spared * wrong.size):
        return None
    worst = np.unravel_index(beyond.argmax(), beyond.shape)
    where = f"row {worst[0]}, column {worst[1]}, channel {worst[2]}"
    return f"{wrong.sum()} of {wrong.size} pixels. At {where}: {describe(worst)}", tuple(np.flatnonzero(wrong.any(1)))


def difference_in_means(difference, noise, counted, tolerance):
    """Pixels have independent errors, so their mean shows a smaller bias than any of them."""
    for channel, pooled in enumerate(np.moveaxis(counted & (noise < NOISIEST), -1, 0)):
        total, error, count = difference[pooled, channel].sum(), np.linalg.norm(noise[pooled, channel]), pooled.sum()
        if abs(total) > tolerance * count + critical_z(noise) * error:
            return f"channel {channel} moved by {total / count:.2%} ± {error / count:.2%} on the mean", ()
    return None


def judge(find_difference, noise, reliable):
    for kind, counted in (("differs", reliable), ("suspect", np.ones_like(reliable))):
        if found := find_difference(counted):
            return Verdict(kind, *found)
    quiet = noise < NOISIEST
    if quiet.mean() < 0.5:
        return Verdict("inconclusive", "most values are lost in noise")
    least = critical_z(noise) * np.sqrt(noise.shape[-1]) * np.linalg.norm(noise[quiet]) / quiet.sum()
    return Verdict("same" if least < LEAST_POWER else "inconclusive", f"noise could hide {least:.1%} in the mean")


def compare(a, b, tolerance, spared=0.0):
    if not np.isfinite([a.radiance, b.radiance, a.error, b.error]).all():
        return Verdict("not finite")
    scale = scale_of(a, b)
    difference, noise = (b.radiance - a.radiance) / scale, np.hypot(a.error, b.error) / scale

    def describe(at):
        values = [f"{side.radiance[at]:.5g} ± {side.error[at]:.2g}" for side in (a, b)]
        return f"{values[0]} became {values[1]}, with {tolerance:.1%} allowed"

    def find_difference(counted):
        in_means = None if spared else difference_in_means(difference, noise, counted, tolerance)
        return difference_in_values(abs(difference) - tolerance, noise, counted, spared, describe) or in_means

    verdict = judge(find_difference, noise, a.reliable & b.reliable)
    return (
        Verdict("inconclusive", "the picture is black") if verdict.kind == "same" and not a.radiance.any() else verdict
    )


def compare_errors(pairs, tolerance, spared=0.0):
    """Of two pairs of a reference and a real-time picture. The greater error must be within the tolerance, or within
    half of it of the lesser. So a fault that is in both pairs is not found here."""
    if not np.isfinite([picture.radiance for pair in pairs for picture in pair]).all():
        return Verdict("not finite")
    errors = np.array([abs(drawn.radiance - true.radiance) / scale_of(true, true) for true, drawn in pairs])
    noise = np.hypot(*(true.error / scale_of(true, true) for true, _ in pairs))
    allowed = np.maximum(tolerance, errors.max(-1, keepdims=True).min(0) + tolerance / 2)

    def describe(at):
        return ", and then ".join(f"{drawn.radiance[at]:.5g} for {true.radiance[at]:.5g}" for true, drawn in pairs)

    def find_difference(counted):
        return difference_in_values(errors.max(0) - allowed, noise, counted, spared, describe)

    return judge(find_difference, noise, pairs[0][0].reliable & pairs[1][0].reliable)
