"""Random scenes that mix every feature. A scene is a dictionary of its keys, with arrays in place of image files.

The camera stands over the origin. The scenery lies in its view, and the lights are about as strong as each other, so
that each feature shows in the picture.
"""

import numpy as np
from isometry import azimuth_of, direction, frame

SKIES = {
    "low": {"quality": "low"},
    "standard": {},
    "high": {"quality": "high"},
    "precomputed": {"sky": "precomputed"},
    "dome": {"sky": "dome"},
    "skybox": {"sky": "skybox"},
}
PRESETS = ["earth", "bevy", "blender", "bruneton", "mars", "none", "unity", "unreal", "us_standard"]


def between(rng, low, high):
    """With few digits, so that a failure's scene is easy to read."""
    return float(f"{rng.uniform(low, high):.3g}")


def spread(rng, low, high):
    """Even in the logarithm."""
    return float(f"{low * (high / low) ** rng.random():.3g}")


def colour(rng, scale=1.0):
    return [between(rng, 0.3 * scale, scale) for _ in range(3)]


def daylight(scene):
    """Roughly the lux that the sun and the sky give."""
    elevation_deg = np.degrees(np.arcsin(scene["sun"]["direction"][2]))
    return 3e4 * 10 ** (np.clip(elevation_deg - 4, -12, 0) / 3)


def in_view(scene, rng, distance_m, height_m):
    """On the ground before a camera that stands there, and afloat before one that flies."""
    camera = scene["camera"]
    heading = azimuth_of(camera["forward"]) + rng.uniform(-30, 30)
    floor = max(camera["position_m"][2] - 30, 0)
    return np.round(distance_m * direction(0, heading) + [0, 0, floor + height_m], 2)


def phase(rng):
    g = between(rng, -0.2, 0.85)
    return rng.choice(
        [
            {"type": "isotropic"},
            {"type": "rayleigh", "depolarisation": 0.03},
            {"type": "henyey_greenstein", "g": g},
            {"type": "henyey_greenstein", "g": [0.6, 0.7, 0.8]},
            {"type": "cornette_shanks", "g": g},
            {"type": "double_henyey_greenstein", "g": g},
            {"type": "schlick", "g": g},
            {"type": "draine", "g": g, "alpha": 2},
            {"type": "legendre", "coefficients": [1, 1.2, 0.6]},
            {"type": "table", "angles_deg": [0, 20, 90, 180], "values": [12, 5, 1, 2]},
            {"type": "mie", "effective_radius_um": 0.3},
        ]
    )


def constituents(rng):
    air = {
        "scattering_per_km": [between(rng, 0.5 * usual, 2 * usual) for usual in (0.0058, 0.0136, 0.033)],
        "refractivity": sorted(between(rng, 2e-4, 5e-4) for _ in range(3)),
        "density": {"type": "exponential", "scale_height_km": between(rng, 6, 10)},
    }
    density = rng.choice(
        [
            {"type": "exponential", "scale_height_km": spread(rng, 0.5, 3)},
            {"type": "tent", "center_km": between(rng, 0, 20), "half_width_km": between(rng, 2, 8)},
            {"type": "table", "altitudes_km": [0, 1, 3, 9], "values": [1, 0.9, 0.2, 0]},
        ]
    )
    haze = {"scattering_per_km": colour(rng, spread(rng, 0.003, 0.1)), "absorption_per_km": colour(rng, 0.004)}
    return [air, haze | {"phase": phase(rng), "density": density}]


def atmosphere(rng, often):
    if rng.random() < 0.3:
        return {"constituent": constituents(rng), "height_km": between(rng, 40, 120)}
    air = {"preset": rng.choice(PRESETS) if often() else "earth"}
    if air["preset"] in ("earth", "unity", "bruneton") and often():
        air["visibility_km"] = spread(rng, 10, 100)
    return air


def sun(rng, lux):
    elevation_deg = rng.choice([between(rng, -8, 8), between(rng, 8, 90), between(rng, 8, 45)])
    return {
        "direction": direction(elevation_deg, rng.uniform(0, 360)),
        "irradiance": rng.choice([{"builtin": "solar", "scale": lux / 1e5}, colour(rng, lux), lux]),
        "angular_diameter_deg": rng.choice([0, 0.5357, 0.5357, 3]),
        "limb_darkening": rng.choice([0, 0.6]),
    }


def camera(rng, may_fly):
    altitude_m = spread(rng, *rng.choices([(1.5, 25), (100, 15e3), (60e3, 2e6)], [6, 2 * may_fly, may_fly])[0])
    elevation_deg = between(rng, -15, 15) if altitude_m < 20e3 else between(rng, -90, -40)
    _, forward, up = frame(elevation_deg, rng.uniform(0, 360), rng.choice([0, rng.uniform(-180, 180)])).T
    lens = rng.choice(
        [
            {"fov_deg": between(rng, 30, 70)},
            {"fov_deg": between(rng, 70, 120)},
            {"projection": "equirectangular"},
            {"projection": "fisheye", "fov_deg": between(rng, 120, 240)},
            {"projection": "orthographic", "width_m": altitude_m},  # no ray starts underground
        ]
    )
    return {"position_m": np.array([0, 0, altitude_m]), "forward": forward, "up": up} | lens


