"""Draws the figures of docs/explanation/methods.md into docs/pictures/. The plots of what is gained run airlight."""

import itertools
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import airlight

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"
BLUE, ORANGE, GREY = "#2b6cb0", "#dd6b20", "#718096"
random = np.random.default_rng(0)


def arrow(panel: Axes, start: tuple[float, float], end: tuple[float, float], colour: str) -> None:
    panel.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 3})


def sketch(panel: Axes, title: str) -> None:
    panel.set(title=title, xlim=(0, 10), ylim=(0, 6), xticks=[], yticks=[])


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


FIGURES: list[Callable[[Axes, Axes], None]] = [
    transfer,
    null_tracking,
    equi_angular,
    control_variate,
    steered_walk,
    double_word,
    reliability,
]

for draw in FIGURES:
    figure, panels = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
    draw(*panels)
    for one in panels:
        if one.get_legend_handles_labels()[0]:
            one.legend(fontsize=8)
    figure.savefig(PICTURES / f"{draw.__name__}.png")
