"""What a scene must hold, or must lack, for a change to have a meaning in it."""

import numpy as np
import random_scenes as make
from random_scenes import between

TINT = np.array([1, 0.8, 0.6])  # of all light that is traded, since only like colours add up as their spectra do


def add(scene, key, table):
    scene.setdefault(key, []).append(table)


def first(scene, key, **wanted):
    return next((table for table in scene.get(key, []) if wanted.items() <= table.items()), None)


def round_fog(scene, rng):
    """Flat fog is tied to the origin's plane."""
    if "fog" in scene:
        scene["fog"]["shape"] = "round"


def uniform_clouds(scene, rng):
    """Noise is tied to the x and y axes, and no key turns it."""
    for layer in scene.get("clouds", []):
        layer["shape"] = "uniform"


def no_image(scene, rng):
    """A panorama turns only about the vertical, and a scene has only one."""
    scene.get("environment", {}).pop("image", None)


def no_terrain(scene, rng):
    """No key mirrors a mesh."""
    scene["mesh"] = [mesh for mesh in scene.get("mesh", []) if mesh["type"] != "terrain"]


def no_fog(scene, rng):
    """A scene has only one."""
    scene.pop("fog", None)


def some_fog(scene, rng):
    scene.setdefault("fog", make.fog(rng))


def listed_air(scene, rng):
    if "constituent" not in scene["atmosphere"]:
        scene["atmosphere"] = {"constituent": make.constituents(rng)}


def a_cloud(scene, rng):
    scene["clouds"] = scene.get("clouds") or [make.cloud_layer(rng)]


def a_lamp(scene, rng):
    """Not a sphere, since two in one place would hide each other."""
    if not (first(scene, "light", type="point") or first(scene, "light", type="spot")):
        add(scene, "light", make.lamp(scene, rng, ("point", "spot")))
        add(scene, "probe", make.probe_toward(scene, rng, scene["light"][-1]["position_m"] * [1, 1, 0]))


def a_pane(scene, rng):
    if not first(scene, "mesh", name="pane"):
        add(scene, "mesh", make.pane(scene, rng))
    scene["probe"][1] = make.probe_toward(scene, rng, first(scene, "mesh", name="pane")["position_m"])


def a_box(scene, rng):
    """A far mesh is most likely to change how the near ones are drawn."""
    if not first(scene, "mesh", type="box"):
        add(scene, "mesh", make.box(scene, rng))
    scene["probe"][2] = make.probe_toward(scene, rng, first(scene, "mesh", type="box")["position_m"])


def listed_wavelength(scene, rng):
    scene["spectrum"] = {"wavelengths_nm": [rng.randrange(420, 680, 10)]}


def tinted_environment(scene, rng):
    scene["environment"] = {"radiance": TINT * round(make.daylight(scene) / 10, 2)}


def broad_sun(scene, rng):
    """Several texels wide."""
    scene["sun"] |= {"irradiance": TINT * 1e5, "angular_diameter_deg": between(rng, 3, 5), "limb_darkening": 0}


def in_rgb(scene, rng):
    scene["spectrum"] = {"mode": "rgb"}
