"""Measures and diagnoses the skies of Blender and three.js, and draws them beside the truth.

It fails unless `diagnose` finds that Blender's older physical sky scatters only once.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import airlight
from engines import blender, three

SUN_ELEVATIONS_DEG = (30, 5)
NOISE = 0.01
LEFT_OUT = ("ground", "sun")


@dataclass
class Sky:
    name: str
    capture: airlight.Image
    truth: airlight.Image
    has_units: bool = True
    #: The scene that it is meant to show, if diagnose can take it.
    scene: airlight.Scene | None = None


def skies(python: Path, sun_deg: float) -> Iterator[Sky]:
    camera = {"position_m": [0, 0, 100], "azimuth_deg": 0, "elevation_deg": 24, "fov_deg": 100, "resolution": [160, 90]}
    view = airlight.Scene(sun={"elevation_deg": sun_deg, "azimuth_deg": 30}, camera=camera)
    older = view.replace({"atmosphere.preset": "blender"})
    truth = airlight.render(older, error=NOISE)
    yield Sky("Blender, single scattering", blender.capture(python, older, "SINGLE_SCATTERING"), truth, scene=older)
    newer = blender.multiple_scattering_truth(view, NOISE)
    yield Sky("Blender, multiple scattering", blender.capture(python, view, "MULTIPLE_SCATTERING"), newer)
    for name, model in (("Hosek and Wilkie", "HOSEK_WILKIE"), ("Preetham", "PREETHAM")):
        yield Sky(f"Blender, {name}", blender.capture(python, view, model), truth, has_units=False)
    yield Sky("three.js", three.capture(view), airlight.render(view, error=NOISE), has_units=False, scene=view)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="where the picture goes")
    parser.add_argument("--blender-python", type=Path, required=True, help="a Python with `pip install bpy`")
    options = parser.parse_args()
    figure, panels = plt.subplots(
        5, 6, figsize=(12, 7.2), layout="constrained", subplot_kw={"xticks": [], "yticks": []}
    )
    scatters_once = []
    for column, sun_deg in enumerate(SUN_ELEVATIONS_DEG):
        for row, sky in enumerate(skies(options.blender_python, sun_deg)):
            found = airlight.compare(
                sky.truth, sky.capture, ignore_regions=LEFT_OUT, scale=1 if sky.has_units else "fit"
            )
            by_region = ", ".join(f"{name} {region.mean_error:.1%}" for name, region in found.regions.items())
            print(f"\n{sky.name}, sun {sun_deg}°: {by_region}. Noise {found.noise:.1%}. Bias {np.round(found.bias, 3)}")
            if sky.scene is not None:
                print(diagnosis := airlight.diagnose(sky.scene, sky.capture, ignore_regions=LEFT_OUT), flush=True)
                if row == 0:
                    scatters_once.append(diagnosis.findings[0].cause == "single_scattering")

            scaled = airlight.Image.from_array(sky.capture.radiance / found.scale)
            stops = np.log2(sky.truth.native.exposure() / scaled.native.exposure())
            error = 100 * (scaled.radiance / sky.truth.radiance - 1)
            worst = np.take_along_axis(error, np.abs(error).argmax(axis=-1, keepdims=True), axis=-1)[..., 0]
            left, middle, right = panels[row, 3 * column : 3 * column + 3]
            left.imshow(sky.truth.picture().rgb)
            middle.imshow(scaled.picture(stops).rgb)
            errors = right.imshow(worst, cmap="RdBu_r", vmin=-60, vmax=60)
            for panel, title in (
                (left, f"The truth, sun {sun_deg}° up"),
                (middle, sky.name),
                (right, f"Mean error {found.mean_error:.0%}"),
            ):
                panel.set_title(title, fontsize=9)
    figure.colorbar(errors, ax=panels, shrink=0.5, aspect=30, pad=0.01, label="Error of the worst channel, %")
    figure.savefig(options.picture, dpi=100)
    sys.exit(not all(scatters_once))


if __name__ == "__main__":
    main()
