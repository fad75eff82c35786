"""The figures of docs/explanation/methods.md."""

import itertools

import numpy as np
from matplotlib.axes import Axes

import airlight

from .drawing import BLUE, GREY, ORANGE, Figure, arrow, ground, sketch

SECONDS_FOR_A_POINT = 2


def transfer(left: Axes, right: Axes) -> None:
    sketch(left, "The light along one ray")
    arrow(left, (9, 1.5), (1, 1.5), BLUE)
    left.plot([9, 9], [0.4, 2.6], color=GREY, linewidth=4)
    for x in (3.0, 5.0, 7.0):
        arrow(left, (x + 1.5, 5), (x, 1.5), ORANGE)
    arrow(left, (3, 4.5), (5, 1.5), GREY)
    for x, y, text in (
        (0.3, 0.8, "camera"),
        (6.4, 0.8, "surface, at d"),
        (6.5, 5.2, "sunlight"),
        (1.6, 4.7, "skylight"),
    ):
        left.text(x, y, text)
    km = np.linspace(0, 150, 200)
    for nm, per_km, colour in ((680, 0.0058, "tab:red"), (550, 0.0136, "tab:green"), (440, 0.0331, "tab:blue")):
        right.plot(km, np.exp(-per_km * km), color=colour, label=f"{nm} nm")
    right.set(title="Transmittance of clean air at sea level", xlabel="distance, km", ylabel="T")


def null_tracking(left: Axes, right: Axes) -> None:
    t = np.linspace(0, 10, 200)
    sigma = 0.2 + 0.7 * np.exp(-((t - 6.5) ** 2) / 3)
    left.fill_between(t, sigma, color=BLUE, alpha=0.4, label="real extinction")
    left.fill_between(t, sigma, 1, color=GREY, alpha=0.15, label="null extinction, up to the majorant")
    left.plot([1.1, 2.7, 3.4, 5.0], [0.6, 0.8, 0.5, 0.85], "o", color=GREY, label="null collisions")
    left.plot(6.3, 0.4, "o", color=ORANGE, label="a real collision")
    left.set(title="One flight", xlabel="distance along the ray", ylim=(0, 1.7), yticks=[])
    scales = [1, 2, 4, 8, 16]
    scene = airlight.Scene(spectrum={"mode": "rgb"}, sun={"elevation_deg": 30}, probe=[{"elevation_deg": 5}])
    runs = [airlight.probe(scene.replace({"render.majorant_scale": k}), estimator="plain", spp=100000) for k in scales]
    mean = np.mean([run.radiance[0, 1] for run in runs])
    values, errors = np.array([(run.radiance[0, 1], 2 * run.error[0, 1]) for run in runs]).T / mean
    right.errorbar(scales, values, errors, fmt="o", color=BLUE, label="± 2 standard errors")
    right.set(
        title="Any majorant gives the same answer",
        xscale="log",
        xlabel="majorant, over the tightest",
        ylabel="radiance, over the mean",
    )


def equi_angular(left: Axes, right: Axes) -> None:
    sketch(left, "Equal steps of angle, as the lamp sees them")
    arrow(left, (0.3, 2), (9.8, 2), BLUE)
    for x in 5 + 1.2 * np.tan(np.linspace(-1.25, 1.25, 11)):
        left.plot([5, x], [3.2, 2], ".-", color=ORANGE, linewidth=0.6)
    left.text(4.5, 3.5, "lamp")
    left.text(0.3, 1.3, "the camera's ray")
    t = np.linspace(0, 10, 300)
    curves = {
        "light scattered to the camera": np.exp(-t / 12) / (0.3 + (t - 5) ** 2),
        "equi-angular density": 1 / (0.3 + (t - 5) ** 2),
        "density of free flights": np.exp(-t / 12),
    }
    for (label, curve), style in zip(curves.items(), ("-", "--", ":"), strict=True):
        right.plot(t, curve / curve.mean(), style, label=label)
    right.set(title="Where the samples go", xlabel="distance along the ray", yticks=[], ylim=(0, 10))


