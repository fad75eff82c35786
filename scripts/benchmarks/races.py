"""Time to equal error for whole images: as it is, with each technique switched off, and with fewer lanes."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import airlight as package

from .program import SCENES, Airlight, result_of
from .shipped import scenes

#: Each run renders every 499th pixel of the image at its own size, so that edges have the share that users meet.
SHARDS = 499
#: For each pixel: in scenes whose samples are dear, and in the rest. Each run then takes a few seconds.
DEAR_SAMPLES, SAMPLES = 24, 128
TIMER = ("time", "--quiet", "--format", "%U %S %e", "--output")

WIDTHS = (1, 4, 8, 16)

HEAPS = 'spectrum.mode = "rgb"\ncamera.elevation_deg = 20\n[clouds]\nvoxels = [192, 32]\nseed = 9\n'
#: No constant was fitted to these.
UNSEEN = {
    "heaps from above": "camera = { position_m = [0, 0, 9000], elevation_deg = -40 }\n"
    "clouds = { coverage = 0.6, seed = 3 }",
    "droplets": HEAPS + 'phase = { type = "mie", effective_radius_um = 6 }',
    "two layers": HEAPS.replace("[clouds]", "[[clouds]]")
    + "[[clouds]]\nbottom_km = 6\nthickness_km = 0.5\nextinction_per_km = 3\nvoxels = [128, 16]",
    "heaps at dusk": "sun.elevation_deg = -6\n" + HEAPS,
    "heaps over hills": "camera.position_m = [0, 0, 900]\n"
    + HEAPS.replace("= 20", "= 0")
    + '[[mesh]]\ntype = "terrain"\nsize_m = [20000, 20000, 700]',
    "polarised heaps": "render.polarisation = true\n" + HEAPS,
    "thick fog": "fog = { extinction_per_km = 60, scale_height_m = 150 }",
    "a lamp in thick fog": 'spectrum.mode = "rgb"\nsun.irradiance = 0\n'
    "fog = { extinction_per_km = 80, scale_height_m = 60 }\n"
    "light = [{ position_m = [3, 30, 6], intensity = 1000 }]",
    "thick air": 'spectrum.mode = "rgb"\natmosphere.constituent = [{ scattering_per_km = [0.6, 1.1, 2.4] }]',
}

#: For techniques that no shipped scene needs.
SPECIAL = {
    "a deep dark cloud": 'spectrum.mode = "rgb"\natmosphere.preset = "none"\ncamera.elevation_deg = 45\n'
    'clouds = { shape = "uniform", thickness_km = 1, albedo = 0.9, phase.type = "isotropic" }',
    "cirrus": 'spectrum.mode = "rgb"\ncamera.elevation_deg = 30\n'
    'clouds = { type = "stratus", bottom_km = 9, thickness_km = 1, extinction_per_km = 0.3, coverage = 0.7 }',
}

#: What switches each technique off, and the scenes to try that on.
TECHNIQUES = {
    "several walks for each path": ("walks_per_path=1", ("cumulus",)),
    "more collisions in thin media": ("thin_collisions=0", ("overcast", "fogbow")),
    "skipping blocks": ("skipping=0", ("cumulus",)),
    "steering": ("steering=0", ("overcast",)),
    "stretching flights": ("stretching=0", ("a deep dark cloud",)),
    "splitting": ("split_above=1e9", ("overcast", "a deep dark cloud")),
    "roulette": ("roulette_below=1e-3", ("cumulus",)),
    "paths toward the sun": ("sunward_rate=0", ("cumulus", "fogbow")),
    "fewer shadow rays in shade": ("shadow_fading=0", ("overcast",)),
    "the sky's table for walks that leave": ("sky_error=1e9", ("cumulus",)),
    "many candidate directions": ("most_candidates=8", ("noon", "haze")),
    "several points on a low sun": ("points_on_low_sun=1", ("twilight",)),
    "several flights in a veil": ("flights_in_veil=1", ("cirrus",)),
    "more residuals among meshes": ("among_meshes=1", ("shafts", "ridges")),
    "strata": ("stratified=0", ("noon", "twilight", "street")),
    "shadow maps": ("shadow_maps=0", ("shafts",)),
    "candidates that meshes block": ("blocked_candidates=0", ("shafts",)),
    "candidates about the sun": ("aureole_candidates=0", ("mars",)),
    "fog along the candidates": ("fog_in_candidates=0", ("fog",)),
    "the sky's predicted polarisation": ("polarised_sky=0", ("polarised",)),
    "the prediction's colour": ("colour_of_prediction=0", ("twilight",)),
}


@dataclass
class Runner:
    airlight: Airlight
    tuning: str = ""


def share_of_core(figures: Path) -> float:
    """From GNU time's report, so that other work on the machine does not count."""
    user, system, elapsed = map(float, figures.read_text().split())
    return (user + system) / elapsed


