"""Changes to a scene that must change nothing in its picture."""

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import program
import random_scenes as make
from isometry import direction, frame, move, placed_things, reflection, rotation
from preconditions import (
    a_box,
    a_cloud,
    a_lamp,
    a_pane,
    add,
    broad_sun,
    first,
    in_rgb,
    listed_air,
    listed_wavelength,
    no_fog,
    no_image,
    no_terrain,
    round_fog,
    some_fog,
    tinted_environment,
    uniform_clouds,
)
from random_scenes import between, is_clear, spread

SKIES = tuple(make.SKIES)
EVERY_RENDERER = ("reference", *SKIES)
# A dome and a skybox have no planet, air or clouds, and they stand in place of the environment.
WITH_PLANET = ("reference", "low", "standard", "high", "precomputed")
FAINT = 1e-9  # too little to see, but not 0, which a renderer may leave out at once
UP = np.array([0, 0, 1.0])


def always(scene):
    return True


def never(scene):
    return False


@dataclass(frozen=True)
class Change:
    name: str
    apply: Callable  # alters a scene, given random numbers
    needs: tuple = ()  # each of these first alters the scene, so that the change has a meaning in it
    renderers: tuple = EVERY_RENDERER
    is_exact: Callable = never  # whether the GPU does the same sums for this scene, but for rounding
    mirrors: bool = False
    blurs: bool = False  # the sun's disc, and so the edges of shadows
    settings: tuple = ()  # the endings of the `[realtime]` keys whose defaults are on trial


def scaled(spectrum, factor):
    if isinstance(spectrum, dict):
        return spectrum | {"scale": spectrum["scale"] * factor}
    return np.multiply(spectrum, factor).tolist()


# Adding what cannot be seen.


def far_away(rng):
    return np.round(spread(rng, 5e3, 2e6) * direction(rng.uniform(1, 30), rng.uniform(0, 360)))


def add_far_box(scene, rng):
    add(scene, "mesh", {"type": "box", "size_m": np.full(3, 0.1), "position_m": far_away(rng)})


def add_far_mast(scene, rng):
    position = np.round(spread(rng, 5e3, 2e4) * direction(0, rng.uniform(0, 360)))
    add(scene, "mesh", {"type": "box", "size_m": np.array([0.01, 0.01, spread(rng, 2e3, 1e4)]), "position_m": position})


def add_far_lamp(scene, rng):
    add(scene, "light", {"type": rng.choice(["point", "sphere"]), "position_m": far_away(rng), "intensity": 1e-3})


def add_air(amount):
    def apply(scene, rng):
        extra = make.constituents(rng)[1] | {"scattering_per_km": amount, "absorption_per_km": amount}
        scene["atmosphere"]["constituent"].insert(rng.randrange(3), extra)

    return apply


def add_fog(amount):
    return lambda scene, rng: scene.update(fog=make.fog(rng) | {"shape": "round", "extinction_per_km": amount})


def add_cloud(amount):
    def apply(scene, rng):
        scene.setdefault("clouds", []).insert(rng.randrange(2), make.cloud_layer(rng) | {"extinction_per_km": amount})

    return apply


def add_lights(amount):
    def apply(scene, rng):
        add(scene, "light", make.lamp(scene, rng, ("point", "spot")) | {"intensity": amount})
        add(scene, "light", {"type": "directional"} | make.sun(rng, 1) | {"irradiance": amount**2})

    return apply


def add_clear_mesh(scene, rng):
    mesh = rng.choice([make.box, make.floor, make.pane])(scene, rng)
    add(scene, "mesh", mesh | {"name": "clear", "material": {"opacity": rng.choice([0, FAINT])}})


# Splitting.


def split(table, keys, rng):
    """Leaves a share of those amounts in the table, and returns a copy with the rest."""
    share, rest = between(rng, 0.1, 0.9), copy.deepcopy(table)
    for key in table.keys() & keys:
        table[key], rest[key] = scaled(table[key], share), scaled(table[key], 1 - share)
    return rest


def split_air(scene, rng):
    air = scene["atmosphere"]
    amounts = {"scattering_per_km", "absorption_per_km", "refractivity"}
    add(air, "constituent", split(rng.choice(air["constituent"]), amounts, rng))


def split_cloud_by_density(scene, rng):
    add(scene, "clouds", split(rng.choice(scene["clouds"]), {"extinction_per_km"}, rng))


def split_cloud_by_height(scene, rng):
    lower = rng.choice(scene["clouds"])
    upper = split(lower, {"thickness_km"}, rng)
    add(scene, "clouds", upper | {"bottom_km": lower["bottom_km"] + lower["thickness_km"]})


def split_sun(scene, rng):
    add(scene, "light", {"type": "directional"} | split(scene["sun"], {"irradiance"}, rng))


