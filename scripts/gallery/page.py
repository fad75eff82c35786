"""docs/gallery.md, and its pictures."""

import itertools
import math
import textwrap
import warnings

import airlight

from .pictures import error_panel, save_panels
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


def drawn(scene: airlight.Scene) -> airlight.Image:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # what the real-time path leaves out is what the error maps show
        return airlight.render(scene, "realtime")


def mean_error(scene: airlight.Scene, stored: airlight.Image) -> float:
    """As `validate` finds it."""
    height, width, _ = stored.radiance.shape
    image = drawn(scene.replace({"camera.resolution": [width, height]}))
    return airlight.compare(stored, image, ignore_edges=scene["validate.edges"] == "ignored").mean_error


def percent(share: float) -> str:
    return f"{share:.1%}" if share < 0.1 else f"{share:,.0%}"


def entry(name: str) -> str:
    """Draws a scene's picture, and returns its part of the page."""
    scene = airlight.Scene.load(scene_file(name))
    owner = scene["validate.reference"] or name
    truth, stored = reference_of(owner), airlight.Image.read(ROOT / "reference" / f"{owner}.exr")
    stops = scene["camera.exposure_stops"]
    image, error = drawn(scene), mean_error(scene, stored)
    shown = image.picture(stops + math.log2(truth.native.exposure() / image.native.exposure())).rgb
    if owner == name:
        high = scene.replace({"realtime.quality": "high"})
        panels = [
            ("Reference", truth.picture(stops).rgb),
            ("Standard sky", shown),
            error_panel("Error of the high sky", truth, drawn(high), error),
            error_panel("Error of the standard sky", truth, image, error),
        ]
        figures = (
            f"The standard sky is {percent(error)} wrong, and the high sky {percent(mean_error(high, stored))}. "
            f"Those figures include a noise of {percent(noise_of(stored))}."
        )
        if noise_of(truth) > CONVERGED:
            figures += (
                f" The picture has {float(truth.metadata['samples']):.0f} samples in each pixel, and its error bars "
                f"put its noise at {percent(noise_of(truth))}."
            )
    else:
        panels = [("Real-time sky", shown), error_panel("Its error", truth, image, error)]
        figures = f"It is {percent(error)} wrong against the reference of [{owner}](#{owner})."
    save_panels(PICTURES / f"{name}.webp", panels)
    lines = itertools.takewhile(lambda line: line.startswith("#"), scene_file(name).read_text().splitlines())
    words = " ".join(line.lstrip("# ") for line in lines)
    link = f"pictures/gallery/{name}.webp"
    picture = f"[![{name}, and the error of its real-time picture]({link})]({link})"
    return f"### {name}\n\n{textwrap.fill(words, 120)}\n\n{picture}\n\n{textwrap.fill(figures, 120)}\n"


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
