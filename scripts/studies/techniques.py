"""What spectral MIS and equi-angular sampling are each worth. Usage: techniques.py PLOT.png [SECONDS]"""

import sys

import matplotlib.pyplot as plt

import airlight

seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 4
sunset = airlight.Scene(
    spectrum={"wavelengths_nm": [400, 440, 480, 520, 560, 600, 640, 680]},
    sun={"elevation_deg": 2},
    probe=[{"position_m": [0, 0, 200], "elevation_deg": 3}],
)
lamp = airlight.Scene(
    spectrum={"mode": "rgb"},
    sun={"irradiance": 0},
    atmosphere={"preset": "none"},
    fog={"extinction_per_km": 10, "radius_km": 0.5},
    light=[{"position_m": [0.5, 40, 2.2]}],
    probe=[{"elevation_deg": 0}],
)
STUDIES = {
    "Eight wavelengths, low in a sunset": (sunset, "render.wavelength_sampling", ["mis", "hero", "single"]),
    "Beside a lamp in fog": (lamp, "render.lamp_sampling", ["equi_angular", "distance"]),
}

figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
for panel, (title, (scene, key, choices)) in zip(panels, STUDIES.items(), strict=True):
    for choice in choices:
        # The guide would hide the difference between ways of weighting wavelengths, and plain has none.
        estimator: airlight.Estimator = "plain" if scene is sunset else "fast"
        study = airlight.converge(scene.replace({key: choice}), estimator=estimator, time=seconds, threads=1)
        panel.loglog(
            study.steps.seconds, 100 * study.steps.error, "o-", label=f"{choice}: 1% in {study.seconds_needed:.2g} s"
        )
    panel.set(title=title, xlabel="CPU seconds", ylabel="error in the worst channel, %")
    panel.legend()
figure.savefig(sys.argv[1])
