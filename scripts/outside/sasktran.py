"""SASKTRAN2 (`pip install sasktran2`), in scalar mode and with three Stokes components.

Its one spherical solver of diffuse light is that by successive orders, which goes wrong under a low sun. There it is
only measured, and two of SASKTRAN2's other methods judge between it and airlight.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import airlight

from .common import Z_LIMIT, Agreement, Finding
from .sasktran_air import EYE_KM, Array, G, Sky, ours, profiles_at, theirs

ALLOWED = 0.01
TOLERANCES = ("successive_orders_relative_tolerance", "successive_orders_absolute_tolerance")
FROM_GROUND = [(elevation, azimuth) for elevation in (5.0, 25.0, 70.0) for azimuth in (15.0, 90.0, 180.0)]
ON_LIMB = [(km, azimuth) for km in (8.0, 20.0, 35.0) for azimuth in (30.0, 90.0, 150.0)]
HIGH_SUNS = [Sky("by day", 50, FROM_GROUND, 3), Sky("on the limb", 30, ON_LIMB, 5, limb=True)]
LOW_SUNS = [Sky(f"with the sun {degrees}° up", degrees, FROM_GROUND, 7) for degrees in (5, 1)]


def judged(name: str, found: airlight.Probes, expected: Array) -> Finding:
    agreement = Agreement(f"SASKTRAN2 {name}", ALLOWED)
    agreement.add(found, expected)
    return agreement.report()


def gauss_points(count: int, low: float, high: float, power: float) -> tuple[Array, Array]:
    """Places and weights for an integral from `low` to `high`, crowded toward `low`."""
    roots, weights = np.polynomial.legendre.leggauss(count)
    unit = (roots + 1) / 2
    return low + (high - low) * unit**power, abs(high - low) * power * unit ** (power - 1) * weights / 2


def second_order_at_zenith(sky: Sky) -> float:
    """∫ T ∫ σs p L₁ dω dh, by quadrature of SASKTRAN2's exact first order L₁, which needs no table and no grid."""
    azimuths, by_azimuth = gauss_points(8, 0, 180, 1)
    total = 0.0
    for height, by_height in zip(*gauss_points(14, EYE_KM, 100, 3), strict=True):
        horizon = -math.sqrt(1 - (sky.radius_km / (sky.radius_km + height)) ** 2)
        mu, by_mu = np.concatenate([gauss_points(20, horizon, 1, 3), gauss_points(12, horizon, -1, 3)], axis=1)
        views = [(math.degrees(math.asin(cosine)), azimuth) for cosine in mu for azimuth in azimuths]
        rings = theirs(replace(sky, views=views, eye_km=height)).reshape(len(mu), -1) @ by_azimuth * 2 * math.pi / 180
        below = np.linspace(EYE_KM, height, 2000)
        gas, haze, ozone = profiles_at(below)
        phased = gas[-1] * 0.75 * (1 + mu**2) + haze[-1] * (1 - G**2) / (1 + G**2 - 2 * G * mu) ** 1.5
        total += by_height * math.exp(-np.trapezoid(gas + haze + ozone, below)) * (by_mu * phased) @ rings / 4 / math.pi
    return total


def low_sun(sky: Sky) -> Iterator[Finding]:
    yield replace(judged(f"{sky.name}, all orders", ours(sky), theirs(sky, "SuccessiveOrders")), agrees=None)

    zenith = replace(sky, views=[(89.99, 90)], columns=1)
    first, second = theirs(zenith), second_order_at_zenith(zenith)
    found = ours(zenith, 2, 0.0002)
    once = {"num_successive_orders_iterations": 1} | dict.fromkeys(TOLERANCES, 0)
    own = theirs(zenith, "SuccessiveOrders", **once)
    yield judged(f"{sky.name}, two orders at the zenith, by quadrature", found, first + second)
    mine, its = ((values.item() - first.item()) / second - 1 for values in (found.radiance, own))
    yield Finding(
        bool(abs(mine) < ALLOWED),
        f"  the second order alone: airlight {mine:+.2%}, and its successive orders {its:+.2%}",
    )


def flat_planet(sky: Sky) -> Iterator[Finding]:
    """Discrete ordinates are exact for a slab."""
    flat = replace(sky, radius_km=1000 * sky.radius_km, columns=1)
    exact = theirs(flat, "DiscreteOrdinates")
    yield judged(f"{sky.name} on a flat planet, by discrete ordinates", ours(flat), exact)
    gaps = theirs(flat, "SuccessiveOrders") / exact - 1
    yield Finding(None, f"  its successive orders differ from those by {gaps.min():+.2%} to {gaps.max():+.2%}")


def sasktran(_data: Path, _quick: bool) -> Iterator[Finding]:
    for sky in HIGH_SUNS + LOW_SUNS:
        yield judged(f"{sky.name}, first order", ours(sky, 1), theirs(sky))
    for sky in HIGH_SUNS:
        yield judged(f"{sky.name}, all orders", ours(sky), theirs(sky, "SuccessiveOrders"))
    for sky in LOW_SUNS:
        yield from low_sun(sky)
    yield from flat_planet(LOW_SUNS[0])


def with_polarisation(_data: Path, _quick: bool) -> Iterator[Finding]:
    day = replace(HIGH_SUNS[0], polarised=True)
    flat = replace(day, name="by day on a flat planet", radius_km=1000 * day.radius_km, columns=1)
    for sky, solver in ((flat, "DiscreteOrdinates"), (day, "SuccessiveOrders")):
        found, stokes = ours(sky), theirs(sky, solver).reshape(-1, 3)
        yield judged(f"{sky.name}, polarised, by {solver}", found, stokes[:, 0])
        degrees, noise = (part.ravel() for part in found.layers["degree_of_polarisation"])
        gaps = degrees - np.hypot(stokes[:, 1], stokes[:, 2]) / stokes[:, 0]
        yield Finding(
            bool(np.all(np.abs(gaps) < 0.003 + Z_LIMIT * noise)),
            f"  the degree of polarisation differs by {np.sqrt(np.mean(gaps**2)):.4f}, "
            f"with a noise of {np.median(noise):.4f}",
        )
