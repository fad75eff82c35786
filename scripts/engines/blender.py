"""Blender 5.0's skies, and the atmosphere that its newest one is meant to show."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

import airlight

# These figures are from Blender's intern/sky/source/sky_multiple_scattering.cpp, after García Liñán's thesis.
WAVELENGTHS_NM = [430, 490, 560, 630]
TO_XYZ = np.array([[20.763, 1.6137, 43.905, 53.387], [2.3614, 18.423, 71.348, 22.981], [110.48, 31.743, 0.1025, 0]])
XYZ_TO_REC709 = np.array([[3.24097, -1.53738, -0.49861], [-0.96924, 1.87597, 0.04156], [0.05563, -0.20398, 1.05697]])


def capture(python: Path, scene: airlight.Scene, model: str) -> airlight.Image:
    with tempfile.TemporaryDirectory() as folder:
        scene_file, output = Path(folder) / "scene.toml", Path(folder) / "sky.exr"
        scene.save(scene_file)
        script = Path(__file__).with_name("draw_in_blender.py")
        subprocess.run([python, script, scene_file, model, output], check=True, stdout=subprocess.DEVNULL)
        return airlight.Image.read(output)


def multiple_scattering_truth(view: airlight.Scene, error: float) -> airlight.Image:
    """At the model's own four wavelengths, and turned into colour as it does, so that only its transport differs."""

    def spectrum(values: list[float], scale: float = 1) -> dict[str, object]:
        return {"wavelengths_nm": WAVELENGTHS_NM, "values": values, "scale": scale}

    km = np.linspace(0.001, 10, 200) ** 2
    air = np.exp(-0.07771971 * km**1.16364243)
    ozone = np.exp(-5.55555555 * (np.log(km) - 3.22261) ** 2) / km
    air_profile, ozone_profile = (
        {"type": "table", "altitudes_km": [0, *km[1:]], "values": one} for one in (air, ozone)
    )
    constituents = [
        {
            "scattering_per_km": spectrum([31.56, 18.42, 10.67, 6.605], 1e-3),
            "phase": {"type": "rayleigh"},
            "density": air_profile,
        },
        {
            "scattering_per_km": spectrum([240.33, 209.42, 177.11, 159.08], 1.3681e-4),
            "absorption_per_km": spectrum([13.578, 7.9706, 4.6168, 2.8722], 1.3681e-4),
            "phase": {"type": "henyey_greenstein", "g": 0.8},
            "density": {"type": "exponential", "scale_height_km": 0.73},
        },
        {"absorption_per_km": spectrum([0.1103, 1.349, 3.914, 3.472], 334.5 * 3.78547e-5), "density": ozone_profile},
    ]
    scene = airlight.Scene(
        spectrum={"wavelengths_nm": WAVELENGTHS_NM},
        planet={"radius_km": 6371},
        sun=view["sun"] | {"irradiance": spectrum([1.307, 1.986, 1.828, 1.679])},
        camera=view["camera"],
        atmosphere={"constituent": constituents},
    )
    traced = airlight.render(scene, error=error)
    matrix = (XYZ_TO_REC709 @ TO_XYZ).T
    # The wavelengths share their paths, so their errors move together.
    errors = np.abs(traced.error @ matrix)
    return airlight.Image.from_array(
        traced.radiance @ matrix, errors, depth=traced.depth, metadata={"scene": view.to_toml()}
    )
