"""Comparing, merging and studying images."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from . import _core
from .image import Image, Picture, as_image
from .running import Estimator, estimator_of, run, warn, whole
from .scene import FilePath, Scene, as_scene, toml_value

AnyImage = Image | FilePath | ArrayLike
Scale = float | Literal["fit"]


def region_names(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


@dataclass
class Region:
    pixels: int
    bias: list[float]
    noise: list[float]
    mean_error: float
    max_error: float
    unreliable: int = 0


@dataclass
class Comparison:
    """The figures of `airlight compare --json`, as fractions of the reference. It is true if it passes."""

    verdict: Literal["pass", "fail", "inconclusive"]
    tolerance: float
    mean_error: float
    p99_error: float
    max_error: float
    noise: float
    channels: list[str]
    bias: list[float]
    worst_patch: dict[str, Any]
    regions: dict[str, Region]
    sample_factor: float | None
    hints: list[str]
    scale: float
    picture: Picture = field(repr=False)
    unreliable: int = 0

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def _repr_png_(self) -> bytes:
        return self.picture._repr_png_()


def compare(
    reference: AnyImage,
    test: AnyImage,
    tolerance: float = 0.01,
    *,
    mask: ArrayLike | None = None,
    ignore: ArrayLike | None = None,
    ignore_edges: bool = False,
    ignore_regions: Iterable[str] = (),
    scale: Scale = 1,
    flip: bool = False,
) -> Comparison:
    """A verdict that allows for both images' noise. `scale` is the factor that an engine applied to its radiance."""
    masks = [None if flags is None else np.ascontiguousarray(flags, np.bool_) for flags in (mask, ignore)]
    text, divisor, picture = _core.compare(
        as_image(reference).native,
        as_image(test).native,
        tolerance,
        masks[0],
        masks[1],
        ignore_edges,
        None if scale == "fit" else scale,
        flip,
        region_names(ignore_regions),
    )
    figures = json.loads(text)
    figures["regions"] = {name: Region(**region) for name, region in figures["regions"].items()}
    return Comparison(**figures, scale=divisor, picture=Picture(picture))


def flip_error(reference: AnyImage, test: AnyImage, pixels_per_degree: float = 67) -> NDArray[np.float32]:
    """NVIDIA's FLIP for each pixel, from 0 to 1: how visible the difference is when one flips between the two.

    It is taken under the reference's automatic exposure and tone curve. It knows nothing of noise.
    """
    import flip_evaluator

    first, second = as_image(reference), as_image(test)
    compare(first, second)  # for its refusals
    factor = first.native.exposure() / second.native.exposure()
    shown = [first.picture().rgb, second.picture(float(np.log2(factor))).rgb]
    pictures = [picture.astype(np.float32) / 255 for picture in shown]
    errors = flip_evaluator.evaluate(*pictures, "LDR", applyMagma=False, parameters={"ppd": pixels_per_degree})[0]
    return np.asarray(errors, np.float32).reshape(first.depth.shape)


def merge(parts: Iterable[Image | FilePath]) -> Image:
    """Joins shards, and runs with different seeds."""
    merger = _core.Merger()
    for i, part in enumerate(parts):
        merger.add(as_image(part).native, f"part {i + 1}" if isinstance(part, Image) else os.fspath(part))
    merged = Image(merger.result())
    if unreliable := int((~merged.reliable).sum()):
        warn([_core.unreliable_warning(unreliable)])
    return merged


@dataclass
class Convergence:
    """The figures of `airlight converge --json`. `steps` has them by count of samples."""

    slope: float
    efficiency: float
    coverage: float
    wanted_error: float
    samples_needed: float
    seconds_needed: float
    steps: xr.Dataset
    picture: Picture = field(repr=False)

    def _repr_png_(self) -> bytes:
        return self.picture._repr_png_()


def converge(
    scene: Scene | FilePath,
    *,
    estimator: Estimator = "fast",
    spp: float | None = None,
    time: float | None = None,
    error: float | None = None,
    runs: int = 0,
    camera: bool = False,
    reference: AnyImage | None = None,
    seed: int = 0,
    threads: int = 0,
    progress: bool | None = None,
) -> Convergence:
    """The error at 2, 4, 8, ... samples, up to `spp` or for `time` seconds, and what reaching `error` would take."""
    ready, chosen, count = as_scene(scene).native, estimator_of(estimator), whole("runs", runs, 0, 10**5)
    truth = None if reference is None else as_image(reference).native
    text, picture = run(
        lambda limits: _core.converge(ready, chosen, limits, count, camera, truth),
        progress,
        spp,
        error,
        time,
        seed,
        threads,
    )
    figures = json.loads(text)
    steps = figures.pop("steps")
    columns = {name: ("samples", [step[name] for step in steps]) for name in steps[0]}
    return Convergence(**figures, steps=xr.Dataset(columns), picture=Picture(picture))


def validate(
    *scenes: FilePath,
    output: FilePath = "report",
    references: FilePath = "",
    images: FilePath = "",
    shaders: FilePath = "",
    tolerance: float | None = None,
    update: bool = False,
    accept: bool = False,
    explain: bool = False,
    ignore_regions: Iterable[str] = (),
    scale: Scale = 1,
    flip: bool = False,
    sweep: Mapping[str, Iterable[object]] | None = None,
    progress: bool | None = None,
) -> dict[str, Any]:
    """Runs `airlight validate` on scene files or folders of them, and returns what its report.json holds."""
    sweeps = [f"{key}={toml_value(list(values))}" for key, values in (sweep or {}).items()]
    capture = (None if scale == "fit" else scale, flip, region_names(ignore_regions), sweeps)
    text = run(
        lambda limits: _core.validate(
            scenes, limits, output, references, images, shaders, tolerance, update, accept, explain, *capture
        ),
        progress,
    )
    result: dict[str, Any] = json.loads(text)
    return result
