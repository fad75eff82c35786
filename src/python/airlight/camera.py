"""The camera's rays as arrays, so that a sky in NumPy, WGSL or Slang needs no camera code."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .image import Image
from .running import whole
from .scene import FilePath, Scene, as_scene


@dataclass
class Rays:
    """Arrays by row from the top, column and axis. Vectors are in the scene's axes, as a shader's `sky` gets them."""

    #: In metres from the scene's origin.
    origin: NDArray[np.float64]
    direction: NDArray[np.float64]
    #: One unit vector, toward the sun.
    sun: NDArray[np.float64]
    #: False outside a fisheye's circle.
    covered: NDArray[np.bool_]
    #: Along each side of a pixel.
    samples: int

    def image(self, radiance: ArrayLike) -> Image:
        """The camera's image, from red, green and blue for each ray, in the rays' order. Any alpha is left out."""
        values = np.asarray(radiance, np.float64)
        if values.size not in (3 * self.covered.size, 4 * self.covered.size):
            raise _core.Error(f"give 3 or 4 values for each of {self.covered.shape} rays, and not {values.shape}")
        height, width = self.covered.shape
        shown = np.where(self.covered[..., None], values.reshape(height, width, -1)[..., :3], 0)
        side = self.samples
        return Image.from_array(shown.reshape(height // side, side, width // side, side, 3).mean(axis=(1, 3)))


def rays(scene: Scene | FilePath, samples: int = 1) -> Rays:
    """The ray through each pixel's centre, or a grid of `samples` by `samples` within each pixel."""
    return rays_of(as_scene(scene).native, whole("samples", samples, 1, 1024))


def rays_of(scene: _core.Scene, side: int) -> Rays:
    width, height, origins, directions, covered, sun = _core.camera_rays(scene, side)
    origin, direction = (np.frombuffer(data).reshape(height, width, 3).copy() for data in (origins, directions))
    return Rays(origin, direction, np.array(sun), np.frombuffer(covered, np.bool_).reshape(height, width).copy(), side)
