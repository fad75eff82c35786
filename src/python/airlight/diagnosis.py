"""Naming the causes of a sky's error."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from . import _core
from .analysis import AnyImage, Scale, region_names
from .image import as_image
from .rendering import render
from .running import run, warn
from .scene import FilePath, Scene, as_scene

Value = float | list[float] | str | None


@dataclass
class Finding:
    """One cause, as in `airlight diagnose --json`."""

    cause: str
    kind: Literal["capture", "limit", "bug"]
    text: str
    error: float
    share: float
    alternatives: list[str] = field(default_factory=list)
    key: str | None = None
    expected: Value = None
    found: Value = None

    def __str__(self) -> str:
        others = "".join(f"\n{'':14}This fits as well: {other}" for other in self.alternatives)
        return f"{self.kind:7} {self.share:4.0%}  {self.text}{others}"


@dataclass
class Diagnosis:
    """The fewest causes that explain a capture, with the largest first. Errors are fractions of the truth."""

    error_before: float
    error_after: float
    noise: float
    findings: list[Finding]

    def __str__(self) -> str:
        lines = [str(one) for one in self.findings] or ["No mistake is found."]
        ending = f"An error of {self.error_after:.2%} is left unexplained, and the noise is {self.noise:.2%}."
        return "\n".join([f"The mean error is {self.error_before:.2%}.", *lines, ending])


def diagnose(
    scene: Scene | FilePath,
    capture: AnyImage | None = None,
    *,
    ignore_regions: Iterable[str] = (),
    scale: Scale = 1,
    flip: bool = False,
    spp: float | None = None,
    error: float | None = None,
    time: float | None = None,
    seed: int = 0,
    threads: int = 0,
    progress: bool | None = None,
) -> Diagnosis:
    """`capture` is an image, an array, or the file of an image or a shader. With none, the real-time sky is drawn."""
    ready = as_scene(scene)
    if isinstance(capture, str | os.PathLike) and _core.is_shader_file(capture):
        ready = ready.replace({"realtime.sky": "shader", "realtime.shader.file": Path(capture).absolute()})
        capture = None
    image = render(ready, "realtime") if capture is None else as_image(capture)
    regions = region_names(ignore_regions)

    def work(limits: _core.Sampling) -> str:
        return _core.diagnose(ready.native, image.native, limits, None if scale == "fit" else scale, flip, regions)

    figures = json.loads(run(work, progress, spp, error, time, seed, threads))
    warn(figures.pop("warnings"))
    figures["findings"] = [Finding(**one) for one in figures["findings"]]
    return Diagnosis(**figures)