def control_variate(left: Axes, right: Axes) -> None:
    t = np.linspace(0, 10, 300)
    prediction = np.exp(-t / 4)
    truth = prediction * (1 + 0.06 * np.sin(t)) * np.where(abs(t - 4) < 0.5, 0.5, 1)
    left.plot(t, truth, color=BLUE, label="true light f, with a shadow")
    left.plot(t, prediction, "--", color=ORANGE, label="the guide's prediction g")
    left.set(
        title="The prediction is integrated exactly", xlabel="distance along the ray", ylim=(-0.3, 1.1), yticks=[0]
    )
    right.fill_between(t, truth - prediction, color=BLUE, label="residual f − g")
    right.set(title="Only the residual is sampled", xlabel="distance along the ray", ylim=(-0.3, 1.1), yticks=[0])


def steered_walk(left: Axes, right: Axes) -> None:
    random = np.random.default_rng(0)
    for panel, title, pull in ((left, "By the phase function alone", 0), (right, "Steered toward the light", 0.55)):
        sketch(panel, title)
        panel.axhspan(0.5, 5, color=GREY, alpha=0.15)
        panel.text(0.2, 5.4, "sunlight, above the cloud")
        for start in (2.5, 5, 7.5):
            path = np.cumsum(0.22 * (random.normal(size=(70, 2)) + np.array([0, pull])), axis=0) + np.array([start, 1])
            inside = itertools.takewhile(lambda point: 0.3 < point[1] < 5.3, path)
            panel.plot(*np.array([[start, 1], *inside]).T, ".-", markersize=2, linewidth=0.8)


def double_word(left: Axes, right: Axes) -> None:
    radius = 6360e3
    heights = np.linspace(0, 3, 400)
    left.plot(heights, (radius + heights).astype(np.float32) - np.float32(radius), color=ORANGE, label="one float")
    left.plot(heights, heights, color=BLUE, label="two floats")
    left.set(title="A height on a planet of 6,360 km", xlabel="true height, m", ylabel="stored height, m")
    heights = np.geomspace(0.01, 1e5, 400)
    high = (radius + heights).astype(np.float32).astype(float)
    low = (radius + heights - high).astype(np.float32).astype(float)
    for stored, colour, label in ((high, ORANGE, "one float"), (high + low, BLUE, "two floats")):
        right.loglog(heights, np.abs(stored - radius - heights) / heights, ".", markersize=2, color=colour, label=label)
    right.set(title="Its relative error", xlabel="true height, m", ylim=(1e-16, 10))


def reliability(left: Axes, right: Axes) -> None:
    """One sample in 200 is 100 times as bright as the rest."""
    random = np.random.default_rng(0)

    def runs(count: int) -> tuple[np.ndarray, np.ndarray]:
        samples = (
            random.exponential(size=(2000, count)) * np.where(random.random((2000, count)) < 0.005, 100, 1) / 1.495
        )
        return samples.mean(1), samples.std(1, ddof=1) / np.sqrt(count)

    means, errors = runs(64)
    left.errorbar(range(30), means[:30], 2 * errors[:30], fmt=".", color=BLUE, label="64 samples, ± 2 standard errors")
    left.axhline(1, color=ORANGE, label="the truth")
    left.set(title="Runs that miss the rare paths look calm", xlabel="run", ylim=(0, 3))
    counts = [16, 64, 256, 1024, 4096]
    covered = [100 * np.mean(np.abs(mean - 1) < 2 * error) for mean, error in map(runs, counts)]
    right.semilogx(counts, covered, "o-", color=BLUE)
    right.axhline(95, color=GREY, linestyle=":", label="what an error bar promises")
    right.set(title="How often the error bar holds the truth", xlabel="samples", ylabel="%")


def plot_costs(panel: Axes, scene: airlight.Scene, key: str, values: list[float]) -> None:
    estimator: airlight.Estimator
    for estimator, colour in (("plain", ORANGE), ("fast", BLUE)):
        runs = [
            airlight.probe(scene.replace({key: value}), estimator=estimator, time=SECONDS_FOR_A_POINT, threads=1)
            for value in values
        ]
        seconds = [run.seconds * (run.error / run.radiance / 0.01).max() ** 2 for run in runs]
        panel.semilogy(values, seconds, "o-", color=colour, label=estimator)
    panel.set_ylabel("CPU seconds to 1%")


