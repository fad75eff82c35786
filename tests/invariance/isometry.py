"""Turns and mirrors a whole scene about the planet's centre."""

import numpy as np

FLIP_X = np.diag([-1.0, 1, 1])


def direction(elevation_deg, azimuth_deg):
    elevation, azimuth = np.radians([elevation_deg, azimuth_deg])
    return np.array([np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth), np.sin(elevation)])


def azimuth_of(vector):
    return np.degrees(np.arctan2(vector[0], vector[1]))


def rotation(axis, angle_deg):
    """Rodrigues's formula."""
    cross, angle = np.cross(np.eye(3), axis), np.radians(angle_deg)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def reflection(normal):
    return np.eye(3) - 2 * np.outer(normal, normal)


def frame(elevation_deg=0, azimuth_deg=0, roll_deg=0, **_):
    """Its columns are right, forward and up."""
    forward = direction(elevation_deg, azimuth_deg)
    right = rotation(forward, roll_deg) @ direction(0, azimuth_deg + 90)
    return np.column_stack([right, forward, np.cross(right, forward)])


def angles_of(axes):
    right, forward, _ = axes.T
    angles = {
        "elevation_deg": np.degrees(np.arctan2(forward[2], np.hypot(*forward[:2]))),
        "azimuth_deg": azimuth_of(forward),
    }
    level_right, _, level_up = frame(**angles).T
    return angles | {"roll_deg": np.degrees(np.arctan2(-right @ level_up, right @ level_right))}


def placed_things(scene):
    """The tables whose positions and directions are in the scene's own frame."""
    return [scene["camera"], scene["sun"], *scene["probe"], *scene.get("light", []), *scene.get("mesh", [])]


def move_panorama(table, key, matrix):
    """The matrix must keep the vertical, or reverse it."""
    table["azimuth_deg"] = azimuth_of(matrix @ direction(0, table["azimuth_deg"]))
    table[key] = table[key][:: round(matrix[2, 2]), :: round(np.linalg.det(matrix[:2, :2]))]


def move(scene, matrix):
    """By any orthogonal matrix. A box or a sheet is its own mirror image, which lets it keep a right-handed frame."""
    centre = np.array([0, 0, -1000 * scene["planet"]["radius_km"]])
    mirrors = np.linalg.det(matrix) < 0
    flip = FLIP_X if mirrors else np.eye(3)
    for thing in placed_things(scene):
        if "position_m" in thing:
            thing["position_m"] = centre + matrix @ (thing["position_m"] - centre)
        for key in {"direction", "forward", "up"} & thing.keys():
            thing[key] = matrix @ thing[key]
    for mesh in scene.get("mesh", []):
        mesh |= angles_of(matrix @ frame(**mesh) @ flip)
        for instance in mesh.get("instance", []):
            instance |= angles_of(flip @ frame(**instance) @ flip) | {"position_m": flip @ instance["position_m"]}
    if "image" in scene.get("environment", {}):
        move_panorama(scene["environment"], "image", matrix)
    if "skybox" in scene["realtime"]:
        move_panorama(scene["realtime"]["skybox"], "file", matrix)
    if mirrors and "polariser_deg" in scene["camera"]:
        scene["camera"]["polariser_deg"] *= -1
