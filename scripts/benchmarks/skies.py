"""CPU time to a 1% standard error for one probe, 200 m up and looking 30° up across the sun, as the sun goes down."""

import tempfile
from pathlib import Path

from .program import COPIES, Airlight, Convergence, converge, cost_of, has_peer

SCENE = """
spectrum.mode = "rgb"
sun = { angular_diameter_deg = 0, irradiance = 1 }
"""
PROBE = "[[probe]]\nposition_m = [0, 0, 200]\nelevation_deg = 30\n"
SECONDS_FOR_RIVALS = {60: 4, 2: 4, -4: 10, -8: 60, -12: 20}


def against(fast: Convergence, name: str, rival: Convergence) -> str:
    if not rival.has_settled():
        return f"  {name} does not settle"
    seconds = rival.seconds_to_one_percent
    return (
        f"  {name} takes {1000 * seconds:,.0f} ms, {seconds / fast.seconds_to_one_percent:,.0f} times as long, "
        f"and is at most {fast.errors_from(rival):.1f} standard errors away"
    )


def run(airlight: Airlight) -> None:
    with_peer = has_peer("eradiate-mitsuba")
    if with_peer:
        from . import peer

        settings = {elevation: peer.best_settings(elevation) for elevation in (60, 2)}
        print(f"the peer's best settings: {settings}")

    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "sky.toml"
        scene.write_text(SCENE + PROBE * COPIES)
        for elevation, seconds in SECONDS_FOR_RIVALS.items():
            sun = ("--set", f"sun.elevation_deg={elevation}")
            fast = converge(airlight, scene, 4, *sun)
            spectral = converge(airlight, scene, 4, *sun, "--set", "spectrum.mode=spectral")
            print(
                f"sun at {elevation}°: 1% in {1000 * fast.seconds_to_one_percent:.3g} ms, "
                f"or {1000 * spectral.seconds_to_one_percent:.3g} ms in spectral mode"
            )
            print(against(fast, "plain", converge(airlight, scene, seconds, *sun, "--estimator", "plain")))
            if with_peer:
                print(against(fast, "the peer", peer.converge(elevation, settings[max(elevation, 2)], seconds)))

        idle = cost_of(airlight, "probe", scene, "--spp", 1, "--estimator", "plain")
        ready = cost_of(airlight, "probe", scene, "--spp", 1)
        print(f"set-up: {ready.seconds - idle.seconds:.2f} s, start: {idle.seconds:.2f} s, {ready.gigabytes:.2f} GB")
