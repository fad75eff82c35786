"""A sunset with 1, 5 and 10 baked orders, and marched. Usage: baked_orders.py PLOT.png [SECONDS]"""

import sys

import matplotlib.pyplot as plt

import airlight

seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 20
scene = airlight.Scene(
    spectrum={"mode": "rgb"},
    sun={"elevation_deg": 2},
    camera={"position_m": [0, 0, 200], "elevation_deg": 14, "azimuth_deg": 102, "fov_deg": 80, "resolution": [128, 72]},
    realtime={"baked_sun": "fixed"},
)
if seconds < 1:  # a quick look
    scene = scene.replace({"realtime.directional_size": [8, 4], "realtime.directional_directions": [6, 3]})
truth = airlight.render(scene, time=seconds)
skies = {f"{orders} baked": {"realtime.sky": "precomputed", "realtime.orders": orders} for orders in (1, 5, 10)}
skies["marched, low"] = {"realtime.quality": "low"}

figure, panels = plt.subplots(2, len(skies), figsize=(10, 3.4), layout="constrained")
for (above, below), (name, keys) in zip(panels.T, skies.items(), strict=True):
    image = airlight.render(scene.replace(keys), "realtime")
    above.imshow(image.picture().rgb)
    above.set_title(f"{name}: {airlight.compare(truth, image).mean_error:.1%}")
    errors = below.imshow(100 * (image.radiance[..., 2] / truth.radiance[..., 2] - 1), cmap="RdBu_r", vmin=-40, vmax=40)
    above.axis("off")
    below.axis("off")
figure.colorbar(errors, ax=panels[1], label="error in blue, %")
figure.savefig(sys.argv[1])