def fog(rng):
    height_m = spread(rng, 20, 300)
    return {
        "shape": rng.choice(["flat", "round"]),
        "extinction_per_km": colour(rng, 1000 * spread(rng, 0.05, 1.5) / height_m),
        "albedo": between(rng, 0.6, 1),
        "base_m": 0,
        "scale_height_m": height_m,
        "top_m": between(rng, 2 * height_m, 5 * height_m),
        "radius_km": spread(rng, 0.3, 5),
        "phase": phase(rng),
    }


def cloud_layer(rng):
    thickness_km = spread(rng, 0.3, 2)
    return {
        "shape": rng.choice(["uniform", "noise"]),
        "bottom_km": spread(rng, 0.6, 8),
        "thickness_km": thickness_km,
        "extinction_per_km": spread(rng, 0.1 / thickness_km, rng.choice([1, 2, 16]) / thickness_km),
        "albedo": rng.choice([0.999, 0.9]),
        "phase": phase(rng),
        "position_m": np.array([between(rng, -3e3, 3e3), between(rng, -3e3, 3e3)]),
        "wind_m_per_s": np.array([between(rng, -9, 9), between(rng, -9, 9)]),
        "time_s": 100,
        "coverage": between(rng, 0.3, 0.8),
        "seed": rng.randrange(100),
        "voxels": [32, 8],
    }


def material(scene, rng):
    finish = rng.choice(
        [
            {},
            {"type": "ggx", "roughness": spread(rng, 0.03, 1), "metallic": rng.choice([0, 1])},
            {"emission": colour(rng, daylight(scene) / 5)},
            {"opacity": between(rng, 0.1, 0.9)},
        ]
    )
    return {"albedo": colour(rng, 0.9)} | finish


def box(scene, rng):
    mesh = {
        "type": "box",
        "size_m": np.array([spread(rng, 4, 16), spread(rng, 4, 16), spread(rng, 5, 40)]),
        "position_m": in_view(scene, rng, rng.uniform(40, 70), 0),
        "azimuth_deg": between(rng, 0, 360),
        "material": material(scene, rng),
    }
    if rng.random() < 0.4:
        other = {"position_m": np.array([between(rng, 10, 18), between(rng, -9, 9), 1]), "scale": between(rng, 0.5, 1)}
        mesh["instance"] = [{"position_m": np.zeros(3)}, other | {"azimuth_deg": between(rng, 0, 90), "roll_deg": 9}]
    return mesh


def floor(scene, rng):
    return {
        "type": "sheet",
        "size_m": np.array([spread(rng, 30, 100), spread(rng, 30, 100), 0]),
        "position_m": in_view(scene, rng, rng.uniform(20, 50), between(rng, 0.2, 0.9)),
        "azimuth_deg": between(rng, 0, 360),
        "material": material(scene, rng),
    }


def pane(scene, rng):
    """It stands across the view, and absorbs what it does not let through."""
    position = in_view(scene, rng, rng.uniform(12, 20), 0)
    position[2] = scene["camera"]["position_m"][2]
    return {
        "name": "pane",
        "type": "sheet",
        "size_m": np.array([between(rng, 8, 14), between(rng, 8, 14), 0]),
        "position_m": position,
        "azimuth_deg": round(azimuth_of(position)),
        "elevation_deg": between(rng, 60, 90),
        "material": {"albedo": 0, "opacity": between(rng, 0.2, 0.7)},
    }


def terrain(scene, rng):
    position = in_view(scene, rng, 5000, 0) * [1, 1, 0]
    shape = {"size_m": np.array([6000, 5000, spread(rng, 300, 2500)]), "resolution": 16, "seed": rng.randrange(100)}
    return {"type": "terrain", "position_m": position, "material": {"albedo": colour(rng, 0.4)}} | shape


def lamp(scene, rng, kinds=("point", "spot", "sphere")):
    light = {
        "type": rng.choice(kinds),
        "position_m": in_view(scene, rng, rng.uniform(22, 30), rng.uniform(4, 12)),
        "intensity": colour(rng, daylight(scene) * spread(rng, 30, 1000)),
        "volumetric_scale": rng.choice([1, 1, 2]),
    }
    if light["type"] == "spot":
        light |= {"direction": direction(rng.uniform(-90, 90), rng.uniform(0, 360)), "cone_deg": spread(rng, 4, 150)}
    if light["type"] == "sphere":
        light["radius_m"] = spread(rng, 0.1, 2)
    return light


