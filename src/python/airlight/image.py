"""Images, whose arrays are views of the renderer's own memory."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from . import _core
from .running import warn
from .scene import FilePath, Scene

Plane = NDArray[np.float32]


class Picture:
    """Eight-bit sRGB, which a notebook shows."""

    def __init__(self, native: _core.Picture) -> None:
        self.native = native
        self.rgb: NDArray[np.uint8] = native.rgb

    def save(self, file: FilePath) -> None:
        if Path(file).suffix.lower() != ".png":
            raise _core.Error(f"cannot write {file}: its name must end in .png")
        self.native.save(file)

    def _repr_png_(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder) / "picture.png")
            return (Path(folder) / "picture.png").read_bytes()


class Image:
    """Radiance and its standard error, by row from the top, column and channel."""

    def __init__(self, native: _core.Image) -> None:
        self.native = native

    @classmethod
    def read(cls, file: FilePath, layer: str = "") -> "Image":
        """From EXR, HDR, PFM, TIFF, DDS or KTX2. `layer` names a layer or a part, in place of the final picture."""
        image = cls(_core.Image.read(file, layer))
        warn(image.native.warnings)
        return image

    @classmethod
    def from_array(
        cls,
        radiance: ArrayLike,
        error: ArrayLike = 0,
        channels: Sequence[str] = ("R", "G", "B"),
        depth: ArrayLike | None = None,
        layers: Mapping[str, tuple[Plane, Plane]] | None = None,
        metadata: Mapping[str, str | float] | None = None,
        reliable: ArrayLike | None = None,
    ) -> "Image":
        """Copies the arrays. An alpha channel after red, green and blue is dropped."""
        values = np.asarray(radiance)
        if values.ndim == 3 and values.shape[2] == 4 and list(channels) == ["R", "G", "B"]:
            values = values[..., :3]
        if values.ndim != 3 or values.shape[2] != len(channels) or values.size == 0:
            raise _core.Error(f"an image's shape must be (height, width, {len(channels)}), but is {values.shape}")
        if values.dtype in (np.uint8, np.uint16):
            raise _core.Error("the array holds tone-mapped display values, not radiance")
        image = cls(_core.Image.blank(values.shape[1], values.shape[0], list(channels), list(layers or {})))
        image.radiance[...] = values
        image.error[...] = error
        if depth is not None:
            image.depth[...] = depth
        if reliable is not None:
            image.native.reliable = np.broadcast_to(np.asarray(reliable, np.bool_), image.depth.shape).tobytes()
        for name, (layer, layer_error) in image.layers.items():
            layer[...], layer_error[...] = (layers or {})[name]
        image.native.metadata = {**({"precision": "half"} if values.dtype == np.float16 else {}), **(metadata or {})}
        return image

    @property
    def radiance(self) -> Plane:
        return self.native.radiance

    @property
    def error(self) -> Plane:
        return self.native.error

    @property
    def reliable(self) -> NDArray[np.bool_]:
        """By row and column, whether each pixel's error can be trusted. It is a copy, which cannot be written to."""
        flags = self.native.reliable or b"\1" * self.depth.size
        return np.frombuffer(flags, np.bool_).reshape(self.depth.shape)

    @property
    def samples(self) -> Plane:
        """By row and column, the samples that each pixel has had. A run that was cut short may leave some with none."""
        if not self.native.samples:
            return np.full(self.depth.shape, self.metadata.get("samples", 0), np.float32)
        return np.frombuffer(self.native.samples, np.float32).reshape(self.depth.shape)

    @property
    def depth(self) -> Plane:
        """Metres to the first surface, or the largest float where there is none."""
        return self.native.depth

    @property
    def layers(self) -> dict[str, tuple[Plane, Plane]]:
        """The values and errors of each layer that the scene asked for."""
        return self.native.layers

    @property
    def channels(self) -> list[str]:
        return self.native.channels

    @property
    def metadata(self) -> dict[str, str | float]:
        """A copy of the header: how the image was made."""
        return self.native.metadata

    @property
    def scene(self) -> Scene:
        if "scene" not in self.metadata:
            raise _core.Error("the image holds no scene. Only images that airlight made do")
        return Scene.parse(str(self.metadata["scene"]))

    def picture(self, stops: float = 0) -> Picture:
        """Tone-mapped, with stops added to the automatic exposure."""
        return Picture(self.native.tone_map(2.0**stops))

    def degree_picture(self) -> Picture:
        """The degree of linear polarisation, from a scene with `render.polarisation`."""
        return Picture(self.native.polarisation_picture(False))

    def angle_picture(self) -> Picture:
        """Its angle, anticlockwise from the image's up."""
        return Picture(self.native.polarisation_picture(True))

    def save(self, file: FilePath) -> None:
        """As .exr, or tone-mapped as .png."""
        if Path(file).suffix.lower() == ".exr":
            self.native.save(file)
        elif Path(file).suffix.lower() == ".png":
            self.picture().save(file)
        else:
            raise _core.Error(f"cannot write {file}: its name must end in .exr or .png")

    def to_xarray(self) -> xr.Dataset:
        planes = {"radiance": (self.radiance, self.error), **self.layers}
        data = labelled(planes, ("y", "x", "channel"))
        by_pixel = {"depth": (("y", "x"), self.depth), "reliable": (("y", "x"), self.reliable)}
        return xr.Dataset({**data, **by_pixel}, {"channel": self.channels}, self.metadata)

    def __array__(self, dtype: np.dtype[np.generic] | None = None, copy: bool | None = None) -> NDArray[np.generic]:
        return np.array(self.radiance, dtype, copy=copy)

    def __reduce__(self) -> tuple[object, ...]:
        arrays = (self.radiance, self.error, self.channels, self.depth, self.layers, self.metadata)
        native = self.native
        return Image.from_array, arrays, (native.reliable, native.skewness, native.has_data, native.samples)

    def __setstate__(self, state: tuple[bytes, ...]) -> None:
        native = self.native
        native.reliable, native.skewness, native.has_data, native.samples = (*state, b"", b"")[:4]

    def __repr__(self) -> str:
        height, width, _ = self.radiance.shape
        return f"<airlight.Image {width} × {height}, {' '.join(self.channels)}>"

    def _repr_png_(self) -> bytes:
        return self.picture()._repr_png_()


def labelled(
    planes: Mapping[str, tuple[ArrayLike, ArrayLike]], dimensions: tuple[str, ...]
) -> dict[str, tuple[tuple[str, ...], ArrayLike]]:
    """xarray's variables: `radiance` and `error`, and then `LAYER` and `LAYER_error`."""
    variables = {}
    for name, (values, error) in planes.items():
        variables[name] = (dimensions, values)
        variables["error" if name == "radiance" else f"{name}_error"] = (dimensions, error)
    return variables


def as_image(image: Image | FilePath | ArrayLike) -> Image:
    if isinstance(image, Image):
        return image
    return Image.read(image) if isinstance(image, str | os.PathLike) else Image.from_array(np.asarray(image))
