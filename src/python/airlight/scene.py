"""Scenes, which are read and checked by the same code as the command line's."""

import datetime
import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _core

FilePath = str | os.PathLike[str]


def toml_value(value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, datetime.date | datetime.time):
        value = value.isoformat()
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml_value(key)} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    raise _core.Error(f"a scene cannot hold {value!r}")


class Scene:
    """Tables as in a scene file, with the same keys and defaults: `Scene(sun={"elevation_deg": 5})`.

    `scene["sun.elevation_deg"]` reads or sets a key, as `--set` does. A change that is refused leaves the scene as it
    was. What is read is a copy.
    """

    def __init__(self, **tables: object) -> None:
        self._read("".join(f"{name} = {toml_value(table)}\n" for name, table in tables.items()), [], "scene")

    @classmethod
    def parse(cls, text: str, file: FilePath = "scene") -> "Scene":
        """From TOML. Paths in it are relative to the folder of `file`."""
        scene = cls.__new__(cls)
        scene._read(text, [], file)
        return scene

    @classmethod
    def load(cls, file: FilePath) -> "Scene":
        """From a scene file, or from the header of an EXR that airlight wrote."""
        return cls.parse(_core.read_scene_text(file), file)

    def _read(self, text: str, overrides: list[str], file: FilePath) -> None:
        self.native = _core.Scene.parse(text, overrides, file)
        self._text, self._overrides, self._file = text, overrides, Path(file).absolute()

    def replace(self, changes: Mapping[str, object]) -> "Scene":
        """A copy with some keys changed. Defaults that depend on them change too."""
        scene = Scene.__new__(Scene)
        kept = [override for override in self._overrides if override.partition("=")[0] not in changes]
        scene._read(self._text, kept + [f"{key}={toml_value(value)}" for key, value in changes.items()], self._file)
        return scene

    def __setitem__(self, key: str, value: object) -> None:
        vars(self).update(vars(self.replace({key: value})))

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        place: Any = {"probe": [], "light": [], "mesh": [], **self.to_dict()}
        for step in re.findall(r"[^.\[\]]+", key):
            if isinstance(place, list):
                named = {item.get("name"): item for item in reversed(place) if isinstance(item, dict)}
                place = named | {str(i): item for i, item in enumerate(place)}
            if not isinstance(place, dict) or step not in place:
                raise KeyError(key)
            place = place[step]
        return place

    def at_frame(self, frame: int) -> "Scene":
        """As `[motion]` and the wind leave it at a frame, counted from 0."""
        return Scene.parse(_core.scene_at_frame(self.native, frame).to_toml(), self._file)

    def to_toml(self) -> str:
        """With every key written out."""
        return self.native.to_toml()

    def to_dict(self) -> dict[str, Any]:
        return tomllib.loads(self.to_toml())

    def save(self, file: FilePath) -> None:
        _core.write_scene(self.native, file)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self.to_toml() == other.to_toml()

    def __copy__(self) -> "Scene":
        return self.replace({})

    def __deepcopy__(self, memo: object) -> "Scene":
        return self.replace({})

    def __reduce__(self) -> tuple[object, ...]:
        """Written out in full, so that another machine needs only its meshes and images."""
        return Scene.parse, (self.to_toml(),)

    def __repr__(self) -> str:
        return f"<airlight.Scene {', '.join([self._file.name, *self._overrides]):.200}>"


def import_unreal(file: FilePath) -> tuple[Scene, list[str]]:
    """A scene from the text that Unreal's editor copies for actors, and a note on each property that is left out."""
    text, notes = _core.import_file(file)
    return Scene.parse(text), notes


def as_scene(scene: "Scene | FilePath") -> Scene:
    return scene if isinstance(scene, Scene) else Scene.load(scene)
