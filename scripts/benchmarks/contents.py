"""One probe under a clear sky: what each thing that users add to such a scene costs, and whether error bars hold."""

import statistics
import tempfile
from pathlib import Path

from .program import COPIES, Airlight, Convergence

SKY = """
spectrum.mode = "rgb"
planet = { radius_km = 6360, albedo = 0.3 }
sun = { azimuth_deg = 0, angular_diameter_deg = 0, irradiance = 1 }
"""
PROBE = "[[probe]]\nposition_m = [0, 0, 200]\nelevation_deg = 30\nazimuth_deg = 90\n"
SUN_ELEVATIONS = (60, -4, -8)
SECONDS = 3
COPIES_FOR_COVERAGE = 2000
SAMPLES_FOR_COVERAGE = 128

ADDITIONS = {
    "nothing": "",
    "a 1 m box": '[[mesh]]\ntype = "box"\nposition_m = [0, -400, 0]\nsize_m = [1, 1, 1]\n',
    "faint stars": "[environment]\nradiance = 1e-12\n",
    "a faint lamp": '[[light]]\ntype = "point"\nposition_m = [0, -400, 10]\nintensity = 1e-9\n',
    "terrain": '[[mesh]]\ntype = "terrain"\nsize_m = [20000, 20000, 180]\nmaterial = { albedo = 0.2 }\n',
    "thin fog": "[fog]\nextinction_per_km = 0.3\nscale_height_m = 100\nradius_km = 8\n",
    "a thin cloud": '[clouds]\nshape = "uniform"\nbottom_km = 9\nthickness_km = 1\nextinction_per_km = 0.05\n',
}


def scene_with(addition: str, copies: int) -> str:
    """Copies of a probe draw independent random numbers, so their spread is the true error."""
    return SKY + ADDITIONS[addition] + PROBE * copies


def milliseconds_to_one_percent(airlight: Airlight, scene: Path, elevation: int) -> float:
    result = airlight("probe", scene, "--threads", 1, "--time", SECONDS, "--set", f"sun.elevation_deg={elevation}")
    channels = list(zip(*(probe["radiance"] for probe in result["probes"]), strict=True))
    return 1000 * Convergence.of(channels, result["seconds"] / COPIES).seconds_to_one_percent


def costs(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "probes.toml"
        for elevation in SUN_ELEVATIONS:
            times = {}
            for addition in ADDITIONS:
                scene.write_text(scene_with(addition, COPIES))
                now = times[addition] = milliseconds_to_one_percent(airlight, scene, elevation)
                print(
                    f"sun at {elevation}°, {addition}: 1% in {now:.3g} ms, {now / times['nothing']:.2f} times the "
                    "empty sky's",
                    flush=True,
                )


def coverage(airlight: Airlight) -> None:
    """The share of values within two of their own standard errors of the mean of all copies."""
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "probes.toml"
        for addition in ADDITIONS:
            scene.write_text(scene_with(addition, COPIES_FOR_COVERAGE))
            shares = []
            for elevation in SUN_ELEVATIONS:
                sun = ("--set", f"sun.elevation_deg={elevation}")
                probes = airlight("probe", scene, "--spp", SAMPLES_FOR_COVERAGE, *sun)["probes"]
                means = [statistics.fmean(probe["radiance"][c] for probe in probes) for c in range(3)]
                covered = [abs(p["radiance"][c] - means[c]) <= 2 * p["std_error"][c] for p in probes for c in range(3)]
                shares.append(f"{statistics.fmean(covered):.1%} at {elevation}°")
            print(f"{addition}: {', '.join(shares)}", flush=True)
