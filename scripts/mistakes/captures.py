"""Random views of four skies, and three renderers to capture them with."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import airlight

SHADERS = Path(__file__).resolve().parents[2] / "examples" / "shaders"
AIR, AEROSOL, OZONE = (f"atmosphere.constituent.{name}." for name in ("air", "aerosol", "ozone"))
SKIES: dict[str, dict[str, object]] = {
    "earth": {},
    "unity": {"atmosphere.preset": "unity"},
    "haze": {AEROSOL + "scattering_per_km": 0.1, AEROSOL + "absorption_per_km": 0.015, AEROSOL + "phase.g": 0.7},
    "dust": {
        "planet.radius_km": 3390,
        "planet.albedo": [0.35, 0.2, 0.1],
        AIR + "scattering_per_km": [0.002, 0.004, 0.01],
        AEROSOL + "scattering_per_km": [0.03, 0.026, 0.02],
        AEROSOL + "absorption_per_km": [0.001, 0.004, 0.009],
        AEROSOL + "phase.g": 0.65,
        AEROSOL + "density.scale_height_km": 6,
    },
}
SUN_ELEVATIONS_DEG = (55, 30, 15, 8, 4, 1, -3)

Pixels = NDArray[np.float32]


@dataclass
class Capture:
    """A scene, and how a renderer departs from it.

    The source is the reference, airlight's `high` sky, or the example shader, which shares no code with either. As
    `exact` that shader scatters once, and so does the scene. As `tables` it has Hillaire's multiple scattering.
    """

    sky: str
    source: str
    scene: airlight.Scene
    keys: dict[str, object] = field(default_factory=dict)
    defines: list[str] = field(default_factory=list)
    edits: list[Callable[[Pixels], Pixels]] = field(default_factory=list)

    @property
    def from_shader(self) -> bool:
        return self.source in ("exact", "tables")

    def pixels(self, seed: int) -> Pixels:
        """With no error bars and no header, as an engine would give them."""
        drawn = self.scene.replace(self.keys)
        if self.from_shader:
            defines = self.defines + ["NO_MULTIPLE_SCATTERING"] * (drawn["render.max_order"] == 1)
            defines += ["CORNETTE_SHANKS"] * (drawn[AEROSOL + "phase.type"] == "cornette_shanks")
            shader = airlight.Scene.load(SHADERS / "tables.toml")["realtime.shader"] | {"defines": " ".join(defines)}
            image = airlight.render(drawn.replace({"realtime.sky": "shader", "realtime.shader": shader}), "realtime")
        elif self.source == "high":
            image = airlight.render(drawn.replace({"realtime.quality": "high"}), "realtime")
        else:
            image = airlight.render(drawn, spp=48, seed=seed + 1)
        pixels = image.radiance.copy()
        for edit in self.edits:
            pixels = edit(pixels)
        return pixels


def random_capture(dice: random.Random, sky: str, source: str, sun_deg: float) -> Capture:
    """The sun and the horizon are both in view."""
    azimuth = dice.uniform(0, 360)
    keys = {
        "spectrum.mode": "spectral" if source == "reference" and dice.random() < 0.5 else "rgb",
        "sun.elevation_deg": sun_deg,
        "sun.azimuth_deg": round(azimuth + dice.choice((-1, 1)) * dice.uniform(12, 30), 1),
        "camera.azimuth_deg": round(azimuth, 1),
        "camera.elevation_deg": round(max(sun_deg, 0) * 0.35 + dice.uniform(4, 9), 1),
        "camera.fov_deg": round(dice.uniform(70, 85) + max(sun_deg - 15, 0), 1),
        "camera.position_m": [0, 0, dice.choice((2, 50, 400, 2000))],
        "camera.resolution": dice.choice(([64, 36], [96, 54], [80, 60])),
        "render.max_order": 1 if source == "exact" else "unlimited",
    }
    return Capture(sky, source, airlight.Scene().replace(SKIES[sky] | keys))