def guide(left: Axes, right: Axes) -> None:
    sketch(left, "Three things decide the light at a point")
    ground(left)
    left.plot([5, 5], [1, 3], color=GREY, marker="o", markevery=[1])
    left.plot([2.5, 8.5], [3, 3], ":", color=GREY)
    arrow(left, (5, 3), (9, 4.2), ORANGE)
    arrow(left, (5, 3), (2.8, 5), BLUE)
    for x, y, text in ((5.2, 1.8, "the altitude"), (6.2, 4.5, "the sun's elevation"), (1, 5.2, "the direction")):
        left.text(x, y, text)
    scene = airlight.Scene(spectrum={"mode": "rgb"}, probe=[{"position_m": [0, 0, 200], "elevation_deg": 30}])
    plot_costs(right, scene, "sun.elevation_deg", [30, 20, 10, 5, 0, -3, -6])
    right.set(title="What the guide gains", xlabel="sun's elevation, degrees", xlim=(32, -8))


def cloud_costs(left: Axes, right: Axes) -> None:
    scene = airlight.Scene(
        spectrum={"mode": "rgb"},
        sun={"elevation_deg": 40, "azimuth_deg": 0},
        clouds={"shape": "uniform", "thickness_km": 1, "extinction_per_km": 10, "phase": {"g": 0.85}},
        probe=[{"elevation_deg": 50, "azimuth_deg": 90}],
    )
    plot_costs(left, scene, "clouds.extinction_per_km", [5, 10, 20, 50, 100])
    left.set(title="Under a cloud with g = 0.85", xlabel="optical depth", xscale="log")
    plot_costs(right, scene, "clouds.phase.g", [0.5, 0.7, 0.85, 0.9, 0.95])
    right.set(title="Under an optical depth of 10", xlabel="g")


def optical_depth_table(left: Axes, right: Axes) -> None:
    sketch(left, "A rising ray is in the table")
    sketch(right, "A descending ray mirrors about its lowest point")
    arrow(left, (3, 2), (9.5, 5), BLUE)
    left.plot(3, 2, "o", color=BLUE)
    left.text(0.5, 2.5, "altitude, and\nzenith cosine")
    arrow(right, (2.5, 2), (9.8, 2), BLUE)
    arrow(right, (5, 3), (9.8, 3), ORANGE)
    arrow(right, (5, 3), (0.2, 3), ORANGE)
    arrow(right, (2.5, 4), (0.2, 4), GREY)
    right.plot([2.5, 5], [2, 2], "o", color=BLUE)
    for x, y, text in (
        (2.1, 1.4, "start"),
        (4, 1.4, "lowest point"),
        (3, 3.2, "two level rays"),
        (0.3, 4.3, "less this one"),
    ):
        right.text(x, y, text)
    for panel in (left, right):
        ground(panel)


def real_air(left: Axes, right: Axes) -> None:
    sketch(left, "A refracted ray, and its chords")
    ground(left)
    x, corners = np.linspace(1, 9, 100), np.array([1, 3, 5.5, 9])
    left.plot(x, 0.9 + 1.3 * np.log(x), color=BLUE, label="the true ray, much exaggerated")
    left.plot(corners, 0.9 + 1.3 * np.log(corners), "o--", color=ORANGE, label="the chords that are traced")
    elevations = [30, 20, 10, 5, 2, 0, -2, -4, -6]
    scene = airlight.Scene(spectrum={"mode": "rgb"}, probe=[{"position_m": [0, 0, 200]}])
    usual, *others = (
        airlight.sweep(scene.replace(keys), {"sun.elevation_deg": elevations}, error=0.003).radiance.sel(channel="B")
        for keys in ({}, {"render.polarisation": True}, {"render.refraction": True})
    )
    for other, label in zip(others, ("with polarisation", "with refraction"), strict=True):
        right.plot(elevations, 100 * (other / usual - 1).values, "o-", label=label)
    right.axhline(0, color=GREY, linewidth=0.5)
    right.set(title="The zenith's blue light", xlabel="sun's elevation, degrees", ylabel="change, %", xlim=(32, -8))


FIGURES: list[Figure] = [
    transfer,
    null_tracking,
    equi_angular,
    double_word,
    control_variate,
    guide,
    steered_walk,
    cloud_costs,
    optical_depth_table,
    real_air,
    reliability,
]
