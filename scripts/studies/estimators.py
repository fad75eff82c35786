"""Error against time for each estimator, by day and at twilight. Usage: estimators.py PLOT.png [SECONDS]"""

import sys

import matplotlib.pyplot as plt

import airlight

seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 6
figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
for panel, elevation in zip(panels, (60, -4), strict=True):
    scene = airlight.Scene(
        spectrum={"mode": "rgb"},
        sun={"elevation_deg": elevation},
        probe=[{"position_m": [0, 0, 200], "elevation_deg": 30}],
    )
    for estimator in ("fast", "plain"):
        study = airlight.converge(scene, estimator=estimator, time=seconds, threads=1)
        label = f"{estimator}: slope {study.slope:.2f}, 1% in {1000 * study.seconds_needed:,.1f} ms"
        panel.loglog(study.steps.seconds, 100 * study.steps.error, "o-", label=label)
    panel.set(title=f"Sun at {elevation}°", xlabel="CPU seconds")
    panel.legend()
panels[0].set_ylabel("error in the worst channel, %")
figure.savefig(sys.argv[1])
