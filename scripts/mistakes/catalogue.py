"""The mistakes. Each changes a capture, and says what `diagnose` should find."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import airlight

from .captures import AEROSOL, AIR, OZONE, Capture, Pixels


@dataclass
class Expected:
    cause: str
    key: str | None = None
    value: float | list[float] | None = None

    def is_named_by(self, finding: airlight.Finding) -> bool:
        return (finding.cause, finding.key) == (self.cause, self.key)

    def is_met_by(self, finding: airlight.Finding) -> bool:
        """A value must be within 10%, or an angle within 0.2°."""
        if not self.is_named_by(finding) or self.value is None:
            return self.is_named_by(finding)
        gap = np.abs(np.asarray(finding.found, float) - self.value)
        return bool(np.all(gap <= (0.2 if (self.key or "").endswith("_deg") else 0.1 * np.abs(self.value))))


Plant = Callable[[Capture, random.Random], Expected]


def keyed(key: str, change: Callable[[Pixels, random.Random], Pixels]) -> Plant:
    def plant(capture: Capture, dice: random.Random) -> Expected:
        capture.keys[key] = value = change(np.asarray(capture.scene[key]), dice).tolist()
        return Expected("key", key, value)

    return plant


def scaled(key: str, *factors: float) -> Plant:
    return keyed(key, lambda value, dice: value * dice.choice(factors))


def shifted(key: str, *offsets: float) -> Plant:
    return keyed(key, lambda value, dice: value + dice.choice(offsets))


def edited(cause: str, edit: Callable[[Pixels], Pixels], value: float | None = None) -> Plant:
    def plant(capture: Capture, _: random.Random) -> Expected:
        capture.edits.append(edit)
        return Expected(cause, value=value)

    return plant


def defined(cause: str, define: str, value: float | None = None) -> Plant:
    def plant(capture: Capture, _: random.Random) -> Expected:
        capture.defines.append(define)
        return Expected(cause, value=value)

    return plant


def no_ozone(capture: Capture, _: random.Random) -> Expected:
    capture.keys[OZONE + "absorption_per_km"] = 0
    return Expected("key", OZONE + "absorption_per_km", 0)


def single_scattering(capture: Capture, _: random.Random) -> Expected:
    capture.scene["render.max_order"] = "unlimited"
    capture.keys["render.max_order"] = 1
    return Expected("single_scattering")


def vertical_field_of_view(capture: Capture, _: random.Random) -> Expected:
    width, height = capture.scene["camera.resolution"]
    tangent = math.tan(math.radians(capture.scene["camera.fov_deg"]) / 2) * height / width
    capture.keys["camera.fov_deg"] = value = 2 * math.degrees(math.atan(tangent))
    return Expected("key", "camera.fov_deg", value)


def exposed(pixels: Pixels) -> Pixels:
    return np.asarray(0.7 * pixels / np.median(pixels[pixels > 0]), np.float32)


# No two of one group are planted together, since they could cancel. Those of the last act on the finished picture.
GROUPS: list[dict[str, Plant]] = [
    {
        "reversed g": scaled(AEROSOL + "phase.g", -1),
        "wrong g": shifted(AEROSOL + "phase.g", -0.25, 0.12),
        "aerosol's scattering": scaled(AEROSOL + "scattering_per_km", 0.4, 2, 3),
        "aerosol's scale height": scaled(AEROSOL + "density.scale_height_km", 0.5, 2),
    },
    {
        "air's scattering": scaled(AIR + "scattering_per_km", 0.6, 1.5),
        "air's scale height": scaled(AIR + "density.scale_height_km", 0.7, 1.4),
    },
    {"no ozone": no_ozone},
    {"sun's elevation": shifted("sun.elevation_deg", -2, 1, 3)},
    {"sun's azimuth": shifted("sun.azimuth_deg", -8, 4, 15)},
    {"field of view": vertical_field_of_view},
    {"single scattering": single_scattering},
    {"albedo": scaled("planet.albedo", 0.4, 2), "no ground": defined("no_ground", "NO_GROUND")},
    {"no sun's disc": defined("no_sun_disc", "NO_SUN_DISC")},
    {"upside down": edited("orientation", lambda p: p[::-1]), "mirrored": edited("orientation", lambda p: p[:, ::-1])},
    {"BGR": edited("channel_order", lambda p: p[..., ::-1])},
    {
        "no 1/4π": defined("phase_scale", "PHASE_SCALE=12.56637", 4 * math.pi),
        "scale": edited("scale", lambda p: p * np.float32(1.6), 1.6),
        "1 − exp(−x)": edited("tone_curve", lambda p: -np.expm1(-exposed(p))),
        "Reinhard and gamma": edited("tone_curve", lambda p: np.power(1 - 1 / (1 + np.abs(exposed(p))), 1 / 2.2)),
    },
]
MISTAKES = {name: plant for group in GROUPS for name, plant in group.items()}
NEED_THE_SHADER = {"no ground", "no sun's disc", "no 1/4π"}
# At twilight the ground and the low aerosol lie in shadow, so these would hardly change the picture.
NEED_THE_SUN_UP = {"no ground", "no sun's disc", "albedo", *GROUPS[0]}
