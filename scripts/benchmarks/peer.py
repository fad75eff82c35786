"""The same skies in Eradiate's kernel (`pip install eradiate-mitsuba`), the fastest other renderer that installs.

It carries one wavelength at a time. To give it its best, the time is that of its worst channel alone, under the best of
several settings. Its media are 100 m shells, in kilometres.
"""

import itertools
import math
import statistics
import time
from dataclasses import dataclass
from typing import Any

import mitsuba as mi
import numpy as np

from .program import Convergence

RADIUS, HEIGHT, SHELLS = 6360.0, 100.0, 1000
RAYLEIGH = (0.005802, 0.013558, 0.0331)
OZONE = (0.00065, 0.001881, 0.000085)
MIE, MIE_ABSORPTION = 0.003996, 0.000444
RUNS = 32

Plugin = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    integrator: str
    majorant_shells: int
    residual_tracking: bool = False
    sunward_share: float = -1


CHOICES = [Settings("volpathmis", 1)] + [
    Settings("eovolpath", *choice) for choice in itertools.product((10, 30), (False, True), (-1, 0.1))
]


def shells(values: Any) -> Plugin:  # noqa: ANN401
    grid = mi.VolumeGrid(np.reshape(values, (1, 1, -1)).astype(np.float32))
    return {
        "type": "sphericalcoordsvolume",
        "volume": {"type": "gridvolume", "grid": grid, "filter_type": "nearest"},
        "to_world": mi.ScalarTransform4f().scale(RADIUS + HEIGHT),
        "rmin": RADIUS / (RADIUS + HEIGHT),
    }


def air(channel: int, settings: Settings) -> Plugin:
    altitude = (np.arange(SHELLS) + 0.5) * HEIGHT / SHELLS
    rayleigh = RAYLEIGH[channel] * np.exp(-altitude / 8)
    aerosol = np.exp(-altitude / 1.2)
    scattering = rayleigh + MIE * aerosol
    extinction = scattering + MIE_ABSORPTION * aerosol + OZONE[channel] * np.maximum(1 - abs(altitude - 25) / 15, 0)
    sigma_t = mi.load_dict(shells(extinction))
    medium: Plugin = {
        "type": "heterogeneous",
        "has_spectral_extinction": False,
        "sigma_t": sigma_t,
        "albedo": shells(scattering / extinction),
        "use_rrt": settings.residual_tracking,
        "phase": {
            "type": "blendphase",
            "weight": shells(MIE * aerosol / scattering),
            "air": {"type": "rayleigh"},
            "aerosol": {"type": "hg", "g": 0.8},
        },
    }
    if settings.majorant_shells > 1:
        placement = {key: shells(extinction)[key] for key in ("rmin", "to_world")}
        resolution = [settings.majorant_shells, 1, 1]
        medium["extremum"] = {"type": "extremum_spherical", "volume": sigma_t, "resolution": resolution, **placement}
    return medium


def sky(elevation_deg: float, channel: int, settings: Settings) -> Plugin:
    medium = mi.load_dict(air(channel, settings))
    sun = math.radians(elevation_deg)
    integrator: Plugin = {"type": settings.integrator, "max_depth": -1, "rr_depth": 5}
    if settings.integrator == "eovolpath":
        integrator["ddis_threshold"] = settings.sunward_share
    return {
        "type": "scene",
        "integrator": integrator,
        "sun": {"type": "directional", "direction": [-math.cos(sun), 0, -math.sin(sun)], "irradiance": 1.0},
        "ground": {
            "type": "sphere",
            "radius": RADIUS,
            "bsdf": {"type": "diffuse", "reflectance": 0.3},
            "exterior": medium,
        },
        "top": {"type": "sphere", "radius": RADIUS + HEIGHT, "bsdf": {"type": "null"}, "interior": medium},
        "probe": {
            "type": "radiancemeter",
            "origin": [0, 0, RADIUS + 0.2],
            "direction": [0, math.cos(math.pi / 6), 0.5],
            "medium": medium,
            "film": {
                "type": "hdrfilm",
                "width": 1,
                "height": 1,
                "rfilter": {"type": "box"},
                "pixel_format": "luminance",
            },
        },
    }


def measure(elevation_deg: float, channel: int, settings: Settings, seconds: float) -> Convergence:
    scene = mi.load_dict(sky(elevation_deg, channel, settings))

    def timed(spp: int, seed: int) -> tuple[float, float]:
        start = time.process_time()
        value = float(np.array(mi.render(scene, spp=spp, seed=seed)).ravel()[0])
        return value, time.process_time() - start

    spp = max(1000, round(2000 * seconds / RUNS / timed(2000, 0)[1]))
    values, costs = zip(*(timed(spp, seed) for seed in range(1, RUNS + 1)), strict=True)
    return Convergence.of([values], statistics.mean(costs))


def best_settings(elevation_deg: float) -> Settings:
    mi.set_variant("scalar_mono_double")
    return min(CHOICES, key=lambda settings: measure(elevation_deg, 2, settings, 1.5).seconds_to_one_percent)


def converge(elevation_deg: float, settings: Settings, seconds: float) -> Convergence:
    channels = [measure(elevation_deg, channel, settings, seconds / 3) for channel in range(3)]
    return Convergence(
        [channel.means[0] for channel in channels],
        [channel.errors[0] for channel in channels],
        max(channel.seconds_to_one_percent for channel in channels),
    )
