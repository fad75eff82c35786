"""Reading the published tables, and judging against them."""

import csv
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import airlight

Row = dict[str, str]
Keys = dict[str, object]

# With about a thousand values, a correct tracer fails one in 150 runs, even if the allowance were 0.
Z_LIMIT = 4.5
POINT_SUN = {"angular_diameter_deg": 0, "azimuth_deg": 0}


def rows_of(file: Path) -> list[Row]:
    return list(csv.DictReader(line for line in file.read_text().splitlines() if not line.startswith("#")))


def column(rows: list[Row], name: str) -> list[float]:
    return [float(row[name]) for row in rows]


def grouped(rows: list[Row], *names: str) -> Iterator[list[Row]]:
    def key(row: Row) -> list[str]:
        return [row[name] for name in names]

    return (list(group) for _, group in itertools.groupby(sorted(rows, key=key), key))


def thinned(rows: list[Row], quick: bool) -> list[Row]:
    """The quick check takes about six, evenly."""
    return rows[:: max(len(rows) // 6, 1)] if quick else rows


class Agreement:
    """Relative differences from published values, and their noise."""

    def __init__(self, name: str, allowed: float) -> None:
        self.name, self.allowed = name, allowed
        self.differences = np.empty(0)
        self.noise = np.empty(0)

    def add(self, found: airlight.Probes, published: ArrayLike) -> None:
        self.add_values(found.radiance, found.error, published)

    def add_values(self, values: ArrayLike, errors: ArrayLike, published: ArrayLike) -> None:
        self.differences = np.append(self.differences, np.ravel(values) / np.ravel(published) - 1)
        self.noise = np.append(self.noise, np.ravel(errors) / np.ravel(published))

    def report(self) -> "Finding":
        """Each value must agree, and so must their mean, which has far less noise."""
        mean, mean_noise = self.differences.mean(), np.sqrt(np.sum(self.noise**2)) / self.noise.size
        outside = int(np.sum(~(np.abs(self.differences) <= self.allowed + Z_LIMIT * self.noise)))
        worst = np.argmax(np.abs(self.differences) - Z_LIMIT * self.noise)
        return Finding(
            outside == 0 and bool(abs(mean) <= self.allowed + Z_LIMIT * mean_noise),
            f"{self.name}: {self.noise.size} values, mean {mean:+.3%} ± {mean_noise:.3%}, median noise "
            f"{np.median(self.noise):.2%}, worst {self.differences[worst]:+.2%} ± {self.noise[worst]:.2%}, "
            f"{outside} beyond {self.allowed:.1%} plus noise",
        )


@dataclass
class Finding:
    agrees: bool | None  # None if it is only a measurement
    text: str