def split_lamp(scene, rng):
    lamp = first(scene, "light", type="spot") or first(scene, "light", type="point")
    add(scene, "light", split(lamp, {"intensity"}, rng))


def split_pane_in_depth(scene, rng):
    """Into as many as eight, a millimetre apart, which together let as much through."""
    pane, count = first(scene, "mesh", name="pane"), rng.randint(2, 8)
    pane["material"]["opacity"] = 1 - (1 - pane["material"]["opacity"]) ** (1 / count)
    pane["instance"] = [{"position_m": 1e-3 * (i - (count - 1) / 2) * UP} for i in range(count)]


def split_pane_across(scene, rng):
    pane = first(scene, "mesh", name="pane")
    pane["size_m"] = pane["size_m"] * [0.5, 1, 1]
    middle, step = pane["position_m"], pane["size_m"][0] / 2 * frame(**pane)[:, 0]
    other = copy.deepcopy(pane)
    pane["position_m"], other["position_m"] = middle - step, middle + step
    add(scene, "mesh", other)


# Moving.


def level(rng):
    return direction(0, rng.uniform(0, 360))


def turn(scene, rng):
    move(scene, rotation(UP, rng.uniform(0, 360)))


def mirror(scene, rng):
    move(scene, reflection(level(rng)))


def carry(scene, rng):
    move(scene, rotation(level(rng), rng.choice([spread(rng, 0.01, 20), rng.uniform(20, 180)])))


def carry_to_far_side(scene, rng):
    move(scene, rotation(level(rng), 180))


def mirror_to_far_side(scene, rng):
    """In the equator, which keeps x and y, and so the clouds' noise."""
    move(scene, reflection(UP))


# Other ways to say the same.


def add_to_image(scene, texels):
    environment = scene.setdefault("environment", {})
    environment |= {"image": texels + environment.get("image", 0), "azimuth_deg": 180}


def trade_sun(scene, rng):
    rows, fine = 256, 4  # each texel is the mean of fine × fine directions
    elevation, azimuth = np.meshgrid(
        90 - (np.arange(rows * fine) + 0.5) * 180 / (rows * fine),
        (np.arange(2 * rows * fine) + 0.5) * 180 / (rows * fine),
        indexing="ij",
    )
    sun = scene["sun"]
    cosines = np.tensordot(sun["direction"], direction(elevation, azimuth), 1)
    disc = cosines > np.cos(np.radians(sun["angular_diameter_deg"] / 2))
    irradiance = (disc * cosines * np.cos(np.radians(elevation))).sum() * (np.pi / (rows * fine)) ** 2
    add_to_image(scene, disc.reshape(rows, fine, -1, fine).mean((1, 3))[..., None] * sun["irradiance"] / irradiance)
    sun["irradiance"] = 0


def trade_uniform_light(scene, rng):
    shape = np.shape(scene["environment"].get("image", np.empty((4, 8, 3))))
    add_to_image(scene, np.broadcast_to(scene["environment"].pop("radiance"), shape))


def add_wavelengths(scene, rng):
    """Up to ten, which is more than either renderer carries at once."""
    others = rng.sample(range(405, 700, 10), rng.choice([1, 2, 3, 9]))
    scene["spectrum"]["wavelengths_nm"] = sorted(scene["spectrum"]["wavelengths_nm"] + others)


def multiply_settings(ending, factor):
    def multiplied(table):
        keys = [key for key in table if key.endswith(ending)]
        return {key: np.rint(np.multiply(table[key], factor)).astype(int).tolist() for key in keys}

    def apply(scene, rng):
        settings = program.realtime_settings(scene)
        scene["realtime"] |= multiplied(settings)
        scene["realtime"].setdefault("clouds", {}).update(multiplied(settings["clouds"]))
        if ending == "_size":
            scene["realtime"]["directional_size"] = [64, 32]  # the most that is allowed

    return apply


def more_steps(scene, rng):
    multiply_settings("_steps", 4)(scene, rng)
    scene["realtime"]["clouds"]["step_scale"] = 0.25


def more_probes(scene, rng):
    """Twice as many in all. Twice as many along each side would take several minutes on lavapipe."""
    multiply_settings("light_probes", 2 ** (1 / 3))(scene, rng)


def larger_majorants(scene, rng):
    """These are the reference's steps."""
    scene["render"]["majorant_scale"] = 4


def to_spectral(scene, rng):
    scene["spectrum"] = {"mode": "spectral"}


