"""Plants mistakes in captures of random views, and counts those that `diagnose` names. It fails under 90%."""

import argparse
import itertools
import random
import statistics
import sys
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import airlight
from mistakes.captures import SKIES, SUN_ELEVATIONS_DEG, Capture, random_capture
from mistakes.catalogue import GROUPS, MISTAKES, NEED_THE_SHADER, NEED_THE_SUN_UP, Expected

SOURCES = ("exact", "reference", "tables", "high")


@dataclass
class Trial:
    capture: Capture
    planted: dict[str, Expected]


def trials(dice: random.Random, faulty: int, correct: int) -> Iterator[Trial]:
    """Every third faulty capture has two mistakes."""
    firsts = itertools.cycle(dice.sample(list(MISTAKES), len(MISTAKES)))
    for i in range(faulty + correct):
        names = [next(firsts)] if i < faulty else []
        if names and i % 3 == 0:
            names.append(dice.choice([name for group in GROUPS if names[0] not in group for name in group]))
        source = SOURCES[i % 4]
        if (NEED_THE_SHADER & set(names) and source in ("reference", "high")) or (
            "single scattering" in names and source == "high"
        ):
            source = dice.choice(("exact", "tables"))
        elevations = [deg for deg in SUN_ELEVATIONS_DEG if deg > 3 or not NEED_THE_SUN_UP & set(names)]
        capture = random_capture(dice, list(SKIES)[i // 4 % 4], source, dice.choice(elevations))
        yield Trial(capture, {name: plant(capture, dice) for name, plant in MISTAKES.items() if name in names})


def is_invented(finding: airlight.Finding, trial: Trial) -> bool:
    true_limit = trial.capture.source == "tables" and finding.cause == "isotropic_multiple_scattering"
    return (
        not true_limit
        and finding.cause != "unexplained"
        and not any(expected.is_named_by(finding) for expected in trial.planted.values())
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="picks the views and the mistakes")
    parser.add_argument("--faulty", type=int, default=42)
    parser.add_argument("--correct", type=int, default=20)
    parser.add_argument("--only", type=int, nargs="+", help="runs only the captures with these numbers")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    met: list[bool] = []
    seconds: list[float] = []
    inventing = {"faulty": 0, "correct": 0}
    from_shader = as_leads = 0
    for number, trial in enumerate(trials(random.Random(options.seed), options.faulty, options.correct)):
        if options.only and number not in options.only:
            continue
        capture = trial.capture
        pixels = capture.pixels(number)
        start = time.process_time()
        found = airlight.diagnose(capture.scene, pixels)
        seconds.append(time.process_time() - start)
        results = {name: any(map(expected.is_met_by, found.findings)) for name, expected in trial.planted.items()}
        invented = any(is_invented(one, trial) for one in found.findings)
        met += results.values()
        as_leads += sum(any(map(expected.is_met_by, found.leads)) for expected in trial.planted.values())
        inventing["faulty" if results else "correct"] += invented
        from_shader += capture.from_shader
        words = ", ".join(f"{name} {'named' if good else 'MISSED'}" for name, good in results.items()) or "correct"
        view = f"{capture.sky}, sun {capture.scene['sun.elevation_deg']:g}°, {capture.source}"
        print(f"{number:2} {seconds[-1]:4.1f} s  {view:28} {words}{', INVENTED' * invented}", flush=True)
        if invented or not all(results.values()):
            print(f"Planted: {[one.value for one in trial.planted.values()]}. {found}", flush=True)
    print(
        f"\n{sum(met)} of {len(met)} mistakes are named, with the right value. {from_shader} captures are the shader's."
    )
    print(f"{as_leads} more are leads.")
    print(f"A false cause is named for {inventing['faulty']} faulty captures and {inventing['correct']} correct ones.")
    print(f"The median CPU time is {statistics.median(seconds):.1f} s, and the longest {max(seconds):.1f} s.")
    sys.exit(sum(met) < 0.9 * len(met) or inventing["correct"] > 0)


if __name__ == "__main__":
    main()
