"""Polarised light: Natraj's Rayleigh slabs, and the limb of Zawada et al."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airlight

from .common import POINT_SUN, Z_LIMIT, Agreement, Finding, Keys, Row, column, grouped, rows_of, thinned
from .slabs import PROBLEM, scene_of
from .spheres import limb_air

# The factors that turn each table's Q and U into airlight's.
NATRAJ = {"natraj2009_rayleigh.csv": (-1, -1), "natraj2012_rayleigh_tau1.csv": (1, 1)}
CHOSEN = {"ground_albedo": (0.25,), "mu0": (0.2, 0.6, 0.92), "mu": (0.1, 0.52, 0.98), "phi_deg": (0, 60, 150)}


def slab_row(row: Row) -> Row:
    """As the other slabs' tables give it."""
    depth, down = row["tau"], row["dir"] == "DN"
    place = {"tau": depth if down else "0", "mu": "-" * down + row["mu"]}
    return {**row, **place, "phase": "rayleigh", "tau_total": depth, "ssa": "1", "F0": str(math.pi)}


def natraj(data: Path, quick: bool) -> Iterator[Finding]:
    intensity = Agreement("Natraj, I", 0.003)
    gaps: list[float] = []
    noise: list[float] = []
    for file, signs in NATRAJ.items():
        rows = [
            row
            for row in rows_of(data / "polarised" / file)
            if all(float(row[key]) in values for key, values in CHOSEN.items())
        ]
        for problem in grouped(thinned([slab_row(row) for row in rows], quick), *PROBLEM):
            found = airlight.probe(scene_of(problem, data).replace({"render.polarisation": True}), spp=30000)
            intensity.add(found, column(problem, "I"))
            for name, sign in zip("QU", signs, strict=True):
                values, errors = (part.ravel() for part in found.layers[f"stokes_{name.lower()}"])
                gaps.extend((values - sign * np.array(column(problem, name))) / column(problem, "I"))
                noise.extend(errors / column(problem, "I"))
    yield intensity.report()
    outside = int(np.sum(np.abs(gaps) > 0.003 + Z_LIMIT * np.array(noise)))
    yield Finding(
        outside == 0,
        f"Natraj, Q and U over I: {len(gaps)} values, "
        f"root mean square difference {np.sqrt(np.mean(np.square(gaps))):.4f}, "
        f"and noise {np.sqrt(np.mean(np.square(noise))):.4f}. {outside} beyond 0.003 plus noise",
    )


def zawada(data: Path, _quick: bool) -> Iterator[Finding]:
    """Their aerosol is lognormal, with a median radius of 80 nm and a geometric width of 1.6."""
    rows = rows_of(data / "spherical" / "zawada_351nm_aerosol.csv")
    air = limb_air(data / "spherical", {**rows[0], "wavelength_nm": "351", "ozone": "1"})
    spread = math.log(1.6) ** 2
    sizes = {
        "distribution": "lognormal",
        "effective_radius_um": 0.08 * math.exp(2.5 * spread),
        "effective_variance": math.expm1(spread),
    }
    air[-1]["phase"] = {"type": "mie", **sizes, "refractive_index": 1.44918, "absorption_index": 1.336e-5}
    probes: list[Keys] = [{"position_m": [0, -2e6, 1000 * km], "elevation_deg": 0} for km in column(rows, "tangent_km")]
    scene = airlight.Scene(
        spectrum={"wavelengths_nm": [351]},
        render={"polarisation": True},
        planet={"radius_km": 6371, "albedo": 0},
        sun={**POINT_SUN, "elevation_deg": 20, "azimuth_deg": 30, "irradiance": 1},
        atmosphere={"height_km": 100, "constituent": air},
        probe=probes,
    )
    found = airlight.probe(scene, spp=20000)
    limb = Agreement("Zawada, polarised, all orders", 0.005)
    limb.add(found, column(rows, "I"))
    yield limb.report()
    theirs = np.hypot(column(rows, "Q"), column(rows, "U")) / column(rows, "I")
    gap = np.abs(found.layers["degree_of_polarisation"][0].ravel() - theirs).max()
    yield Finding(bool(gap < 0.005), f"  the degree of polarisation differs by {gap:.4f} at most")
