"""Images and probes from either renderer."""

import functools
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _core
from .analysis import merge
from .cluster import gather
from .image import Image, labelled
from .running import Estimator, estimator_of, run, warn, whole
from .scene import FilePath, Scene, as_scene

if TYPE_CHECKING:
    from distributed import Client

Method = Literal["reference", "realtime"]
Values = NDArray[np.float64]

# A GPU renderer keeps its compiled shaders and its tables between calls, and serves one thread at a time.
gpu_lock = threading.Lock()
own_shaders = functools.cache(lambda device: _core.RealtimeRenderer(device, ""))


def gpu_for(device: str, shaders: FilePath | None) -> _core.RealtimeRenderer:
    return own_shaders(device) if shaders is None else _core.RealtimeRenderer(device, shaders)


def is_realtime(method: Method) -> bool:
    if method not in ("reference", "realtime"):
        raise _core.Error(f"method must be 'reference' or 'realtime', but is {method!r}")
    return method == "realtime"


def render(
    scene: Scene | FilePath,
    method: Method = "reference",
    *,
    estimator: Estimator = "fast",
    spp: float | None = None,
    error: float | None = None,
    time: float | None = None,
    seed: int = 0,
    threads: int = 0,
    shard: tuple[int, int] = (1, 1),
    checkpoint: FilePath | None = None,
    client: "Client | None" = None,
    shards: int = 64,
    device: str = "",
    shaders: FilePath | None = None,
    progress: bool | None = None,
) -> Image:
    """The camera's view. The reference stops at the first of `spp`, `error` and `time`, or at 256 samples.

    It goes on from `checkpoint` if that file exists, and keeps it up to date. With a Dask `client`, it is rendered as
    `shards` tasks of one thread, and `time` is for each.
    """
    ready = as_scene(scene)
    if is_realtime(method):
        with gpu_lock:
            image, messages = gpu_for(device, shaders).render(ready.native, False)
        warn(messages)
        return Image(image)

    chosen = estimator_of(estimator)
    spp = 256 if spp is None and error is None and time is None else spp
    if client is not None:
        if checkpoint is not None or shard != (1, 1):
            raise _core.Error("a render on a cluster takes no checkpoint or shard: Dask repeats what a worker loses")
        task = functools.partial(
            render, ready, estimator=estimator, spp=spp, error=error, time=time, seed=seed, threads=threads or 1
        )
        count = whole("shards", shards, 1, 10**6)
        parts = gather(client, [functools.partial(task, shard=(i + 1, count)) for i in range(count)], progress)
        return merge(parts)

    found: list[str] = []

    def trace(sampling: _core.Sampling) -> Image:
        image, found[:] = _core.render(ready.native, chosen, sampling, checkpoint or "", checkpoint is not None)
        return Image(image)

    result = run(trace, progress, spp, error, time, seed, threads, shard)
    warn(found)
    return result


def frames(
    scene: Scene | FilePath, count: int, *, device: str = "", shaders: FilePath | None = None
) -> Iterator[Image]:
    """A real-time sequence, moved by `[motion]` and the wind. Each frame's clouds are blended into those before."""
    ready = as_scene(scene)
    renderer = _core.RealtimeRenderer(device, shaders or "")
    for frame in range(whole("count", count, 1, 10**6)):
        image, messages = renderer.render(_core.scene_at_frame(ready.native, frame), True)
        warn(messages)
        yield Image(image)


@dataclass
class Probes:
    """Arrays by probe and channel."""

    names: list[str]
    channels: list[str]
    radiance: Values
    error: Values
    samples: NDArray[np.int64]
    seconds: float
    layers: dict[str, tuple[Values, Values]]
    #: By probe, whether its error can be trusted.
    reliable: NDArray[np.bool_] = field(default_factory=lambda: np.array(True))

    def to_xarray(self) -> xr.Dataset:
        data = labelled({"radiance": (self.radiance, self.error), **self.layers}, ("probe", "channel"))
        figures = {"samples": ("probe", self.samples), "seconds": self.seconds}
        figures["reliable"] = ("probe", np.broadcast_to(self.reliable, len(self.names)))
        return xr.Dataset({**data, **figures}, {"probe": self.names, "channel": self.channels})


def probes_of(channels: list[str], values: list[_core.ProbeValue], seconds: float) -> Probes:
    if not values:
        raise _core.Error("the scene has no [[probe]]")
    layers = {
        parts[0].name: (np.array([part.values for part in parts]), np.array([part.error for part in parts]))
        for parts in zip(*(value.layers for value in values), strict=True)
    }
    radiance = np.array([value.radiance for value in values])
    error = np.array([value.std_error for value in values])
    samples = np.array([value.samples for value in values])
    reliable = np.array([value.reliable for value in values])
    return Probes([value.name for value in values], channels, radiance, error, samples, seconds, layers, reliable)


def probe(
    scene: Scene | FilePath,
    method: Method = "reference",
    *,
    estimator: Estimator = "fast",
    spp: float | None = None,
    error: float | None = None,
    time: float | None = None,
    seed: int = 0,
    threads: int = 0,
    device: str = "",
    shaders: FilePath | None = None,
    progress: bool | None = None,
) -> Probes:
    """The radiance along each of the scene's probes. With no limit, the reference takes 2²⁰ samples."""
    ready = as_scene(scene)
    found: list[str] = []
    if is_realtime(method):
        with gpu_lock:
            channels, values, seconds, found = gpu_for(device, shaders).probe(ready.native)
        result = probes_of(channels, values, seconds)
    else:
        chosen = estimator_of(estimator)

        def trace(sampling: _core.Sampling) -> Probes:
            channels, values, seconds, found[:] = _core.probe(ready.native, chosen, sampling)
            return probes_of(channels, values, seconds)

        spp = 2**20 if spp is None and error is None and time is None else spp
        result = run(trace, progress, spp, error, time, seed, threads)
    warn(found)
    return result


def bake(
    scene: Scene | FilePath,
    folder: FilePath,
    *,
    method: Method = "realtime",
    hlsl: bool = False,
    metal: bool = False,
    device: str = "",
    mapping: Literal["hillaire", "bruneton", "unreal", "bevy"] = "hillaire",
    tables: Mapping[str, Sequence[int]] | None = None,
    max_sun_zenith_deg: float = 102,
    spp: float | None = None,
    error: float | None = None,
    time: float | None = None,
    seed: int = 0,
    threads: int = 0,
    progress: bool | None = None,
) -> list[str]:
    """Writes the real-time tables and the sky light into a folder, and returns the files' names.

    The reference traces the true tables of a `mapping` instead. `tables` picks some by name, each with its size, or
    with `()` for the usual one.
    """
    ready = as_scene(scene).native
    if is_realtime(method):
        with gpu_lock:
            return own_shaders(device).bake(ready, folder, hlsl, metal)
    if mapping not in _core.TableMapping.__members__:
        raise _core.Error(f"mapping must be 'hillaire', 'bruneton', 'unreal' or 'bevy', but is {mapping!r}")
    chosen = _core.TableMapping[mapping]
    files, messages = run(
        lambda limits: _core.bake_reference(ready, folder, chosen, dict(tables or {}), limits, max_sun_zenith_deg),
        progress,
        spp,
        error,
        time,
        seed,
        threads,
    )
    warn(messages)
    return files