def panorama(rng, radiance):
    """Blotches, and one bright texel above the horizon."""
    image = radiance * np.random.default_rng(rng.randrange(2**32)).uniform(0.2, 1, (8, 16, 3))
    image[rng.randrange(1, 4), rng.randrange(16)] *= spread(rng, 1, 100)
    return image


def environment(scene, rng):
    radiance = daylight(scene) * spread(rng, 0.01, 0.2)
    uniform = {"radiance": colour(rng, radiance)}
    image = {"image": panorama(rng, radiance), "azimuth_deg": between(rng, 0, 360)}
    return rng.choice([uniform, image, uniform | image])


def probe_toward(scene, rng, target_m):
    """It passes a metre or two from there."""
    eye = scene["camera"]["position_m"]
    aim = target_m - eye + np.array([rng.uniform(-1.5, 1.5), rng.uniform(-1.5, 1.5), rng.uniform(0.5, 2)])
    return {"position_m": eye.copy(), "direction": np.round(aim, 3)}


def probes(scene, rng):
    """At the sky, at the ground, and at some of the scenery."""
    eye = scene["camera"]["position_m"]
    elevations = [(1, 10), (10, 90), (-90, -30)] if eye[2] < 20e3 else [(-90, -70), (-70, -50), (-50, -5)]
    rays = [
        {"position_m": eye.copy(), "direction": np.round(direction(rng.uniform(*span), rng.uniform(0, 360)), 3)}
        for span in elevations
    ]
    things = [thing for thing in scene.get("mesh", []) + scene.get("light", []) if "position_m" in thing]
    return rays + [probe_toward(scene, rng, thing["position_m"]) for thing in rng.sample(things, min(len(things), 2))]


def add_physics(scene, rng, often):
    render = scene["render"]
    if often(0.5):
        render["polarisation"] = True
        if often():
            scene["camera"] |= {"polariser": True, "polariser_deg": between(rng, 0, 180)}
    if often(0.5) and scene["planet"]["radius_km"] < 7000:  # on a larger planet this air would trap rays
        render["refraction"] = True
    # Long paths that bend or are polarised are too slow to tell anything in a few seconds.
    if often(0.4) or (any(render.values()) and rng.random() < 0.8):
        render["max_order"] = rng.choice([1, 2, 2, 3])


def random_scene(rng, renderer, richness):
    """`richness` is the chance of each feature."""

    def often(share=1.0):
        return rng.random() < share * richness

    scene = {
        "spectrum": rng.choice([{"mode": "rgb"}, {"mode": "spectral"}] * 2 + [{"wavelengths_nm": [450, 560, 680]}]),
        "render": {"polarisation": False, "refraction": False},
        "planet": {"radius_km": spread(rng, 300, 70000) if often(0.5) else 6360, "albedo": colour(rng, rng.random())},
        "atmosphere": atmosphere(rng, often),
        "sun": sun(rng, 1e5),
        # A scene that has every feature is seen from among them.
        "camera": camera(rng, richness < 1) | {"resolution": [4, 3] if renderer == "reference" else [12, 8]},
        # A mesh raises the samples in every pixel to this, which would show in pixels so wide.
        "realtime": {"pixel_samples": 2} | SKIES.get(renderer, {}),
    }
    if renderer == "dome":
        scene["realtime"]["dome"] = {"brightness": daylight(scene) / 5}
    if renderer == "skybox":
        scene["realtime"]["skybox"] = {"file": panorama(rng, daylight(scene) / 5), "azimuth_deg": between(rng, 0, 360)}
    if renderer == "reference":  # the GPU leaves out polarisation and refraction
        add_physics(scene, rng, often)
    elif often(0.3):
        scene["render"]["max_order"] = rng.randrange(1, 4)
    if often(0.2):
        scene["planet"]["ground_m"] = -between(rng, 1, 400)
    if often():
        scene["fog"] = fog(rng)
    if often():
        scene["clouds"] = [cloud_layer(rng) for _ in range(rng.choice([1, 1, 2]))]
    if often():
        scene["mesh"] = [make(scene, rng) for make in rng.sample([box, box, floor, pane, terrain], rng.randint(1, 4))]
    if often():
        scene["light"] = [lamp(scene, rng) for _ in range(rng.randint(1, 2))]
    if often(0.4):
        scene.setdefault("light", []).append({"type": "directional"} | sun(rng, float(round(daylight(scene)))))
    if often(0.6):
        scene["environment"] = environment(scene, rng)
    return scene | {"probe": probes(scene, rng)}


def is_clear(scene):
    """Only air, under suns."""
    lamps = [light for light in scene.get("light", []) if light["type"] != "directional"]
    return not (lamps or any(scene.get(key) for key in ("fog", "clouds", "mesh", "environment")))
