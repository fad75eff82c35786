"""The gallery's pictures: maps of the error, and the panels that hold them."""

import itertools
from pathlib import Path

import numpy as np
from matplotlib import colormaps, font_manager
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

import airlight

from .tracing import noise_of

SCALES = (0.02, 0.05, 0.1, 0.2, 0.5, 1)
#: Pixels are averaged in squares until their noise is under this share of the scale, or it would hide the pattern.
VISIBLE_NOISE = 0.04
SQUARE_SIDES = (1, 2, 4, 8)
BACKDROP = (24, 24, 28)
TITLE_HEIGHT = 34
GAP = 8

Rgb = NDArray[np.uint8]
Panel = tuple[str, Rgb]


def error_panel(title: str, truth: airlight.Image, image: airlight.Image, mean_error: float) -> Panel:
    """In each pixel's worst channel, on a scale that suits `mean_error`."""
    scale = next((one for one in SCALES if one >= 2.5 * mean_error), SCALES[-1])
    side = next((one for one in SQUARE_SIDES if noise_of(truth) / one < VISIBLE_NOISE * scale), SQUARE_SIDES[-1])
    height, width, channels = truth.radiance.shape
    true, found = (
        one.radiance.reshape(height // side, side, width // side, side, channels).mean(axis=(1, 3))
        for one in (truth, image)
    )
    errors = (found - true) / np.maximum(true, 0.01 * np.percentile(true, 90))
    worst = np.take_along_axis(errors, np.abs(errors).argmax(axis=2, keepdims=True), axis=2)[..., 0]
    colours = colormaps["RdBu_r"](0.5 + 0.5 * worst / scale, bytes=True)[..., :3]
    return f"{title}, from −{scale:.0%} to +{scale:.0%}", colours.repeat(side, axis=0).repeat(side, axis=1)


def save_panels(file: Path, panels: list[Panel]) -> None:
    """In two columns, pixel for pixel."""
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 22)
    height, width, _ = panels[0][1].shape
    rows = len(panels) // 2
    whole = Image.new("RGB", (2 * width + 3 * GAP, rows * (TITLE_HEIGHT + height) + GAP), BACKDROP)
    for (title, rgb), (row, column) in zip(panels, itertools.product(range(rows), range(2)), strict=True):
        left, top = GAP + column * (width + GAP), row * (TITLE_HEIGHT + height)
        ImageDraw.Draw(whole).text((left, top + TITLE_HEIGHT / 2), title, "white", font, anchor="lm")
        whole.paste(Image.fromarray(np.array(rgb)), (left, top + TITLE_HEIGHT))
    whole.save(file, quality=93, method=6)
