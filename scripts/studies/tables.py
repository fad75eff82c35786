"""The real-time sky's error and cost, by table size and step count. Usage: tables.py PLOT.png [SECONDS]"""

import sys

import matplotlib.pyplot as plt

import airlight

seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 15
# With single scattering alone the method has no error of its own, so what shows is that of the sizes and steps.
scene = airlight.Scene(
    spectrum={"mode": "rgb"},
    render={"max_order": 1},
    sun={"elevation_deg": 2},
    camera={"position_m": [0, 0, 200], "elevation_deg": 25, "fov_deg": 80, "resolution": [96, 54]},
)
truth = airlight.render(scene, time=seconds)
airlight.render(scene, "realtime")  # the driver compiles its shaders in the first frame

figure, panel = plt.subplots(figsize=(6, 4), layout="constrained")
for width in (24, 48, 96, 192):
    points = []
    for steps in (4, 8, 16, 32, 64):
        settings = {"realtime.sky_view_size": [width, width * 13 // 24], "realtime.max_steps": steps}
        image = airlight.render(scene.replace(settings), "realtime")
        points.append((float(image.metadata["milliseconds.sky view"]), 100 * airlight.compare(truth, image).mean_error))
        panel.annotate(str(steps), points[-1], xytext=(3, 3), textcoords="offset points", fontsize=8)
    panel.loglog(*zip(*points, strict=True), "o-", label=f"{width} × {width * 13 // 24}")
panel.set(xlabel=f"sky-view pass on {str(image.metadata['device']).split()[0]}, ms", ylabel="mean error, %")
panel.set_title("A sunset's single scattering. Labels are max_steps")
panel.legend(title="sky_view_size")
figure.savefig(sys.argv[1])
