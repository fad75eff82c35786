"""RGB against spectral rendering through a sunset. Usage: sunset_colours.py PLOT.png [SECONDS]"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import airlight

XYZ_FROM_REC709 = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def chromaticity(rgb: NDArray[np.float64]) -> NDArray[np.float64]:
    """The CIE's (u', v') of 1976, in which about 0.004 can just be seen."""
    xyz = rgb @ XYZ_FROM_REC709.T
    return np.asarray(xyz[..., :2] * [4, 9] / (xyz @ [1, 15, 3])[..., None])


seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 12
elevations = [30, 15, 8, 4, 2, 0, -2, -4, -6, -8]
views = {"toward the sun": (5, 90), "zenith": (90, 0), "away from the sun": (10, 270)}
probes = [{"name": name, "elevation_deg": up, "azimuth_deg": turn} for name, (up, turn) in views.items()]
grid: dict[str, list[object]] = {"spectrum.mode": ["spectral", "rgb"], "sun.elevation_deg": [*elevations]}
data = airlight.sweep(airlight.Scene(probe=probes), grid, time=seconds / 2 / len(elevations))
spectral, rgb = data.radiance.values

figure, (panel, strips) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
panel.plot(elevations, np.linalg.norm(chromaticity(rgb) - chromaticity(spectral), axis=-1), "o-", label=list(views))
panel.set(xlabel="sun's elevation, degrees", ylabel="colour difference, Δu'v'", xlim=(31, -9))
panel.legend()
colours = np.stack([spectral, rgb], axis=2).transpose(1, 2, 0, 3).reshape(-1, len(elevations), 3).clip(0)
strips.imshow((colours / colours.max(axis=-1, keepdims=True)) ** (1 / 2.2), aspect="auto")
strips.set_xticks(range(len(elevations)), [f"{elevation}°" for elevation in elevations])
strips.set_yticks(range(6), [f"{view}, {mode}" for view in views for mode in ("spectral", "rgb")])
figure.savefig(sys.argv[1])
