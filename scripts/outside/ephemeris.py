"""The sun by date and place, against pvlib's solar position algorithm (`pip install pvlib`)."""

import datetime
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import airlight

from .common import Finding


def sun_position(_data: Path, _quick: bool) -> Iterator[Finding]:
    import pvlib

    draw = random.Random(0)
    worst = 0.0
    for _ in range(300):
        hours = draw.choice([-9, -3.5, 0, 5.75, 12])
        zone = datetime.timezone(datetime.timedelta(hours=hours))
        moment = datetime.datetime(1900, 1, 1, tzinfo=zone) + datetime.timedelta(
            seconds=draw.randrange(200 * 365 * 86400)
        )
        place = {"latitude_deg": draw.uniform(-90, 90), "longitude_deg": draw.uniform(-180, 180)}
        scene = airlight.Scene(sun={"date": moment.date(), "time": moment.time(), "time_zone": hours, **place})
        known = pvlib.solarposition.spa_python([moment], *place.values()).iloc[0]
        a, b, turn = np.radians(
            [scene["sun.elevation_deg"], known["elevation"], scene["sun.azimuth_deg"] - known["azimuth"]]
        )
        worst = max(
            worst,
            np.degrees(
                2 * np.arcsin(np.sqrt(np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(turn / 2) ** 2))
            ),
        )
    yield Finding(worst < 0.02, f"pvlib: 300 moments from 1900 to 2100, anywhere on Earth, at most {worst:.4f}° apart")
