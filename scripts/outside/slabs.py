"""Plane-parallel tables. A shell 1 km thick on a planet of 1e7 km stands in for the slab."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airlight

from .common import POINT_SUN, Agreement, Finding, Keys, Row, column, grouped, rows_of, thinned

PROBLEM = ("phase", "tau_total", "ssa", "ground_albedo", "mu0", "F0")
TABLES = {
    "Garcia and Siewert": "garcia_siewert_haze_l.csv",
    "Korkin": "korkin_gsit.csv",
    "van de Hulst": "van_de_hulst_table12.csv",
    "DISORT": "disort_radiance.csv",
}


def phase_of(name: str, data: Path) -> Keys:
    if name in ("isotropic", "rayleigh"):
        return {"type": name}
    if name.startswith("hg_"):
        return {"type": "henyey_greenstein", "g": float(name[3:])}
    (file,) = (data / "plane-parallel").glob(f"*{name}_legendre.csv")
    series = column(rows_of(file), "beta_l")
    if len(series) < 50:
        return {"type": "legendre", "file": file.absolute()}
    angles = np.linspace(0, 180, 6001)  # a long series is several times quicker as a table
    values = np.polynomial.legendre.legval(np.cos(np.radians(angles)), series)
    return {"type": "table", "angles_deg": angles, "values": values}


def scene_of(rows: list[Row], data: Path, as_cloud: bool = False) -> airlight.Scene:
    """The rows share a problem. Each gives the way that light travels, and a probe looks against it."""
    depth, albedo, ground, mu0, irradiance = (float(rows[0][name]) for name in PROBLEM[1:])
    phase = phase_of(rows[0]["phase"], data)
    air = {"scattering_per_km": depth * albedo, "absorption_per_km": depth * (1 - albedo), "phase": phase}
    cloud = {"shape": "uniform", "bottom_km": 0, "thickness_km": 1, "extinction_per_km": depth, "albedo": albedo}
    media: Keys = (
        {"atmosphere": {"preset": "none"}, "clouds": {**cloud, "phase": phase}}
        if as_cloud
        else {"atmosphere": {"height_km": 1, "constituent": [{**air, "density": {"type": "constant"}}]}}
    )
    return airlight.Scene(
        **media,
        spectrum={"wavelengths_nm": [550]},
        planet={"radius_km": 1e7, "albedo": ground},
        sun={**POINT_SUN, "elevation_deg": math.degrees(math.asin(mu0)), "irradiance": irradiance},
        probe=[
            {
                "position_m": [0, 0, 1000 * (1 - tau / depth)],
                "elevation_deg": -math.degrees(math.asin(mu)),
                "azimuth_deg": phi,
            }
            for tau, mu, phi in zip(*(column(rows, name) for name in ("tau", "mu", "phi_deg")), strict=True)
        ],
    )


def trace(rows: list[Row], data: Path, error: float) -> airlight.Probes:
    return airlight.probe(scene_of(rows, data), error=error, spp=round(2 / error**2), time=len(rows) / 4 + 1)


def h_function_rows(data: Path) -> list[Row]:
    """The reflection of a slab too deep to see through, with the sun and the view at the same angle."""
    common = {"phase": "isotropic", "tau_total": "100", "ground_albedo": "0", "F0": "1", "tau": "0", "phi_deg": "0"}
    return [
        {**row, **common, "mu0": row["mu"], "I": str(float(row["ssa"]) / (8 * math.pi) * float(row["H"]) ** 2)}
        for row in rows_of(data / "plane-parallel" / "h_function.csv")
        if float(row["ssa"]) < 1 and float(row["mu"]) > 0
    ]


def confirmed(rows: list[Row]) -> list[Row]:
    return [row for row in rows if abs(float(row.get("doubling_rel_dev", "0") or 1)) < 1e-3]


def thick_cloud(data: Path, quick: bool) -> Iterator[Finding]:
    """Cloud C1 at an optical depth of 64, down to a millionth of the beam. It is made of cloud, and then of air."""
    rows = [row for row in confirmed(rows_of(data / "plane-parallel" / TABLES["DISORT"])) if row["phase"] == "cloud_c1"]
    for medium in ("cloud",) if quick else ("cloud", "air"):
        agreement = Agreement(f"Cloud C1 as {medium}", 0.003)
        for problem in grouped(thinned(rows, quick), *PROBLEM):
            found = airlight.probe(scene_of(problem, data, medium == "cloud"), error=0.03 if quick else 0.008)
            agreement.add(found, column(problem, "I"))
        finding = agreement.report()
        yield Finding(finding.agrees, f"{finding.text}, noise at most {agreement.noise.max():.2%}")


def plane_parallel(data: Path, quick: bool) -> Iterator[Finding]:
    tables = {name: rows_of(data / "plane-parallel" / file) for name, file in TABLES.items()}
    for name, rows in {**tables, "H-function": h_function_rows(data)}.items():
        trusted = [row for row in confirmed(rows) if row["phase"] != "cloud_c1"]
        # Far fainter values than this would take more samples than the check has, and their noise would swamp its mean.
        trusted = [row for row in trusted if float(row["I"]) > 1e-4 * float(row["F0"])]
        agreement = Agreement(name, 0.003)
        for problem in grouped(thinned(trusted, quick), *PROBLEM):
            agreement.add(trace(problem, data, 0.01 if quick else 0.005), column(problem, "I"))
        yield agreement.report()
