"""Writes a scene as TOML, and its arrays of texels as the images that it names."""

import hashlib
import json

import numpy as np


def write_image(texels, folder):
    """As a PFM, whose rows go upward. It is named after its content, so two scenes with one text are the same."""
    data = f"PF\n{texels.shape[1]} {texels.shape[0]}\n-1\n".encode() + texels[::-1].astype("<f4").tobytes()
    file = folder / f"{hashlib.sha256(data).hexdigest()[:8]}.pfm"
    file.write_bytes(data)
    return file.name


def inline(value, folder):
    if isinstance(value, np.ndarray) and value.ndim == 3:
        return json.dumps(write_image(value, folder))
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {inline(item, folder)}" for key, item in value.items()) + " }"
    if isinstance(value, list | np.ndarray):
        return "[" + ", ".join(inline(item, folder) for item in value) + "]"
    return json.dumps(value.item() if isinstance(value, np.generic) else value)


def to_toml(scene, folder):
    lines = []
    for key, value in scene.items():
        if isinstance(value, list):
            lines += [f"{key} = [", *(f"    {inline(item, folder)}," for item in value), "]"] if value else []
        elif value:
            lines.append(f"{key} = {inline(value, folder)}")
    return "\n".join(lines) + "\n"
