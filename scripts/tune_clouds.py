"""Fits the real-time clouds' four numbers to some clouds, and reports the error on others.

scripts/python scripts/tune_clouds.py out/clouds [--fit]

References are kept in the folder, and take a few minutes to make.
"""

import argparse
import itertools
from pathlib import Path

import numpy as np

import airlight

Keys = dict[str, object]


def sky(sun: float, turn: float, altitude_m: float, pitch: float, **clouds: object) -> airlight.Scene:
    """`turn` is the camera's azimuth from the sun's."""
    return airlight.Scene(
        spectrum={"mode": "rgb"},
        planet={"albedo": 0.15},
        sun={"elevation_deg": sun, "azimuth_deg": 20},
        clouds={"phase": {"g": 0.85}, "thickness_km": 1.5, **clouds},
        camera={
            "position_m": [0, 0, altitude_m],
            "elevation_deg": pitch,
            "azimuth_deg": 20 + turn,
            "fov_deg": 70,
            "resolution": [12, 7],
        },
        realtime={"pixel_samples": 4},
    )


FITTED = {
    "cumulus, sun behind": sky(40, 170, 2, 25, coverage=0.4, seed=11),
    "cumulus, against the sun": sky(55, 30, 2, 22, coverage=0.5, seed=12),
    "cumulus from above": sky(30, 90, 6000, -35, coverage=0.6, seed=13),
    "thin stratus": sky(50, 60, 2, 40, type="stratus", coverage=0.9, thickness_km=0.5, extinction_per_km=15, seed=14),
    "thick layer": sky(25, 100, 2, 35, shape="uniform", thickness_km=1),
}
HELD_OUT = {
    "sparse cumulus": sky(65, 100, 2, 25, coverage=0.2, thickness_km=1, seed=21),
    "tall cumulus, low sun": sky(15, 110, 2, 28, coverage=0.45, thickness_km=2.5, extinction_per_km=20, seed=22),
    "among the clouds": sky(45, 60, 2900, -10, coverage=0.35, extinction_per_km=45, seed=23),
    "deck from above": sky(60, 150, 5000, -30, type="stratus", coverage=1, thickness_km=0.8, seed=24),
    "wisps": sky(35, 50, 2, 35, bottom_km=7, thickness_km=1, extinction_per_km=3, phase={"g": 0.75}, seed=25),
    "altocumulus at dusk": sky(
        -1, 60, 2, 25, bottom_km=4, thickness_km=0.6, coverage=0.35, extinction_per_km=10, seed=26
    ),
    "cumulus at sunset": sky(2, 150, 2, 25, coverage=0.25, seed=27),
}


def candidates(scene: airlight.Scene) -> list[Keys]:
    """The last two change the most often, since they need no new light grid."""
    thickness = scene["clouds.thickness_km"]
    grid = itertools.product((0.2, 0.5, 1.2), (0.05, 0.2), (0.2, 0.5), (1, 1.4, 1.8))
    return [
        {"leak_km": leak * thickness, "open_below": below, "spread": spread, "forward_gain": gain}
        for leak, below, spread, gain in grid
    ]


def reference_of(name: str, scene: airlight.Scene, folder: Path) -> airlight.Image:
    return airlight.render(scene, spp=512, checkpoint=folder / f"{name}.checkpoint")


def errors_of(scene: airlight.Scene, truth: airlight.Image, settings: Keys) -> np.ndarray:
    drawn = airlight.render(scene.replace({"realtime.clouds": settings}), "realtime")
    return np.asarray(drawn.radiance / truth.radiance - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fit", action="store_true", help="search for the best numbers, and print the ten best")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    if options.fit:
        table = []
        for name, scene in FITTED.items():
            truth = reference_of(name, scene, options.folder)
            table.append([np.abs(errors_of(scene, truth, keys)).mean() for keys in candidates(scene)])
        for i in np.argsort(np.mean(table, axis=0))[:10]:
            print(candidates(sky(0, 0, 0, 0, thickness_km=1))[i], " ".join(f"{row[i]:.1%}" for row in table))
        return
    for group, scenes in (("fitted", FITTED), ("held out", HELD_OUT)):
        for name, scene in scenes.items():
            truth = reference_of(name, scene, options.folder)
            both = [
                errors_of(scene.replace({"realtime.quality": quality}), truth, {}) for quality in ("standard", "high")
            ]
            standard, high = (f"{np.abs(errors).mean():.1%} with a bias of {errors.mean():+.1%}" for errors in both)
            print(
                f"{group}: {name}: standard {standard}, high {high}, noise {(truth.error / truth.radiance).mean():.1%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