def place_planet(placement):
    def apply(scene, rng):
        top = np.round(spread(rng, 10, 3e6) * direction(rng.uniform(-90, 90), rng.uniform(0, 360)))
        for thing in placed_things(scene):
            if "position_m" in thing:
                thing["position_m"] = thing["position_m"] + top
        for layer in scene.get("clouds", []):
            layer["position_m"] = layer["position_m"] + top[:2]
        if scene.get("fog", {}).get("shape") == "flat":
            scene["fog"] |= {key: scene["fog"][key] + top[2] for key in ("base_m", "top_m")}
        depth_m = 1000 * scene["planet"]["radius_km"] if placement == "centre_at_position" else 0
        scene["planet"] |= {"placement": placement, "position_m": top - depth_m * UP}

    return apply


def other_axes(name, east, north, up):
    matrix = np.column_stack([east, north, up])

    def apply(scene, rng):
        instances = [instance for mesh in scene.get("mesh", []) for instance in mesh.get("instance", [])]
        for thing in [scene["planet"], *placed_things(scene), *instances]:
            for key in {"position_m", "direction", "forward", "up", "size_m"} & thing.keys():
                thing[key] = (abs(matrix) if key == "size_m" else matrix) @ thing[key]
        for layer in scene.get("clouds", []):
            for key in ("position_m", "wind_m_per_s"):
                layer[key] = np.delete(matrix[:, :2] @ layer[key], np.argmax(up))
        scene["axes"] = name

    return apply


X, Y, Z = np.eye(3)
# A trial may make several changes, and makes them in this order. Those that place things come before those that move
# the scene, and those that rewrite its coordinates come last. Moving is exact only under a clear sky, since the GPU's
# grids of shadows and of light do not turn with the scene.
CHANGES = [
    Change("split air", split_air, (listed_air,), WITH_PLANET, always),
    Change("split cloud by height", split_cloud_by_height, (a_cloud, uniform_clouds), WITH_PLANET),
    Change("split cloud by density", split_cloud_by_density, (a_cloud,), WITH_PLANET),
    Change("split lamp", split_lamp, (a_lamp,), is_exact=always),
    Change("split pane in depth", split_pane_in_depth, (a_pane,)),
    Change("split pane across", split_pane_across, (a_pane,)),
    Change("far box", add_far_box, (a_box,)),
    Change("far mast", add_far_mast, (a_box,)),
    Change("far lamp", add_far_lamp),
    Change("empty air", add_air(0), (listed_air,), WITH_PLANET, always),
    Change("faint air", add_air(FAINT), (listed_air,), WITH_PLANET),
    Change("empty fog", add_fog(0), (no_fog,), is_exact=always),
    Change("faint fog", add_fog(FAINT), (no_fog,)),
    Change("empty cloud", add_cloud(0), (), WITH_PLANET),
    Change("faint cloud", add_cloud(FAINT), (), WITH_PLANET),
    Change("dark lights", add_lights(0), is_exact=always),
    Change("faint lights", add_lights(FAINT)),
    Change("clear mesh", add_clear_mesh),
    Change("split sun", split_sun, is_exact=always),
    Change("turn", turn, (uniform_clouds,), is_exact=is_clear),
    Change("mirror", mirror, (uniform_clouds, no_terrain), is_exact=is_clear, mirrors=True),
    Change("mirror to far side", mirror_to_far_side, (round_fog, no_terrain), WITH_PLANET, is_clear, mirrors=True),
    Change("carry to far side", carry_to_far_side, (round_fog, uniform_clouds), WITH_PLANET, is_clear),
    Change("carry", carry, (round_fog, uniform_clouds, no_image), WITH_PLANET, is_clear),
    Change("sun as image", trade_sun, (broad_sun, no_image), WITH_PLANET, blurs=True),
    Change("uniform light as image", trade_uniform_light, (tinted_environment,), WITH_PLANET),
    Change("more wavelengths", add_wavelengths, (listed_wavelength,), is_exact=always),
    Change("larger majorants", larger_majorants, (), ("reference",)),
    Change("more steps", more_steps, (), SKIES, settings=("_steps",)),
    Change("larger tables", multiply_settings("_size", 2), (), SKIES, settings=("_size", "_steps")),
    Change("more probes", more_probes, (some_fog,), ("high",), settings=("light_probes",)),
    Change("top at position", place_planet("top_at_position"), is_exact=always),
    Change("centre at position", place_planet("centre_at_position"), is_exact=always),
    Change("y_up", other_axes("y_up", X, -Z, Y), is_exact=always),
    Change("unity", other_axes("unity", X, Z, Y), is_exact=always),
    Change("unreal", other_axes("unreal", Y, X, Z), is_exact=always),
]
# This one does change the picture. What it must keep is how near that is to the reference's.
TO_SPECTRAL = Change("spectral", to_spectral, (in_rgb,), ("high",), settings=("",))
BY_NAME = {change.name: change for change in [*CHANGES, TO_SPECTRAL]}
RIVALS = [{"top at position", "centre at position"}, {"y_up", "unity", "unreal"}]  # a trial makes at most one of each
