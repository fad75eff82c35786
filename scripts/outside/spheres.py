"""Single scattering in spherical shells: Zawada et al.'s limbs, and Adams and Kattawar's."""

import math
from collections.abc import Iterator
from pathlib import Path

import airlight

from .common import POINT_SUN, Agreement, Finding, Keys, Row, column, grouped, rows_of, thinned

PER_CM = 1e5  # in a km


def first_order(constituents: list[Keys], row: Row, irradiance: float, probes: list[Keys]) -> airlight.Probes:
    scene = airlight.Scene(
        spectrum={"wavelengths_nm": [550]},
        render={"max_order": 1},
        planet={"radius_km": 6371, "albedo": 0},
        sun={
            **POINT_SUN,
            "elevation_deg": 90 - float(row["sza_deg"]),
            "azimuth_deg": float(row["raz_deg"]),
            "irradiance": irradiance,
        },
        atmosphere={"height_km": 100, "constituent": constituents},
        probe=probes,
    )
    return airlight.probe(scene, error=0.002, spp=3e5)


def limb_air(data: Path, row: Row) -> list[Keys]:
    profile = rows_of(data / "zawada_profile.csv")
    (sections,) = (
        one
        for one in rows_of(data / "zawada_cross_sections.csv")
        if float(one["wavelength_nm"]) == float(row["wavelength_nm"])
    )

    def layer(name: str, scattering: float, absorption: float, phase: Keys) -> Keys:
        values = column(profile, name)
        peak = max(values)
        table = {
            "altitudes_km": [m / 1000 for m in column(profile, "altitude_m")],
            "values": [v / peak for v in values],
        }
        return {
            "scattering_per_km": peak * scattering,
            "absorption_per_km": peak * absorption,
            "phase": phase,
            "density": {"type": "table", **table},
        }

    air = [layer("air_cm-3", PER_CM * float(sections["rayleigh_cm2"]), 0, {})]
    if row["ozone"] == "1":
        air.append(layer("ozone_cm-3", 0, PER_CM * float(sections["ozone_cm2"]), {}))
    if "I1" in row:
        matrix, albedo = rows_of(data / "zawada_aerosol_phase_RECOMPUTED.csv"), 0.99992186
        phase: Keys = {"type": "table", "angles_deg": column(matrix, "angle_deg"), "values": column(matrix, "P11")}
        air.append(layer("aerosol_extinction_351nm_m-1", 1000 * albedo, 1000 * (1 - albedo), phase))
    return air


def spherical(data: Path, quick: bool) -> Iterator[Finding]:
    data = data / "spherical"
    hazy = {"wavelength_nm": "351", "ozone": "1", "sza_deg": "70", "raz_deg": "30"}
    rows = rows_of(data / "zawada_single_scatter.csv")
    rows += [{**row, **hazy, "I": row["I1"]} for row in rows_of(data / "zawada_351nm_aerosol.csv")]
    limbs = Agreement("Zawada, first order", 0.003)
    # In the ultraviolet a low limb is opaque, and takes minutes to trace.
    for problem in grouped([row for row in rows if not quick or float(row["wavelength_nm"]) > 320], *hazy):
        some = thinned(problem, quick)
        # The tangent point lies over the origin, where the sun's angles are taken.
        probes: list[Keys] = [
            {"position_m": [0, -2e6, 1000 * km], "elevation_deg": 0} for km in column(some, "tangent_km")
        ]
        limbs.add(first_order(limb_air(data, some[0]), some[0], 1, probes), column(some, "I"))
    yield limbs.report()

    shell = Agreement("Adams and Kattawar", 0.003)
    for row in rows_of(data / "adams_kattawar_single_scatter.csv"):
        probe: Keys = {"position_m": [0, 0, 1e5], "elevation_deg": float(row["vza_deg"]) - 90}
        air: Keys = {"scattering_per_km": 0.0025, "density": {"type": "constant"}}
        shell.add(first_order([air], row, math.pi, [probe]), float(row["I_spherical"]))
    yield shell.report()
