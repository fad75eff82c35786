"""One probe under a clear sky, and the things that users add to such a scene."""

SKY = """
spectrum.mode = "rgb"
planet = { radius_km = 6360, albedo = 0.3 }
sun = { azimuth_deg = 0, angular_diameter_deg = 0, irradiance = 1 }
"""
PROBE = "[[probe]]\nposition_m = [0, 0, 200]\nelevation_deg = 30\nazimuth_deg = 90\n"
SUN_ELEVATIONS = (60, -4, -8)

ADDITIONS = {
    "nothing": "",
    "a 1 m box": '[[mesh]]\ntype = "box"\nposition_m = [0, -400, 0]\nsize_m = [1, 1, 1]\n',
    "faint stars": "[environment]\nradiance = 1e-12\n",
    "a faint lamp": '[[light]]\ntype = "point"\nposition_m = [0, -400, 10]\nintensity = 1e-9\n',
    "terrain": '[[mesh]]\ntype = "terrain"\nsize_m = [20000, 20000, 180]\nmaterial = { albedo = 0.2 }\n',
    "thin fog": "[fog]\nextinction_per_km = 0.3\nscale_height_m = 100\n",
    "a thin cloud": '[clouds]\nshape = "uniform"\nbottom_km = 9\nthickness_km = 1\nextinction_per_km = 0.05\n',
}


def scene_with(addition: str, copies: int) -> str:
    """Copies of a probe draw independent random numbers, so their spread is the true error."""
    return SKY + ADDITIONS[addition] + PROBE * copies
