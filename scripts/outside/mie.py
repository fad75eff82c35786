"""Mie's theory against miepython (`pip install miepython`), for one sphere at a time, through what a probe sees."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airlight

from .common import POINT_SUN, Finding

SIZE_PARAMETERS = (0.01, 0.1, 1, 10, 100, 1000)
INDICES = (1.33 + 0j, 1.55 + 0.01j)
ANGLES_DEG = np.array([0.5, 5, 30, 60, 90, 120, 140, 170, 179])
ALLOWED = 0.001


def ours(x: float, index: complex) -> tuple[list[float], np.ndarray, np.ndarray]:
    """The efficiencies, and P₁₁ and P₁₂ by angle, from once-scattered light in a layer too thin to dim it."""
    radius_um = x * 0.55 / (2 * math.pi)
    phase = {
        "type": "mie",
        "effective_radius_um": radius_um,
        "effective_variance": 0,
        "refractive_index": index.real,
        "absorption_index": index.imag,
    }
    counted = airlight.Scene(atmosphere={"constituent": [{"spheres_per_cm3": 1, "phase": phase}]})[
        "atmosphere.constituent.0"
    ]
    scattering, absorption = (
        float(np.interp(550, counted[key]["wavelengths_nm"], counted[key]["values"])) / (1e-3 * math.pi * radius_um**2)
        for key in ("scattering_per_km", "absorption_per_km")
    )
    scene = airlight.Scene(
        spectrum={"wavelengths_nm": [550]},
        render={"max_order": 1, "polarisation": True},
        sun={**POINT_SUN, "elevation_deg": 90, "irradiance": 1},
        atmosphere={"constituent": [{"scattering_per_km": 1e-8, "phase": phase, "density": {"type": "constant"}}]},
        probe=[{"position_m": [0, 0, 5000], "elevation_deg": 90 - angle, "reach_m": 1000} for angle in ANGLES_DEG],
    )
    found = airlight.probe(scene, estimator="fast", spp=4000)
    return (
        [scattering + absorption, scattering],
        found.radiance.ravel() / 1e-8,
        found.layers["stokes_q"][0].ravel() / 1e-8,
    )


def against_miepython(_data: Path, _quick: bool) -> Iterator[Finding]:
    import miepython

    for x in SIZE_PARAMETERS:
        worst = np.zeros(3)
        for index in INDICES:
            efficiencies, p11, p12 = ours(x, index)
            s1, s2 = (
                np.abs(s) ** 2
                for s in miepython.S1_S2(index.conjugate(), x, np.cos(np.radians(ANGLES_DEG)), norm="one")
            )
            theirs = miepython.efficiencies_mx(index.conjugate(), x)[:2]
            gaps = (np.divide(efficiencies, theirs) - 1, 2 * p11 / (s1 + s2) - 1, (2 * p12 - (s2 - s1)) / (s1 + s2))
            worst = np.maximum(worst, [np.abs(gap).max() for gap in gaps])
        yield Finding(
            bool(worst.max() < ALLOWED),
            "miepython, x = {:g}: efficiencies within {:.4%}, P₁₁ {:.4%}, and P₁₂ {:.4%} of P₁₁".format(x, *worst),
        )
