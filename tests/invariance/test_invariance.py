"""Changes that must change nothing, put to random scenes on the reference and on each real-time sky.

    pytest tests/invariance                                      the quick form
    AIRLIGHT_MINUTES=60 pytest -s tests/invariance -k long_run   the long form, which goes on past failures

AIRLIGHT_PROGRAM          the program to test, in place of build/airlight
AIRLIGHT_FIRST_SEED       where the long form starts. With 0 minutes it makes just that trial
AIRLIGHT_RENDERERS        those that it keeps to, such as "reference high"
AIRLIGHT_FAILURES         where each failure gets a folder, in place of build/invariance
AIRLIGHT_SHRINK_SECONDS   the time for making one smaller
"""

import dataclasses
import functools
import itertools
import os
import time
from collections import Counter
from pathlib import Path

import comparison
import numpy as np
import pytest
from changes import BY_NAME, EVERY_RENDERER
from program import Picture
from shrinking import report, shrunk, title_of
from trials import random_trial, trial_of

FAILURES = Path(os.environ.get("AIRLIGHT_FAILURES", Path(__file__).parents[2] / "build" / "invariance"))
SHRINK_SECONDS = float(os.environ.get("AIRLIGHT_SHRINK_SECONDS", 40))
RENDERERS = os.environ.get("AIRLIGHT_RENDERERS", " ".join(EVERY_RENDERER)).split()
MOST_INCONCLUSIVE = 1 / 3

# The renderer, the command, the chance of each feature, and the changes. A trial's seed is its place in this list.
# Changes share a trial, since each drawing costs seconds. The GPU compiles shaders for each mix of features, so the
# richest scenes go to the reference and to the standard sky.
QUICK = [
    ("reference", "probe", 1.0, "carry to far side, top at position, y_up"),
    ("reference", "probe", 0.5, "carry, turn, split air, split sun, split cloud by height, unity"),
    ("reference", "render", 0.5, "mirror, mirror to far side, centre at position, unreal"),
    ("reference", "probe", 0.5, "split lamp, split pane in depth, split pane across, split cloud by density"),
    ("reference", "probe", 0.5, "far box, far mast, far lamp, faint air, faint fog, faint cloud, faint lights"),
    ("reference", "probe", 0.5, "more wavelengths, larger majorants, empty air, empty cloud, dark lights, clear mesh"),
    ("reference", "probe", 0.5, "sun as image, uniform light as image, empty fog"),
    (
        "standard",
        "render",
        1.0,
        "carry to far side, far box, far mast, clear mesh, split lamp, split pane in depth, unreal",
    ),
    ("standard", "render", 0.0, "sun as image"),
    ("high", "probe", 0.0, "spectral"),
    ("low", "render", 0.0, "more steps, larger tables"),
    ("precomputed", "render", 0.0, "carry, split air, centre at position, y_up"),
    ("dome", "render", 0.0, "turn, split sun, dark lights, top at position"),
    ("skybox", "render", 0.0, "mirror, unity"),
]


@functools.cache
def quick(seed):
    renderer, command, richness, names = QUICK[seed]
    return dataclasses.replace(trial_of(seed, renderer, command, names.split(", "), richness), samples=192).run()


@pytest.mark.parametrize("seed", range(len(QUICK)), ids=[f"{row[0]}: {row[-1]}" for row in QUICK])
def test_the_picture_stays_the_same(seed):
    trial, verdict = quick(seed)
    if verdict.fails:
        pytest.fail(report(*shrunk(trial, verdict, SHRINK_SECONDS), FAILURES / f"quick-{seed}"), pytrace=False)
    if verdict.is_open:
        pytest.skip(f"{verdict.kind}: {verdict.detail}")


def test_few_trials_are_inconclusive():
    verdicts = [quick(seed)[1].is_open for seed, row in enumerate(QUICK) if row[0] == "reference"]
    assert sum(verdicts) <= MOST_INCONCLUSIVE * len(verdicts)


def test_every_change_and_renderer_has_a_quick_trial():
    assert {row[0] for row in QUICK} == set(EVERY_RENDERER)
    assert BY_NAME.keys() - {name for row in QUICK for name in row[-1].split(", ")} == {"more probes"}  # the slowest


def test_the_comparison_passes_noise_and_finds_a_bias_of_one_percent():
    """In twelve pixels with the errors of a thorough look."""
    rng, shape = np.random.default_rng(0), (3, 4, 3)

    def failures(bias):
        pairs = (
            [Picture(rng.normal(mean, 0.003, shape), np.full(shape, 0.003), np.full(shape, True)) for mean in (1, bias)]
            for _ in range(200)
        )
        return sum(comparison.compare(*pair, comparison.REFERENCE).fails for pair in pairs)

    assert failures(1) == 0
    assert failures(1.01) >= 195


@pytest.mark.skipif("AIRLIGHT_MINUTES" not in os.environ, reason="AIRLIGHT_MINUTES asks for the long form")
def test_the_picture_stays_the_same_in_a_long_run():
    assert RENDERERS and set(RENDERERS) <= set(EVERY_RENDERER)
    deadline = time.monotonic() + 60 * float(os.environ["AIRLIGHT_MINUTES"])
    counts, failures = Counter(), []
    for seed in itertools.count(int(os.environ.get("AIRLIGHT_FIRST_SEED", 0))):
        start, trial = time.monotonic(), random_trial(seed)
        if trial.renderer not in RENDERERS:
            continue
        trial, verdict = trial.run()
        counts[verdict.kind] += 1
        print(f"{title_of(trial)}: {verdict.kind} in {time.monotonic() - start:.0f} s. {verdict.detail}", flush=True)
        if verdict.fails:
            failures.append(report(*shrunk(trial, verdict, SHRINK_SECONDS), FAILURES / str(seed)))
        if time.monotonic() > deadline:
            break
    print(dict(counts))
    if failures:
        pytest.fail("\n".join(failures), pytrace=False)
    assert counts["inconclusive"] + counts["suspect"] <= max(1, MOST_INCONCLUSIVE * counts.total())