def seconds_to_one_percent(scene: Path, runners: Sequence[Runner]) -> list[float]:
    """For each, the CPU time until the root mean square of the pixels' errors is 1% in the worst channel.

    They run side by side, so that a machine whose speed drifts slows them alike.
    """
    spp = DEAR_SAMPLES if any(word in scene.read_text() for word in ("clouds", "refraction", "thick")) else SAMPLES
    with tempfile.TemporaryDirectory() as folder:
        render = ("render", scene, "--shard", f"1/{SHARDS}", "--threads", 1, "--spp", spp, "--no-checkpoint", "-o")
        files = [Path(folder) / f"{i}.exr" for i in range(len(runners))]
        started = [
            Airlight(runner.airlight.path, quiet=True).start(
                *render, file, under=("env", f"AIRLIGHT_TUNING={runner.tuning}", *TIMER, f"{file}.time")
            )
            for runner, file in zip(runners, files, strict=True)
        ]
        times = [
            float(result_of(process)["seconds"]) * share_of_core(Path(f"{file}.time"))
            for process, file in zip(started, files, strict=True)
        ]
        images = [package.Image.read(file) for file in files]
    mean = np.mean([image.radiance.reshape(-1, 3)[::SHARDS] for image in images], axis=0, dtype=np.float64)
    scale = np.maximum(np.abs(mean), 0.01 * np.percentile(mean, 90))
    variances = [((image.error.reshape(-1, 3)[::SHARDS] / scale) ** 2).mean(axis=0).max() for image in images]
    return [float(time * SHARDS * variance / 0.01**2) for time, variance in zip(times, variances, strict=True)]


def race(airlight: Airlight, name: str, scene: Path) -> None:
    now, *rivals = seconds_to_one_percent(scene, [Runner(one) for one in (airlight, airlight.rival) if one])
    ratios = "".join(f", which is {time / now:.2f} times as quick as the other commit" for time in rivals)
    print(f"{name}: 1% in {now:,.0f} s{ratios}", flush=True)


def shipped(airlight: Airlight) -> None:
    """A race takes the other commit's scenes, which have no key that it does not know."""
    folder = airlight.rival.path.parents[1] / "scenes" if airlight.rival else SCENES
    for scene in scenes():
        race(airlight, scene.stem, folder / scene.name)


def unseen(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in UNSEEN.items():
            (scene := Path(folder) / "scene.toml").write_text(f"# {name}\n{text}")
            race(airlight, name, scene)


def gain_over(airlight: Airlight, name: str, tuning: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "scene.toml"
        scene.write_text(SPECIAL.get(name) or (SCENES / f"{name}.toml").read_text())
        usual, other = seconds_to_one_percent(scene, [Runner(airlight), Runner(airlight, tuning)])
    return other / usual


def techniques(airlight: Airlight) -> None:
    for technique, (tuning, names) in TECHNIQUES.items():
        gains = (f"{gain_over(airlight, name, tuning):.2f} in {name}" for name in names)
        print(f"Without {technique}, equal error takes {', '.join(gains)} times as long", flush=True)


def lanes(airlight: Airlight) -> None:
    """A width that the processor lacks falls back on the next, and so shows no gain over it."""
    for name in ("cumulus", "overcast"):
        runners = [Runner(airlight, f"lanes={count}") for count in WIDTHS]
        times = seconds_to_one_percent(SCENES / f"{name}.toml", runners)
        gains = (f"{times[0] / time:.2f} with {count}" for count, time in zip(WIDTHS[1:], times[1:], strict=True))
        print(f"{name} is this many times as quick as with one lane: {', '.join(gains)}", flush=True)
