"""The figures of docs/explanation/realtime-methods.md."""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import airlight

from .drawing import BLUE, GREY, ORANGE, Figure

SKIES: dict[str, dict[str, object]] = {
    "standard, with the usual linear table": {"realtime.multiple_scattering_filter": "linear"},
    "standard": {},
    "high": {"realtime.quality": "high"},
}


def standard_tables(left: Axes, right: Axes) -> None:
    """They are traced, since a baked table is stored in an encoding of its own."""
    scene = airlight.Scene(spectrum={"mode": "rgb"})
    with tempfile.TemporaryDirectory() as folder:
        sizes = {"transmittance": (256, 64), "multiple_scattering": (32, 16)}
        airlight.bake(scene, folder, method="reference", tables=sizes, spp=1280)
        transmittance, diffuse = (airlight.Image.read(Path(folder) / f"{name}.exr").radiance for name in sizes)
    for panel, table, extent in ((left, transmittance, (0, 1, 0, 1)), (right, diffuse, (-1, 1, 0, 100))):
        panel.imshow((table / table.max()).clip(0) ** (1 / 2.2), origin="lower", aspect="auto", extent=extent)
    left.set(title="Transmittance to space", ylabel="altitude")
    left.set_xticks([0, 1], ["zenith", "horizon"])
    left.set_yticks([0, 1], ["ground", "top"])
    right.set(title="Multiple scattering", xlabel="cosine of the sun's zenith angle", ylabel="altitude, km")
    right.set_xticks([-1, -0.5, 0, 0.5, 1])


def directional(left: Axes, right: Axes) -> None:
    azimuths = np.arange(0, 181, 15)
    probes = [{"position_m": [0, 0, 200], "elevation_deg": 10, "azimuth_deg": turn} for turn in azimuths]
    scene = airlight.Scene(spectrum={"mode": "rgb"}, sun={"elevation_deg": -8, "azimuth_deg": 0}, probe=probes)
    left.semilogy(azimuths, airlight.probe(scene, error=0.005).radiance[:, 1], "o", color="black", label="reference")
    elevations = [20, 10, 5, 2, 0, -2, -4, -6, -8, -10]
    skies = [scene.replace({"sun.elevation_deg": elevation}) for elevation in elevations]
    truths = [airlight.probe(sky, error=0.003).radiance for sky in skies]
    for (name, keys), colour in zip(SKIES.items(), (GREY, ORANGE, BLUE), strict=True):
        drawn = [airlight.probe(sky.replace(keys), "realtime").radiance for sky in skies]
        left.semilogy(azimuths, drawn[elevations.index(-8)][:, 1], color=colour, label=name)
        errors = [100 * np.abs(one / truth - 1).mean() for one, truth in zip(drawn, truths, strict=True)]
        right.semilogy(elevations, errors, "o-", color=colour, label=name)
    left.set(title="10° up, with the sun 8° down", xlabel="azimuth from the sun, degrees", ylabel="green, cd/m²")
    right.set(title="The mean error of those rays", xlabel="sun's elevation, degrees", ylabel="%", xlim=(22, -12))


def cloud_light(left: Axes, right: Axes) -> None:
    g = 0.85
    tau = np.linspace(0, 30, 300)
    reduced = np.exp(-(1 - g) * tau)
    shares = (np.exp(-tau), reduced - np.exp(-tau), 1 - reduced)
    left.stackplot(tau, shares, labels=("not yet scattered", "only turned forward", "diffuse"), alpha=0.7)
    left.set(title="What becomes of sunlight, for g = 0.85", xlabel="optical depth τ", xlim=(0, 30), ylim=(0, 1))
    depths = [1, 2, 4, 8, 16, 32]
    scene = airlight.Scene(
        spectrum={"mode": "rgb"},
        sun={"elevation_deg": 40, "azimuth_deg": 0},
        clouds={"shape": "uniform", "thickness_km": 1, "phase": {"g": g}},
        probe=[{"elevation_deg": 50, "azimuth_deg": 90}],
    )
    decks = [scene.replace({"clouds.extinction_per_km": depth}) for depth in depths]
    truths = [airlight.probe(deck, error=0.01).radiance[0, 1] for deck in decks]
    right.semilogx(depths, truths, "o", color="black", label="reference")
    drawn = [airlight.probe(deck, "realtime").radiance[0, 1] for deck in decks]
    right.semilogx(depths, drawn, color=ORANGE, label="standard")
    once = [airlight.probe(deck.replace({"render.max_order": 1}), spp=1024).radiance[0, 1] for deck in decks]
    right.semilogx(depths, once, color=GREY, label="single scattering alone")
    right.set(title="A deck of cloud, from beneath", xlabel="optical depth", ylabel="green, cd/m²")


FIGURES: list[Figure] = [standard_tables, directional, cloud_light]
