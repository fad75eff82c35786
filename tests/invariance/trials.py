"""A trial makes some changes to a random scene, and draws it before and after with one renderer.

It first looks cheaply, with few samples or small tables. Only what a thorough second look confirms is a failure: the
reference then takes more samples from other seeds, of the probes that differed, and the GPU its default settings.
"""

import copy
from dataclasses import dataclass, replace
from random import Random

import comparison
import numpy as np
from changes import BY_NAME, CHANGES, RIVALS, TO_SPECTRAL, always
from comparison import Verdict
from program import NoPicture, draw
from random_scenes import is_clear, random_scene

SMALL_TABLES = {
    "directional_size": [16, 8],
    "directional_directions": [12, 6],
    "directional_steps": 8,
    "orders": 3,
    "sky_light_size": 8,
    "light_probes": [8, 6],
    "light_probe_directions": [8, 6],
}
# The reference's renderer is the one whose faults cost most, and its trials are the quickest.
SHARES = {"reference": 10, "standard": 4, "high": 3, "low": 1, "precomputed": 1, "dome": 1, "skybox": 1}


@dataclass(frozen=True)
class Trial:
    seed: int
    renderer: str
    command: str  # "probe" or "render"
    changes: tuple
    scene: dict
    rays: tuple = ()  # the probes that are kept, if not all
    samples: int = 4096  # the most for each probe in the reference's first look. Pixels get a third as many

    def scenes(self):
        """Before and after. Each step has its own random numbers, so that it does the same when others are dropped."""
        before = copy.deepcopy(self.scene)
        needs = [need for change in self.changes for need in change.needs]
        for need in needs * 2:  # again, since what one adds another may have to alter
            need(before, Random(f"{self.seed} {need.__name__}"))
        before["probe"] = [ray for i, ray in enumerate(before["probe"]) if i in self.rays] or before["probe"]
        after = copy.deepcopy(before)
        for change in self.changes:
            change.apply(after, Random(f"{self.seed} {change.name}"))
        return before, after

    def options(self, renderer, side, thorough):
        if renderer == "reference":
            samples = self.samples // (1 if self.command == "probe" else 3)
            limits = "--error 0.003 --time 12" if thorough else f"--error 0.007 --spp {samples} --time 2"
            return f"--threads 1 --seed {4 * self.seed + 2 * thorough + side} {limits}".split()
        on_trial = tuple(ending for change in self.changes for ending in change.settings)
        small = {} if thorough else {key: value for key, value in SMALL_TABLES.items() if not key.endswith(on_trial)}
        return ["--method", "realtime", *(f"--set=realtime.{key}={value}" for key, value in small.items())]

    def tolerance(self, before):
        """The share by which a value may differ, and the share of the pixels that may differ by more."""
        blurs = any(change.blurs for change in self.changes)
        if self.renderer == "reference":
            return (comparison.BLURRED_SUN, comparison.EDGES) if blurs else (comparison.REFERENCE, 0)
        if all(change.is_exact(before) for change in self.changes):
            return comparison.ROUNDING, 0
        has_edges = blurs or before.get("mesh") or any(layer["shape"] == "noise" for layer in before.get("clouds", []))
        return comparison.CLEAR_SKY if is_clear(before) else comparison.SCENERY, comparison.EDGES if has_edges else 0

    def look(self, thorough):
        try:
            scenes = self.scenes()
            a, b = self.pictures(scenes, self.renderer, thorough)
            if TO_SPECTRAL in self.changes:
                pairs = list(zip(self.pictures(scenes, "reference", thorough), (a, b), strict=True))
                return comparison.compare_errors(pairs, *self.tolerance(scenes[0]))
        except NoPicture as error:
            return Verdict("no picture", str(error))
        if sum(change.mirrors for change in self.changes) % 2:
            b = b[:, ::-1]
        if wavelengths := scenes[0]["spectrum"].get("wavelengths_nm"):
            b = b[..., np.isin(scenes[1]["spectrum"]["wavelengths_nm"], wavelengths)]
        return comparison.compare(a, b, *self.tolerance(scenes[0]))

    def pictures(self, scenes, renderer, thorough):
        return [draw(self.command, scene, self.options(renderer, side, thorough)) for side, scene in enumerate(scenes)]

    def run(self):
        """Returns the trial that was last looked at, and its verdict."""
        glance = self.look(thorough=False)
        if glance.kind in ("same", "inconclusive"):
            return self, glance
        narrowed = replace(self, rays=glance.rows) if self.command == "probe" else self
        return narrowed, narrowed.look(thorough=True)


def trial_of(seed, renderer, command, names, richness):
    changes = tuple(change for name, change in BY_NAME.items() if name in names)
    assert len(changes) == len(names) and all(renderer in change.renderers for change in changes)
    return Trial(seed, renderer, command, changes, random_scene(Random(seed), renderer, richness))


def random_trial(seed):
    """The seeds take the changes in turn, and join up to four others to each. An exact one keeps its tolerance."""
    rng = Random(f"trial {seed}")
    change = list(BY_NAME.values())[seed % len(BY_NAME)]
    renderer = rng.choices(change.renderers, [SHARES[name] for name in change.renderers])[0]
    if change is TO_SPECTRAL:  # the reference would take too long over as many pixels as the GPU draws
        return trial_of(seed, renderer, "probe", {change.name}, rng.choice([0, 0.4]))
    names = {change.name}
    others = [other for other in CHANGES if renderer in other.renderers and not other.settings]
    if change.is_exact is always and renderer != "reference":
        others = [other for other in others if other.is_exact is always]
    for name in rng.sample([other.name for other in others], rng.randrange(5)):
        if not any(name in rivals and names & rivals for rivals in RIVALS):
            names.add(name)
    command = "probe" if rng.random() < (0.75 if renderer == "reference" else 0.25) else "render"
    return trial_of(seed, renderer, command, names, rng.uniform(0.2, 0.8))
