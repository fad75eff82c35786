import enum
from collections.abc import Callable, Sequence
from os import PathLike
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Path: TypeAlias = str | PathLike[str]
_Probed: TypeAlias = tuple[list[str], list[ProbeValue], float, list[str]]

version: str

class Error(Exception): ...

class Scene:
    warnings: list[str]
    @staticmethod
    def parse(text: str, overrides: Sequence[str], file: _Path, /) -> Scene: ...
    def to_toml(self) -> str: ...

def read_scene_text(file: _Path, /) -> str: ...
def scene_at_frame(scene: Scene, frame: int, /) -> Scene: ...
def import_file(file: _Path, /) -> tuple[str, list[str]]: ...
def is_shader_file(file: _Path, /) -> bool: ...
def write_scene(scene: Scene, file: _Path, /) -> None: ...

class Picture:
    @property
    def rgb(self) -> NDArray[np.uint8]: ...
    def save(self, file: _Path, /) -> None: ...

class Image:
    channels: list[str]
    metadata: dict[str, str | float]
    radiance: NDArray[np.float32]
    error: NDArray[np.float32]
    depth: NDArray[np.float32]
    reliable: bytes
    has_data: bytes
    skewness: bytes
    samples: bytes
    warnings: list[str]
    layers: dict[str, tuple[NDArray[np.float32], NDArray[np.float32]]]
    @staticmethod
    def blank(width: int, height: int, channels: Sequence[str], layers: Sequence[str], /) -> Image: ...
    @staticmethod
    def read(file: _Path, layer: str, /) -> Image: ...
    def save(self, file: _Path, /) -> None: ...
    def polarisation_picture(self, angle: bool, /) -> Picture: ...
    def exposure(self) -> float: ...
    def tone_map(self, factor: float, /) -> Picture: ...

class Layer:
    name: str
    values: list[float]
    error: list[float]

class ProbeValue:
    name: str
    radiance: list[float]
    std_error: list[float]
    samples: int
    reliable: bool
    layers: list[Layer]

def unreliable_warning(count: int, /) -> str: ...

class Merger:
    def add(self, part: Image, name: str, /) -> None: ...
    def result(self) -> Image: ...

class Estimator(enum.Enum):
    fast = 0
    plain = 1

class Control:
    @property
    def fraction(self) -> float: ...
    def stop(self) -> None: ...

class Sampling:
    def __init__(
        self,
        control: Control,
        spp: int | None,
        error: float | None,
        seconds: float | None,
        seed: int,
        threads: int,
        shard: tuple[int, int],
        /,
    ) -> None: ...

class RealtimeRenderer:
    def __init__(self, device: str, shaders: _Path, /) -> None: ...
    def render(self, scene: Scene, in_sequence: bool, /) -> tuple[Image, list[str]]: ...
    def bake(self, scene: Scene, folder: _Path, hlsl: bool, metal: bool, /) -> list[str]: ...
    def probe(self, scene: Scene, /) -> _Probed: ...

def render(
    scene: Scene, estimator: Estimator, sampling: Sampling, checkpoint: _Path, resume: bool, /
) -> tuple[Image, list[str]]: ...
def probe(scene: Scene, estimator: Estimator, sampling: Sampling, /) -> _Probed: ...
def compare(
    reference: Image,
    test: Image,
    tolerance: float,
    mask: NDArray[np.bool_] | None,
    ignore: NDArray[np.bool_] | None,
    ignore_edges: bool,
    scale: float | None,
    flip: bool,
    ignore_regions: Sequence[str],
    /,
) -> tuple[str, float, Picture]: ...

class CapturedView:
    name: str
    def __init__(self, scene: Scene, capture: Image, /) -> None: ...

class TableContent(enum.Enum):
    transmittance = 1
    multiple_scattering = 2
    irradiance = 3
    radiance = 4

def true_table(
    scene: Scene,
    content: TableContent,
    per_sun: bool,
    size: tuple[int, int, int],
    rays: Sequence[Sequence[float]],
    sampling: Sampling,
    /,
) -> tuple[Image, list[str]]: ...
def choose_views(scene: Scene, draw: Callable[[Scene], Image], /) -> list[CapturedView]: ...
def diagnose(
    views: Sequence[CapturedView], sampling: Sampling, scale: float | None, flip: bool, ignore_regions: Sequence[str], /
) -> str: ...
def converge(
    scene: Scene, estimator: Estimator, sampling: Sampling, runs: int, camera: bool, reference: Image | None, /
) -> tuple[str, Picture]: ...
def validate(
    inputs: Sequence[_Path],
    sampling: Sampling,
    output: _Path,
    references: _Path,
    images: _Path,
    shaders: _Path,
    tolerance: float | None,
    update: bool,
    accept: bool,
    explain: bool,
    scale: float | None,
    flip: bool,
    ignore_regions: Sequence[str],
    sweeps: Sequence[str],
    /,
) -> str: ...

class TableMapping(enum.Enum):
    hillaire = 0
    bruneton = 1
    unreal = 2
    bevy = 3

def bake_reference(
    scene: Scene,
    folder: _Path,
    mapping: TableMapping,
    tables: dict[str, Sequence[int]],
    sampling: Sampling,
    max_sun_zenith_deg: float,
    /,
) -> tuple[list[str], list[str]]: ...
def camera_rays(scene: Scene, samples: int, /) -> tuple[int, int, bytes, bytes, bytes, list[float]]: ...
