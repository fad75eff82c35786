"""True values for a look-up table in a mapping of your own."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from .image import Image
from .running import run, warn
from .scene import FilePath, Scene, as_scene


def true_table(
    scene: Scene | FilePath,
    holds: Literal["transmittance", "multiple_scattering", "irradiance", "radiance"],
    *,
    altitude_m: ArrayLike,
    mu: ArrayLike = 1,
    mu_sun: ArrayLike = 1,
    nu: ArrayLike = 1,
    reach_m: ArrayLike = 0,
    per_sun: bool = False,
    spp: float | None = None,
    error: float | None = None,
    time: float | None = None,
    seed: int = 0,
    threads: int = 0,
    progress: bool | None = None,
) -> Image:
    """What each texel should hold, from arrays that give its ray and that broadcast to [rows, columns].

    `mu` and `mu_sun` are the zenith cosines of the ray and of the sun, and `nu` is the cosine between them. A `reach_m`
    of 0 goes to the ground or to space. The slices of a third axis, which comes first, are put in a column.
    """
    if holds not in _core.TableContent.__members__:
        raise _core.Error(f"holds must be one of {', '.join(_core.TableContent.__members__)}, but is {holds!r}")
    columns = np.broadcast_arrays(*(np.asarray(one, np.float64) for one in (altitude_m, mu, mu_sun, nu, reach_m)))
    rays = np.stack(columns, axis=-1)
    if rays.ndim > 4 or rays.size == 0:
        raise _core.Error(f"a table has one to three axes and at least one texel, but its shape is {rays.shape[:-1]}")
    slices, height, width = (1, 1, 1, *rays.shape[:-1])[-3:]
    ready, content = as_scene(scene).native, _core.TableContent[holds]
    size, texels = (width, height, slices), rays.reshape(-1, 5).tolist()
    image, messages = run(
        lambda limits: _core.true_table(ready, content, per_sun, size, texels, limits),
        progress,
        spp,
        error,
        time,
        seed,
        threads,
    )
    warn(messages)
    return Image(image)
