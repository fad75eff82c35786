"""CPU time to a 1% standard error for one probe, 200 m up and looking 30° up across the sun, as the sun goes down."""

import tempfile
from pathlib import Path

from .program import COPIES, Airlight, seconds_to_one_percent

SCENE = 'spectrum.mode = "rgb"\nsun.angular_diameter_deg = 0\n'
PROBE = "[[probe]]\nposition_m = [0, 0, 200]\nelevation_deg = 30\n"
# With the sun lower than this, `plain` sees too few lit paths for their spread to mean anything.
LOWEST_FOR_PLAIN = -4


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "sky.toml"
        scene.write_text(SCENE + PROBE * COPIES)
        for elevation in (60, 2, -4, -8, -12):
            sun = ("--set", f"sun.elevation_deg={elevation}")
            fast = seconds_to_one_percent(airlight, scene, *sun)
            spectral = seconds_to_one_percent(airlight, scene, *sun, "--set", "spectrum.mode=spectral")
            line = f"sun at {elevation}°: 1% in {1000 * fast:.3g} ms, or {1000 * spectral:.3g} ms in spectral mode"
            if elevation >= LOWEST_FOR_PLAIN:
                plain = seconds_to_one_percent(airlight, scene, *sun, "--estimator", "plain")
                line += f". plain takes {1000 * plain:.3g} ms, a ratio of {plain / fast:.3g}"
            print(line)
