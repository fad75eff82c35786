"""A sky in NumPy: the closed form for light that flat air has scattered once."""

from pathlib import Path

import numpy as np

import airlight

scene = Path(__file__).with_name("flat_air.toml")
rays = airlight.rays(scene, samples=2)

depth = 8000 * np.array([5.8e-6, 13.5e-6, 33.1e-6])
mu, mu_sun = rays.direction[..., 1:2], rays.sun[1]
phase = 3 / (16 * np.pi) * (1 + (rays.direction @ rays.sun)[..., None] ** 2)
radiance = phase * mu_sun / (mu_sun - mu) * (np.exp(-depth / mu_sun) - np.exp(-depth / mu))

print(airlight.diagnose(scene, rays.image(radiance)))
