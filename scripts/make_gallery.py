"""Draws docs/pictures/gallery.png from the stored references. It needs the Python package and Matplotlib."""

from pathlib import Path

import matplotlib.pyplot as plt

import airlight

ROOT = Path(__file__).resolve().parents[1]
COLUMNS = 4

files = sorted((ROOT / "reference").glob("*.exr"))
rows = -(-len(files) // COLUMNS)
figure, panels = plt.subplots(rows, COLUMNS, figsize=(9.6, 1.65 * rows), layout="constrained")
for panel in panels.flat:
    panel.axis("off")
for panel, file in zip(panels.flat, files, strict=False):
    image = airlight.Image.read(file)
    panel.imshow(image.picture(image.scene["camera.exposure_stops"]).rgb, interpolation="bicubic")
    panel.set_title(file.stem, fontsize=10)
figure.savefig(ROOT / "docs" / "pictures" / "gallery.png")
