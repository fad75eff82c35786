"""Two intercomparisons of clouds: I3RC's step cloud (Cahalan et al. 2005), and IPRT's case A5 (Emde et al. 2015)."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import airlight

from .common import POINT_SUN, Z_LIMIT, Agreement, Finding, Keys

Array = NDArray[np.float64]

FLAT_AND_EMPTY: dict[str, Keys] = {"planet": {"radius_km": 1e7, "albedo": 0}, "atmosphere": {"preset": "none"}}

#: 16 voxels across each of the 32 columns, so that interpolation blurs each step over a single metre.
STEP_GRID = Path(__file__).resolve().parents[2] / "tests" / "clouds" / "grids" / "step.vdb"
COLUMNS, WIDTH_M, BOTTOM_M, TOP_M = 32, 500, 1000, 1250
#: The sun's zenith angle, and the albedo.
EXPERIMENTS = {"exp1": (0, 1.0), "exp2": (60, 1.0), "exp4": (60, 0.99)}
#: The elevation and the azimuth in which the camera looks. The sun is in the west.
VIEWS = {"Iu": (-90, 90), "Id": (90, 90), "I601": (-30, 270), "I602": (-30, 90)}
STEP_CASES = ("exp1_Iu", "exp1_I602", "exp2_Iu", "exp2_Id", "exp2_I602", "exp4_Iu", "exp4_Id", "exp4_I601")
QUICK_STEP_CASES = ("exp2_Iu", "exp4_Id")


def step_scene(case: str) -> airlight.Scene:
    """Each pixel sees one column, at the side of the layer where its light leaves."""
    (zenith, albedo), (elevation, azimuth) = EXPERIMENTS[case[:4]], VIEWS[case[5:]]
    rise, run = math.sin(math.radians(elevation)), math.cos(math.radians(elevation)) * math.sin(math.radians(azimuth))
    centre = np.array([0, 0, BOTTOM_M if rise > 0 else TOP_M])
    return airlight.Scene(
        **FLAT_AND_EMPTY,
        spectrum={"wavelengths_nm": [550]},
        # This irradiance makes the radiance I3RC's reflectivity, π L / (F μ₀).
        sun={
            **POINT_SUN,
            "elevation_deg": 90 - zenith,
            "azimuth_deg": 270,
            "irradiance": math.pi / math.cos(math.radians(zenith)),
        },
        clouds={
            "shape": "grid",
            "file": STEP_GRID,
            "repeat": "tiled",
            "bottom_km": BOTTOM_M / 1000,
            "thickness_km": (TOP_M - BOTTOM_M) / 1000,
            "extinction_per_km": 1000 / (TOP_M - BOTTOM_M),  # its values are the columns' optical depths
            "albedo": albedo,
            "phase": {"type": "henyey_greenstein", "g": 0.85},
        },
        camera={
            "projection": "orthographic",
            "position_m": centre - WIDTH_M * np.array([run, 0, rise]),
            "elevation_deg": elevation,
            "azimuth_deg": azimuth,
            "width_m": WIDTH_M * abs(rise) / COLUMNS,
            "resolution": [1, COLUMNS],
        },
    )


def west_to_east(plane: NDArray[np.float32], case: str) -> Array:
    elevation, azimuth = VIEWS[case[5:]]
    top_is_east = (elevation < 0) == (azimuth == 90)
    return plane.ravel()[:: -1 if top_is_east else 1].astype(np.float64)


def scatter_of(consensus: list[Array]) -> float:
    """The files give no errors. Away from the steps the truth is smooth, so its fourth differences are its noise."""
    interiors = np.log(consensus).reshape(-1, COLUMNS // 2)[:, 2:-2]
    return float(np.sqrt(np.mean(np.diff(interiors, 4) ** 2) / math.comb(8, 4)))


def step_cloud(data: Path, quick: bool) -> Iterator[Finding]:
    folder = data / "clouds" / "i3rc" / "case1" / "consensus_results"
    consensus = {case: np.loadtxt(folder / f"I3RC_cons_res_case1_{case}.txt") for case in STEP_CASES}
    scatter = scatter_of(list(consensus.values()))
    # It is also the allowance, since the errors of the programs in a consensus do not cancel over the columns.
    together = Agreement("I3RC's step cloud", scatter)
    for seed, case in enumerate(QUICK_STEP_CASES if quick else STEP_CASES):
        image = airlight.render(step_scene(case), spp=400 if quick else 10000, seed=seed)
        alone = Agreement(f"  {case}", scatter)
        for agreement in (together, alone):
            agreement.add_values(
                west_to_east(image.radiance, case),
                np.hypot(west_to_east(image.error, case), scatter * consensus[case]),
                consensus[case],
            )
        yield alone.report()
    yield together.report()


def droplet_scene(rows: Array) -> airlight.Scene:
    """Each row starts with the altitude, the sun's two angles and the view's two.

    Their azimuths are taken to run anticlockwise, which sets the sign of U. The water's index is that at 800 nm.
    """
    droplets = {"type": "mie", "effective_radius_um": 10, "effective_variance": 0.1, "refractive_index": 1.325}
    layer = {"shape": "uniform", "bottom_km": 0, "thickness_km": 1, "extinction_per_km": 5, "albedo": 1}
    return airlight.Scene(
        **FLAT_AND_EMPTY,
        spectrum={"wavelengths_nm": [800]},
        render={"polarisation": True},
        sun={**POINT_SUN, "elevation_deg": 40, "irradiance": 1},
        clouds={**layer, "phase": droplets},
        probe=[
            {"position_m": [0, 0, 1000 * km], "elevation_deg": 90 - va if km else va - 90, "azimuth_deg": -phi}
            for km, _, _, va, phi in rows[:, :5]
        ],
    )


def polarised_part(name: str, found: tuple[Array, Array], published: Array, error: Array, total: Array) -> Finding:
    """Most values are small beside their noise, so the factor that best turns theirs into ours is held to 1 as well."""
    ours, noise, theirs = found[0].ravel() / total, np.hypot(found[1].ravel(), error) / total, published / total
    outside = int(np.sum(~(np.abs(ours - theirs) <= 0.003 + Z_LIMIT * noise)))
    factor = np.sum(ours * theirs) / np.sum(theirs**2)
    factor_noise = np.sqrt(np.sum((noise * theirs) ** 2)) / np.sum(theirs**2)
    return Finding(
        outside == 0 and bool(abs(factor - 1) <= 0.003 + Z_LIMIT * factor_noise),
        f"  {name} is {factor:.3f} ± {factor_noise:.3f} times theirs. Over I, its median noise is "
        f"{np.median(noise):.4f}, and {outside} are beyond 0.003 plus noise",
    )


def droplets(data: Path, quick: bool) -> Iterator[Finding]:
    """Against MYSTIC, in the principal plane and the almucantar. They pass the aureole, the bow and the glory."""
    planes = [np.loadtxt(data / "clouds" / "iprt_phase_a" / f"iprt_case_a5_{name}_mystic.dat") for name in ("pp", "al")]
    rows = np.vstack(planes)
    # The ray into the sun is left out, since airlight's holds the direct beam.
    rows = rows[(rows[:, 0] > 0) | (rows[:, 3] != 130) | (rows[:, 4] > 0)][:: 45 if quick else 5]
    found = airlight.probe(droplet_scene(rows), spp=1200 if quick else 8000)
    intensity = Agreement("IPRT's A5, I", 0.003)
    intensity.add_values(found.radiance, np.hypot(found.error.ravel(), rows[:, 9]), rows[:, 5])
    yield intensity.report()
    yield polarised_part("Q", found.layers["stokes_q"], rows[:, 6], rows[:, 10], rows[:, 5])
    yield polarised_part("U", found.layers["stokes_u"], rows[:, 7], rows[:, 11], rows[:, 5])
