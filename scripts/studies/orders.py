"""The share of each scattering order in the zenith, as the sun sets. Usage: orders.py PLOT.png [SECONDS]"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import airlight

seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 20
elevations = np.array([40, 20, 10, 5, 2, 0, -2, -4, -5, -6, -7, -8, -9, -10, -12])
scene = airlight.Scene(
    spectrum={"mode": "rgb"},
    render={"layers": ["orders"], "layer_orders": 4},
    probe=[{"name": "zenith", "position_m": [0, 0, 200]}],
)
data = airlight.sweep(scene, {"sun.elevation_deg": elevations}, time=seconds / len(elevations)).sel(probe="zenith")

ORDERS = {"order1": "1", "order2": "2", "order3": "3", "order4": "4", "higher_orders": "5 and more"}
figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
for panel, (channel, title) in zip(panels, {"R": "680 nm", "B": "440 nm"}.items(), strict=True):
    shares = [100 * (data[order] / data.radiance).sel(channel=channel) for order in ORDERS]
    panel.stackplot(elevations, shares, labels=ORDERS.values())
    panel.set(title=title, xlabel="sun's elevation, degrees", xlim=(40, -12), ylim=(0, 100))
panels[0].set_ylabel("share of the zenith's radiance, %")
panels[0].legend(title="order", loc="lower left")
figure.savefig(sys.argv[1])
