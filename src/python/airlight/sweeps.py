"""A scene over a grid of values of its keys."""

import functools
import itertools
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from .cluster import gather
from .rendering import probe, render
from .scene import FilePath, Scene, as_scene, toml_value

if TYPE_CHECKING:
    from distributed import Client


def measure(scene: Scene, camera: bool, options: Mapping[str, Any]) -> xr.Dataset:
    if not camera:
        return probe(scene, progress=False, **options).to_xarray()
    data = render(scene, progress=False, **options).to_xarray()
    return data.assign(seconds=data.attrs["seconds"]).drop_attrs()


def sweep(
    scene: Scene | FilePath,
    values: Mapping[str, Iterable[object]],
    *,
    camera: bool = False,
    client: "Client | None" = None,
    progress: bool | None = None,
    **options: object,
) -> xr.Dataset:
    """The scene's probes at every combination of values, with a dimension for each key. If it has none, or with
    `camera`, its images. Other options go to `probe` or `render`.

    All points share one seed, so their noise is correlated and their differences are the smoother for it.
    """
    base = as_scene(scene)
    axes = {key: list(points) for key, points in values.items()}
    scenes = [base.replace(dict(zip(axes, point, strict=True))) for point in itertools.product(*axes.values())]
    if not scenes:
        raise ValueError("every key of a sweep needs at least one value")
    shared = options if client is None else {"threads": 1, **options}
    tasks = [functools.partial(measure, one, camera or not one["probe"], shared) for one in scenes]
    results = list(gather(client, tasks, progress))
    for key, points in reversed(axes.items()):
        labels = [point if np.isscalar(point) else toml_value(point) for point in points]
        groups = [results[i : i + len(points)] for i in range(0, len(results), len(points))]
        results = [
            xr.concat(group, xr.DataArray(labels, dims=key, name=key), data_vars="all", join="exact")
            for group in groups
        ]
    return results[0]
