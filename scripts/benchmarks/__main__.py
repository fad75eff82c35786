"""Measures the tracer's speed. Times drift between runs, so compare programs only within one."""

import argparse
from pathlib import Path

from . import (
    cached_sky,
    change,
    clear_days,
    clouds,
    comparing,
    contents,
    default_mode,
    diagnoses,
    frames,
    glints,
    growth,
    images,
    lamps,
    large_mesh,
    loading,
    physics,
    qualities,
    races,
    report,
    reuse,
    scaling,
    shipped,
    skies,
    stopping,
    tails,
    terrain,
    wheel,
)
from .history import program_at
from .program import ROOT, Airlight

PARTS = {
    "skies": skies.run,
    "contents": contents.costs,
    "coverage": contents.coverage,
    "tails": tails.run,
    "pools": tails.pools,
    "glints": glints.run,
    "growth": growth.run,
    "physics": physics.costs,
    "effects": physics.effects,
    "scenes": races.shipped,
    "others": races.unseen,
    "techniques": races.techniques,
    "lanes": races.lanes,
    "setup": shipped.set_up,
    "reuse": reuse.run,
    "limits": shipped.error_limits,
    "clear": clear_days.run,
    "images": images.sizes,
    "estimators": images.estimators,
    "compare": comparing.run,
    "diagnose": diagnoses.run,
    "frames": frames.run,
    "default": default_mode.run,
    "qualities": qualities.frame_times,
    "unseen": qualities.unseen_errors,
    "scaling": scaling.run,
    "lamps": lamps.run,
    "terrain": terrain.run,
    "wheel": wheel.run,
    "mesh": large_mesh.run,
    "clouds": clouds.run,
    "loading": loading.run,
    "cache": cached_sky.run,
    "stopping": stopping.run,
    "report": report.run,
}


def main() -> None:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--airlight", type=Path, default=ROOT / "build" / "airlight")
    parser.add_argument(
        "--against", metavar="COMMIT", help="race that commit's tracer: alone, or in the parts scenes, others and clear"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part named {', '.join(unknown)}")
    rival = program_at(options.against) if options.against else None
    if rival and not options.parts:
        change.run(Airlight(options.airlight), rival)
        return
    for name in options.parts or PARTS:
        PARTS[name](Airlight(options.airlight, rival=rival))


if __name__ == "__main__":
    main()
