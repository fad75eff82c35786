"""Kider et al.'s measured sky, under the atmosphere that Bruneton (2017) fitted to it, and by his measure of error."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airlight

from .common import POINT_SUN, Finding, Keys, column, rows_of

WAVELENGTHS = 360 + 11.75 * np.arange(31)


def fitted_world(data: Path) -> dict[str, Keys]:
    fit = {row["name"]: float(row["value"]) for row in rows_of(data / "bruneton2017_parameters.csv")}

    def spectrum(name: str, scale: float = 1) -> Keys:
        rows = [row for row in rows_of(data / "bruneton2017_spectra.csv") if row["quantity"] == name]
        return {"wavelengths_nm": column(rows, "wavelength_nm"), "values": column(rows, "value"), "scale": scale}

    def haze(share: float) -> Keys:
        depths = fit["angstrom_beta"] * (WAVELENGTHS / 1000) ** -fit["angstrom_alpha"]
        return {"wavelengths_nm": WAVELENGTHS, "values": share * depths * 1000 / fit["aerosol_scale_height_m"]}

    air = {
        "scattering_per_km": spectrum("rayleigh_0C", 1000 * 273.16 / 288.16),
        "density": {"scale_height_km": fit["rayleigh_scale_height_m"] / 1000},
    }
    aerosol = {
        "scattering_per_km": haze(fit["aerosol_ssa"]),
        "absorption_per_km": haze(1 - fit["aerosol_ssa"]),
        "phase": {"type": "cornette_shanks", "g": fit["cornette_shanks_g"]},
        "density": {"scale_height_km": fit["aerosol_scale_height_m"] / 1000},
    }
    return {
        "planet": {"radius_km": fit["planet_radius_km"], "albedo": spectrum("grass_albedo")},
        "sun": {**POINT_SUN, "irradiance": spectrum("solar", 1000)},  # in mW
        "atmosphere": {
            "height_km": fit["atmosphere_radius_km"] - fit["planet_radius_km"],
            "constituent": [air, aerosol],
        },
    }


def measured_sky(data: Path, quick: bool) -> Iterator[Finding]:
    data = data / "measured-sky"
    for time in ("10:15", "11:15")[: 1 if quick else 2]:
        sun, scan = (
            [row for row in rows_of(data / file) if (row["date"], row["time"]) == ("2013-05-27", time)]
            for file in ("kider_sun.csv", "kider_radiance_bruneton_grid.csv")
        )
        measured = np.array([column(scan, f"{nm:g}") for nm in WAVELENGTHS]).T
        measured[0] = (measured[1] + measured[31]) / 2  # the first is faulty
        scene = airlight.Scene(
            **fitted_world(data),
            probe=[{name: float(row[name]) for name in ("elevation_deg", "azimuth_deg")} for row in scan],
        ).replace(
            {
                "sun.elevation_deg": 90 - float(sun[0]["sun_zenith_deg"]),
                "sun.azimuth_deg": float(sun[0]["symmetry_azimuth_deg"]),
            }
        )
        parts = [
            airlight.probe(scene.replace({"spectrum.wavelengths_nm": some}), error=0.005, spp=2e4)
            for some in np.array_split(WAVELENGTHS, 4)
        ]
        rmse = np.sqrt(np.mean((np.hstack([part.radiance for part in parts]) - measured) ** 2))
        others = ", ".join(f"{row['model']} {row[time]}" for row in rows_of(data / "bruneton2017_rmse.csv"))
        yield Finding(None, f"Ithaca at {time}: RMSE {rmse:.1f} mW/m²/sr/nm. Published: {others}")
