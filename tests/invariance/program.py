"""Draws scenes with the command. AIRLIGHT_PROGRAM names another build of it."""

import functools
import json
import os
import subprocess
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import OpenEXR
from scene_files import to_toml

PROGRAM = Path(os.environ.get("AIRLIGHT_PROGRAM", Path(__file__).parents[2] / "build" / "airlight")).resolve()
SCRATCH = tempfile.TemporaryDirectory(prefix="airlight-invariance-")
FOLDER = Path(SCRATCH.name)
PATIENCE_S = 900


class NoPicture(Exception):
    """The program refused a scene, crashed or hung."""


@dataclass(frozen=True)
class Picture:
    """Each array is by row, column and channel. Probes make one column."""

    radiance: np.ndarray
    error: np.ndarray
    reliable: np.ndarray

    def __getitem__(self, where):
        return Picture(self.radiance[where], self.error[where], self.reliable[where])


def run(command, text, *options):
    (FOLDER / "scene.toml").write_text(text)
    try:
        done = subprocess.run(
            [PROGRAM, command, "scene.toml", *options], cwd=FOLDER, capture_output=True, text=True, timeout=PATIENCE_S
        )
    except subprocess.TimeoutExpired as error:
        raise NoPicture(f"no answer in {PATIENCE_S} s") from error
    if done.returncode != 0:
        raise NoPicture(f"exit status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def probed(text, options):
    rays = json.loads(run("probe", text, "--json", *options))["probes"]
    radiance, error = (np.array([[ray[key]] for ray in rays], float) for key in ("radiance", "std_error"))
    return Picture(radiance, error, np.broadcast_to([[[ray["reliable"]]] for ray in rays], radiance.shape))


def rendered(text, options):
    run("render", text, "-o", "picture.exr", "--no-checkpoint", *options)
    file = OpenEXR.File(str(FOLDER / "picture.exr"), separate_channels=True)
    layers = {name: channel.pixels.astype(float) for name, channel in file.channels().items()}
    names = list("RGB") if "R" in layers else sorted(name for name in layers if name[0].isdigit())
    radiance = np.dstack([layers[name] for name in names])
    error = np.dstack([layers.get(f"error.{name}", np.zeros(radiance.shape[:2])) for name in names])
    reliable = layers.get("reliable", np.ones(radiance.shape[:2])) > 0
    return Picture(radiance, error, np.broadcast_to(reliable[..., None], radiance.shape))


@functools.lru_cache(maxsize=64)
def picture_of(command, text, options):
    return {"probe": probed, "render": rendered}[command](text, options)


def draw(command, scene, options):
    return picture_of(command, to_toml(scene, FOLDER), tuple(options))


def realtime_settings(scene):
    """With every default filled in."""
    return tomllib.loads(run("scene", to_toml(scene, FOLDER)))["realtime"]
