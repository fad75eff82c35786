"""docs/gallery.md, and its pictures."""

import itertools
import math
import warnings

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

import airlight

from .tracing import CONVERGED, ROOT, noise_of, reference_of, scene_file

PICTURES = ROOT / "docs" / "pictures" / "gallery"
#: The page keeps what is written above this line.
MARK = "<!-- scripts/gallery writes the rest. -->\n"
SECTIONS = {
    "Clear skies": ("noon", "sunset", "twilight", "dusk", "nightfall", "altitude", "orbit"),
    "Haze and dust": ("haze", "mars"),
    "Terrain, fog and lamps": ("ridges", "shafts", "fog", "moonlight", "street"),
    "Clouds": ("cumulus", "overcast", "cloudy-sunset"),
    "Polarisation, refraction and particles": ("polarised", "flattened-sun", "fogbow", "mars-mie"),
    "Other real-time skies": ("dusk-high", "twilight-wavelengths", "sunset-precomputed", "noon-dome"),
}
BACKDROP = (24, 24, 28)
TITLE_HEIGHT = 34
GAP = 8

Panel = tuple[str, airlight.Picture]


def save_panels(name: str, panels: list[Panel]) -> None:
    """In two columns, pixel for pixel."""
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 22)
    width = panels[0][1].rgb.shape[1]
    rows = [panels[first : first + 2] for first in range(0, len(panels), 2)]
    heights = [TITLE_HEIGHT + max(picture.rgb.shape[0] for _, picture in row) for row in rows]
    whole = Image.new("RGB", (2 * width + 3 * GAP, sum(heights) + GAP), BACKDROP)
    for row, top in zip(rows, itertools.accumulate(heights, initial=0), strict=False):
        for column, (title, picture) in enumerate(row):
            left = GAP + column * (width + GAP)
            ImageDraw.Draw(whole).text((left, top + TITLE_HEIGHT / 2), title, "white", font, anchor="lm")
            whole.paste(Image.fromarray(np.array(picture.rgb)), (left, top + TITLE_HEIGHT))
    whole.save(PICTURES / f"{name}.jpg", quality=88, subsampling=0, optimize=True)


def drawn(scene: airlight.Scene) -> airlight.Image:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # what the real-time path leaves out is what the error maps show
        return airlight.render(scene, "realtime")


def mean_error(scene: airlight.Scene, stored: airlight.Image) -> str:
    height, width, _ = stored.radiance.shape
    error = airlight.compare(stored, drawn(scene.replace({"camera.resolution": [width, height]}))).mean_error
    return f"{error:.1%}" if error < 0.1 else f"{error:.0%}"


def entry(name: str) -> str:
    """Draws a scene's picture, and returns its part of the page."""
    scene = airlight.Scene.load(scene_file(name))
    owner = scene["validate.reference"] or name
    truth, stored = reference_of(owner), airlight.Image.read(ROOT / "reference" / f"{owner}.exr")
    stops = scene["camera.exposure_stops"]
    image = drawn(scene)
    shown = image.picture(stops + math.log2(truth.native.exposure() / image.native.exposure()))
    error = airlight.compare(truth, image).picture
    lines = itertools.takewhile(lambda line: line.startswith("#"), scene_file(name).read_text().splitlines())
    words = " ".join(line.lstrip("# ") for line in lines)
    if owner == name:
        high = scene.replace({"realtime.quality": "high"})
        panels = [("Reference", truth.picture(stops)), ("Standard sky", shown)]
        panels += [("Error of the high sky", airlight.compare(truth, drawn(high)).picture)]
        panels += [("Error of the standard sky", error)]
        figures = (
            f"The standard sky is {mean_error(scene, stored)} wrong, and the high sky {mean_error(high, stored)}. "
            f"Those figures include a noise of {noise_of(stored):.1%}."
        )
        if noise_of(truth) > CONVERGED:
            figures += f" The picture's own noise is {noise_of(truth):.1%}."
    else:
        panels = [("Real-time sky", shown), ("Its error", error)]
        figures = f"It is {mean_error(scene, stored)} wrong against the reference of [{owner}](#{owner})."
    save_panels(name, panels)
    link = f"pictures/gallery/{name}.jpg"
    return (
        f"### {name}\n\n{words}\n\n[![{name}, and the error of its real-time picture]({link})]({link})\n\n{figures}\n"
    )


def write() -> None:
    shipped = {file.stem for file in (ROOT / "scenes").glob("*.toml")}
    if unlisted := shipped.difference(*SECTIONS.values()):
        raise SystemExit(f"add {', '.join(sorted(unlisted))} to SECTIONS in {__file__}")
    PICTURES.mkdir(parents=True, exist_ok=True)
    page = ROOT / "docs" / "gallery.md"
    parts = [page.read_text().partition(MARK)[0] + MARK]
    for heading, names in SECTIONS.items():
        parts += [f"## {heading}\n", *map(entry, names)]
    page.write_text("\n".join(parts))
