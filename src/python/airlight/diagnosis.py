"""Naming the causes of a sky's error."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .analysis import AnyImage, Scale, region_names
from .camera import rays_of
from .image import as_image
from .rendering import gpu_for, gpu_lock
from .running import run, warn
from .scene import FilePath, Scene, as_scene

Value = float | list[float] | str | None
#: From the rays' origins and directions, by row, column and axis, and one vector toward the sun, to their radiance.
SkyFunction = Callable[[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]], ArrayLike]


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
    #: For a lead, a view that would tell whether it is true.
    settled_by: str | None = None
    remedy: str | None = None
    error_if_mended: float | None = None

    def __str__(self) -> str:
        notes = [f"This fits as well: {other}" for other in self.alternatives]
        if self.settled_by:
            notes.append(f"To settle it: {self.settled_by}")
        if self.error_if_mended is not None:
            notes.append(f"{self.remedy}, and the error becomes {self.error_if_mended:.1%}.")
        share = f"{self.share:.0%}" if self.error > 0 else ""
        return "".join([f"{self.kind:7} {share:>4}  {self.text}", *(f"\n{'':14}{note}" for note in notes)])


@dataclass
class Diagnosis:
    """The fewest causes that explain a sky, with the largest first. Errors are fractions of the truth."""

    error_before: float
    error_after: float
    noise: float
    #: What is established.
    findings: list[Finding]
    #: What merely fits.
    leads: list[Finding] = field(default_factory=list)
    error_with_leads: float = 0
    #: The name and the errors of each view.
    views: list[dict[str, Any]] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [str(one) for one in self.findings] or ["No mistake is established."]
        lines.append(f"An error of {self.error_after:.2%} is left unexplained, and the noise is {self.noise:.2%}.")
        if self.leads:
            lines += ["These leads fit, but are not established:", *(f"lead: {one}" for one in self.leads)]
        over = f", over {len(self.views)} views" if len(self.views) > 1 else ""
        return "\n".join([f"The mean error is {self.error_before:.2%}{over}.", *lines])


def views_of(scene: Scene, capture: AnyImage | SkyFunction | None, chooses: bool) -> list[_core.CapturedView]:
    if isinstance(capture, str | os.PathLike) and _core.is_shader_file(capture):
        scene = scene.replace({"realtime.sky": "shader", "realtime.shader.file": Path(capture).absolute()})
        capture = None
    messages: list[str] = []

    def draw(view: _core.Scene) -> _core.Image:
        if callable(capture):
            rays = rays_of(view, 1)
            return rays.image(capture(rays.origin, rays.direction, rays.sun)).native
        if capture is not None:
            return as_image(capture).native
        with gpu_lock:
            image, found = gpu_for("", None).render(view, False)
        messages[:] = messages or found  # the next view would say the same, with other counts
        return image

    if chooses and (callable(capture) or (capture is None and scene["realtime.sky"] == "shader")):
        views = _core.choose_views(scene.native, draw)
    else:
        views = [_core.CapturedView(scene.native, draw(scene.native))]
    warn(messages)
    return views


def diagnose(
    scene: Scene | FilePath | Sequence[Scene | FilePath],
    capture: AnyImage | SkyFunction | Sequence[AnyImage] | None = None,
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
    """`capture` is an image, an array, the file of an image or a shader, or a function `sky(origin, direction, sun)`.

    With none, the real-time sky is drawn. A list of scenes gets one set of causes, from a list of as many captures or
    from one shader or function.
    """
    is_list = isinstance(scene, list | tuple)
    scenes: list[Any] = list(scene) if isinstance(scene, list | tuple) else [scene]
    captures: list[Any] = list(capture) if is_list and isinstance(capture, list | tuple) else [capture] * len(scenes)
    if len(captures) != len(scenes):
        raise _core.Error(f"there are {len(scenes)} scenes, but {len(captures)} captures")
    pairs = zip(scenes, captures, strict=True)
    views = [view for one, shown in pairs for view in views_of(as_scene(one), shown, len(scenes) == 1)]
    for number, view in enumerate(views, 1):
        view.name = view.name or f"view {number}"
    regions = region_names(ignore_regions)

    def work(limits: _core.Sampling) -> str:
        return _core.diagnose(views, limits, None if scale == "fit" else scale, flip, regions)

    figures = json.loads(run(work, progress, spp, error, time, seed, threads))
    warn(figures.pop("warnings"))
    for name in ("findings", "leads"):
        figures[name] = [Finding(**one) for one in figures[name]]
    return Diagnosis(**figures)
