"""Scenes in which a pixel shows what a file holds."""

import warnings
from contextlib import contextmanager

import numpy as np

import airlight

DARK = {
    "spectrum": {"mode": "rgb"},
    "atmosphere": {"preset": "none"},
    "planet": {"albedo": 0},
    "sun": {"irradiance": 0},
}


def from_above(mesh, width_m=4, height_m=100, pixels=16, sky=1):
    """Under a white sky, a flat matt surface's radiance is its albedo."""
    camera = {"projection": "orthographic", "position_m": [0, 0, height_m], "elevation_deg": -90, "azimuth_deg": 0}
    camera |= {"width_m": width_m, "resolution": [pixels, pixels]}
    return airlight.Scene(**DARK, environment={"radiance": sky}, camera=camera, mesh=[mesh])


@contextmanager
def heard():
    """Gives a function that returns the warnings so far as one text, but for those about noise."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield lambda: "\n".join(
            text for one in caught if "error bars" not in (text := str(one.message)) and "no light yet" not in text
        )


def seen(scene, method="reference", spp=16):
    """The radiance, the height of what each pixel sees, and the warnings."""
    with heard() as said:
        image = airlight.render(scene, spp=spp) if method == "reference" else airlight.render(scene, method)
    return np.array(image.radiance), scene["camera.position_m"][2] - np.array(image.depth, float), said()
