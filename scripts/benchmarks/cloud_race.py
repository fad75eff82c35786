"""The cloud that airlight and its peers are raced on, and how a race is timed. It needs only NumPy."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
#: From a count of samples and a seed, to an image of one channel and the CPU seconds that it took.
Render = Callable[[int, int], tuple[Array, float]]

WIDTH, HEIGHT, BLOCK, RUNS = 32, 24, 8, 16
BOTTOM, THICKNESS, EXTINCTION = 0.3, 1.0, 20.0  # in km
EYE = [0.0, -2.5, 0.8]


@dataclass
class Runs:
    images: Array
    seconds: float  # for one

    @staticmethod
    def of(render: Render, count: int, seconds: float, first_spp: int = 4) -> "Runs":
        """They take about `seconds` in all. A first one, which is not counted, finds their number of samples."""
        spp = max(1, round(first_spp * seconds / count / render(first_spp, count)[1]))
        images, times = zip(*(render(spp, seed) for seed in range(count)), strict=True)
        return Runs(np.array(images), statistics.mean(times))

    def seconds_to_one_percent(self) -> float:
        """Of a pixel's error, as the root mean square over the image, against the image's mean."""
        return float(self.seconds * self.images.var(axis=0, ddof=1).mean() / (0.01 * self.images.mean()) ** 2)

    def blocks(self) -> Array:
        return np.asarray(self.images.reshape(-1, HEIGHT // BLOCK, BLOCK, WIDTH // BLOCK, BLOCK).mean(axis=(2, 4)))
