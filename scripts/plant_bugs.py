"""Plants realistic bugs in the shaders one at a time. `validate` must catch each, and `--explain` find it.

scripts/python scripts/plant_bugs.py [NAME...]
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build" / "airlight"
# The rest of the suite could only catch more, and its shaders take long to compile on lavapipe.
SCENES = [ROOT / "scenes" / f"{name}.toml" for name in ("noon", "sunset", "dusk", "nightfall", "haze")]
LEAST_NAMED = 10


@dataclass
class Bug:
    name: str
    in_pass: str
    file: str
    right: str
    wrong: str


# A bug in a file that several passes include belongs to the one that draws most of the picture with it.
BUGS = [
    Bug("phase-without-4pi", "sky view", "medium.glsl", "(4.0 * PI * base * sqrt(base))", "(base * sqrt(base))"),
    Bug("g-reversed", "sky view", "medium.glsl", "(g - nu) * (g - nu)", "(g + nu) * (g + nu)"),
    Bug(
        "far-root",
        "composite",
        "composite.comp",
        "    // What stops the ray",
        "    if (sight.grounded) sight.span = distance_out_to(sight.line, 0.0);\n    // What stops the ray",
    ),
    Bug(
        "short-last-step",
        "transmittance",
        "transmittance.glsl",
        "end_of_step(steps, i + 1.0);\n"
        "        depth += extinction_at(altitude_of(atmosphere.radius.x, excess_along(line, 0.5 * (from + to))))",
        "ray_length * (i + 0.3) / count;\n"
        "        depth += extinction_at(altitude_of(atmosphere.radius.x, excess_along(line, to)))",
    ),
    Bug("sample-at-step-start", "transmittance", "transmittance.glsl", "0.5 * (from + to)", "from"),
    Bug(
        "floored-extinction",
        "sky view",
        "march.glsl",
        "(cut - from) * mean_transmittance(depth);",
        "(1.0 - exp(-depth)) / max(air.scattering + air.absorption, 1e-3);",
    ),
    Bug("hemisphere", "multiple scattering", "multiple_scattering.comp", "2.0 * point.x - 1.0", "point.x"),
    Bug(
        "no-geometric-series",
        "multiple scattering",
        "multiple_scattering.glsl",
        " * geometric_series(lost + mean.landed, lighting.max_order - 1)",
        "",
    ),
    Bug("illuminance-as-luminance", "composite", "sun.glsl", " / (PI * (size * size + blur * blur / 12.0))", ""),
    Bug(
        "no-solid-angle",
        "multiple scattering",
        "ground_light.comp",
        "sqrt(point.x)",
        "sin(0.5 * PI * point.x * point.x)",
    ),
    Bug(
        "half-float-underflow",
        "sky view",
        "sky_view.comp",
        "pack_root(air.radiance)",
        "pack_root(round(air.radiance * 16777216.0) / 16777216.0)",
    ),
    Bug(
        "slices-off-by-one",
        "aerial perspective",
        "aerial_perspective.comp",
        "float(i) / float(steps)",
        "float(i + steps) / float(steps)",
    ),
]


def validate(folder: Path, *arguments: object) -> list[dict[str, Any]]:
    command = [PROGRAM, "validate", *arguments, "--shaders", folder, "-o", folder.parent / "report", "--json"]
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if result.returncode not in (0, 1):
        raise SystemExit(result.stderr)
    scenes: list[dict[str, Any]] = json.loads(result.stdout)["scenes"]
    return scenes


def try_bug(bug: Bug) -> tuple[bool, bool]:
    """Whether it is caught, and whether its pass is named in the scene that fails worst."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "shaders"
        subprocess.run([PROGRAM, "shaders", folder], check=True)
        text = (folder / bug.file).read_text()
        if text.count(bug.right) != 1:
            raise SystemExit(f"{bug.name} no longer fits {bug.file}")
        (folder / bug.file).write_text(text.replace(bug.right, bug.wrong))
        failed = [scene for scene in validate(folder, *SCENES) if scene["verdict"] == "fail"]
        if not failed:
            print(f"{bug.name}: MISSED", flush=True)
            return False, False
        worst = max(failed, key=lambda scene: scene["severity"])["name"]
        suspect = validate(folder, ROOT / "scenes" / f"{worst}.toml", "--explain")[0]["explanation"]["suspect"]
    verdict = "rightly" if suspect == bug.in_pass else f"WRONGLY, for {bug.in_pass},"
    print(f"{bug.name}: fails {len(failed)} of {len(SCENES)}, and {worst} {verdict} names {suspect}", flush=True)
    return True, suspect == bug.in_pass


def main() -> None:
    with ThreadPoolExecutor(2) as pool:  # compiling shaders, which is most of the work, takes one core
        results = list(pool.map(try_bug, [bug for bug in BUGS if bug.name in sys.argv[1:] or len(sys.argv) == 1]))
    caught, named = (sum(column) for column in zip(*results, strict=True))
    print(f"{caught} of {len(results)} caught, and {named} traced to their pass")
    sys.exit(caught < len(results) or len(results) - named > len(BUGS) - LEAST_NAMED)


if __name__ == "__main__":
    main()
