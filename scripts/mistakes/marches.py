"""Skies whose constants are all the scene's, and whose marches are random."""

import random
from pathlib import Path

import airlight

from .captures import AEROSOL, SHADERS, SKIES, SUN_ELEVATIONS_DEG, random_capture

#: All that is true of such a sky.
TRUE_CAUSES = {
    "view_steps",
    "sun_steps",
    "single_scattering",
    "isotropic_multiple_scattering",
    "no_ground",
    "no_sun_disc",
    "unexplained",
}


def random_march(dice: random.Random, counts: tuple[int, ...]) -> dict[str, float]:
    """The members of march.glsl's struct. The search has no geometric spacing and no warped place."""
    place = dice.choice((0, 0.3, 0.5, 0.5, 1, 1))
    return {
        "count": dice.choice(counts),
        "reach": dice.choice((0, 0, 0, 150e3, 600e3)),
        "power": dice.choice((1, 1, 1, 2, 2, 3, -3)),
        "place": place,
        "lag": dice.choice((0, 0.5, 0.7)) if place == 1 else 0,
        "warped": dice.choice((0, 1)),
        "rule": dice.choice((-1, -1, 0, 0.5, 1)),
    }


def random_marched_sky(dice: random.Random) -> airlight.Scene:
    scene = random_capture(dice, dice.choice(list(SKIES)), "tables", dice.choice(SUN_ELEVATIONS_DEG)).scene
    defines = [name for name in ("NO_MULTIPLE_SCATTERING", "NO_GROUND") if dice.random() < 0.5]
    defines += ["CORNETTE_SHANKS"] * (scene[AEROSOL + "phase.type"] == "cornette_shanks")
    shader = airlight.Scene.load(SHADERS / "tables.toml")["realtime.shader"] | {
        "file": Path(__file__).with_name("march.glsl"),
        "include_path": [SHADERS],
        "defines": " ".join(defines),
        "uniforms": {
            "view": random_march(dice, (8, 12, 16, 24, 32, 64, 128)),
            "to_sun": random_march(dice, (0, 0, 4, 8, 16, 40)),
        },
    }
    return scene.replace({"realtime.sky": "shader", "realtime.shader": shader})
