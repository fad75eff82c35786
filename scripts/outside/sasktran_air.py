"""The same air for airlight and for SASKTRAN2: Earth's at 550 nm, joined by lines between the same altitudes."""

import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import airlight

from .common import POINT_SUN, Keys

Array = NDArray[np.float64]

ALBEDO, G, MOMENTS, EYE_KM = 0.3, 0.7, 48, 0.2
DIRECTIONS, REFINEMENT = 194, 2
ALTITUDES_KM = np.concatenate([np.arange(0, 4, 0.25), np.arange(4, 40, 1.0), np.arange(40, 101, 2.5)])
DIFFUSE_ALTITUDES_KM = 0.01 + 80 * np.linspace(0, 1, 20) ** 2.5
AIR = 0.013558 * np.exp(-ALTITUDES_KM / 8)
AEROSOL = 0.004 * np.exp(-ALTITUDES_KM / 1.2)
OZONE = 0.001881 * np.maximum(1 - abs(ALTITUDES_KM - 25) / 15, 0)


@dataclass
class Sky:
    name: str
    sun_deg: float
    views: list[tuple[float, float]]  # an elevation or a tangent altitude in km, and an azimuth from the sun's
    columns: int = 1  # of sun angles at which SASKTRAN2 solves for diffuse light
    limb: bool = False
    radius_km: float = 6360
    eye_km: float = EYE_KM
    polarised: bool = False


def profiles_at(altitudes_km: Array) -> list[Array]:
    """The air's and the aerosol's scattering, and ozone's absorption, per km."""
    return [np.interp(altitudes_km, ALTITUDES_KM, profile) for profile in (AIR, AEROSOL, OZONE)]


def theirs(sky: Sky, diffuse: str = "NoSource", **settings: Any) -> Array:  # noqa: ANN401
    """`diffuse` names a source of multiple scattering. SASKTRAN2 steps from level to level, so layers are cut up."""
    import sasktran2 as sk

    config = sk.Config()
    config.num_threads = os.cpu_count()
    config.multiple_scatter_source = getattr(sk.MultipleScatterSource, diffuse)
    config.successive_orders_altitude_grid_m = 1000 * DIFFUSE_ALTITUDES_KM
    config.num_singlescatter_moments = MOMENTS
    config.num_streams = 32 if diffuse == "DiscreteOrdinates" else 16
    config.num_stokes = 3 if sky.polarised else 1
    config.num_sza = sky.columns
    config.num_successive_orders_incoming = config.num_successive_orders_outgoing = DIRECTIONS
    for name, value in settings.items():
        setattr(config, name, value)
    mu_sun = math.sin(math.radians(sky.sun_deg))
    count = len(ALTITUDES_KM)
    levels = np.interp(np.linspace(0, count - 1, REFINEMENT * (count - 1) + 1), np.arange(count), ALTITUDES_KM)
    gas, haze, ozone = profiles_at(levels)
    geometry = sk.Geometry1D(mu_sun, 0, 1000 * sky.radius_km, 1000 * levels)
    rays = sk.ViewingGeometry()
    for first, azimuth in sky.views:
        if sky.limb:
            rays.add_ray(sk.TangentAltitudeSolar(1000 * first, math.radians(azimuth), 4e5, mu_sun))
        else:
            mu = math.sin(math.radians(first))
            rays.add_ray(sk.SolarAnglesObserverLocation(mu_sun, math.radians(azimuth), mu, 1000 * sky.eye_km))

    degrees = np.arange(MOMENTS)
    moments = np.outer((degrees == 0) + 0.5 * (degrees == 2), gas) + np.outer((2 * degrees + 1) * G**degrees, haze)
    extinction = gas + haze + ozone
    air = sk.Atmosphere(geometry, config, numwavel=1, calculate_derivatives=False)
    air.storage.total_extinction[:, 0] = extinction / 1000
    air.storage.ssa[:, 0] = (gas + haze) / extinction
    air.leg_coeff.a1[:, :, 0] = moments / (gas + haze)
    if sky.polarised:
        air.leg_coeff.a2[2, :, 0] = 3 * gas / (gas + haze)
        air.leg_coeff.b1[2, :, 0] = math.sqrt(1.5) * gas / (gas + haze)
    air.surface.albedo[:] = ALBEDO
    return np.asarray(sk.Engine(config, geometry, rays).calculate_radiance(air)["radiance"]).ravel()


def ours(sky: Sky, max_order: int | str = "unlimited", error: float = 0.001) -> airlight.Probes:
    def layer(key: str, per_km: Array, **phase: object) -> Keys:
        density = {"type": "table", "altitudes_km": ALTITUDES_KM, "values": per_km / per_km.max()}
        return {key: per_km.max(), "phase": phase, "density": density}

    def probe(first: float, azimuth: float) -> Keys:
        if not sky.limb:
            return {"position_m": [0, 0, 1000 * sky.eye_km], "elevation_deg": first, "azimuth_deg": azimuth}
        east, north = math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))
        return {"position_m": [-2e6 * east, -2e6 * north, 1000 * first], "elevation_deg": 0, "azimuth_deg": azimuth}

    air = [
        layer("scattering_per_km", AIR),
        layer("scattering_per_km", AEROSOL, type="henyey_greenstein", g=G),
        layer("absorption_per_km", OZONE),
    ]
    scene = airlight.Scene(
        spectrum={"wavelengths_nm": [550]},
        render={"max_order": max_order, "polarisation": sky.polarised},
        planet={"radius_km": sky.radius_km, "albedo": ALBEDO},
        sun={**POINT_SUN, "elevation_deg": sky.sun_deg, "irradiance": 1},
        atmosphere={"constituent": air},
        probe=[probe(*view) for view in sky.views],
    )
    return airlight.probe(scene, error=error)
