"""The time and memory that five million triangles take, from starting the program to a first image."""

import json
import math
import struct
import tempfile
from array import array
from collections.abc import Iterator
from pathlib import Path

from .program import Airlight, cost_of

CELLS = 1582
SIDE = CELLS + 1
TRIANGLES = 2 * CELLS**2
CAMERA = "camera = { position_m = [0, 0, 200], elevation_deg = -20 }"


def vertices() -> Iterator[tuple[float, float, float]]:
    """Rolling hills, with y up."""
    for j in range(SIDE):
        for i in range(SIDE):
            yield i - CELLS / 2, 20 + 15 * math.sin(i / 40) * math.cos(j / 55), j - CELLS / 2


def triangles() -> Iterator[tuple[int, int, int]]:
    for j in range(CELLS):
        for corner in range(j * SIDE, j * SIDE + CELLS):
            yield corner, corner + 1, corner + SIDE
            yield corner + 1, corner + SIDE + 1, corner + SIDE


def write_glb(file: Path) -> None:
    points = array("f", (value for vertex in vertices() for value in vertex)).tobytes()
    corners = array("I", (index for triangle in triangles() for index in triangle)).tobytes()
    header = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": SIDE**2, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5125, "count": 3 * TRIANGLES, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": len(points)},
            {"buffer": 0, "byteOffset": len(points), "byteLength": len(corners)},
        ],
        "buffers": [{"byteLength": len(points) + len(corners)}],
    }
    text = json.dumps(header).encode().ljust(1024)
    data = points + corners
    start = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON")
    file.write_bytes(start + text + struct.pack("<I4s", len(data), b"BIN") + data)


def write_ply(file: Path) -> None:
    with file.open("wb") as out:
        out.write(
            f"ply\nformat binary_little_endian 1.0\nelement vertex {SIDE**2}\nproperty float x\nproperty float y\n"
            f"property float z\nelement face {TRIANGLES}\nproperty list uchar int vertex_indices\nend_header\n".encode()
        )
        out.writelines(struct.pack("<3f", *vertex) for vertex in vertices())
        out.writelines(struct.pack("<B3i", 3, *triangle) for triangle in triangles())


def write_obj(file: Path) -> None:
    with file.open("w") as out:
        out.writelines(f"v {x} {y:.4f} {z}\n" for x, y, z in vertices())
        out.writelines(f"f {a + 1} {b + 1} {c + 1}\n" for a, b, c in triangles())


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for mesh, write in (("hills.glb", write_glb), ("hills.ply", write_ply), ("hills.obj", write_obj)):
            write(folder / mesh)
            scene = folder / "scene.toml"
            scene.write_text(f'{CAMERA}\nmesh = [{{ file = "{mesh}", up = "y" }}]')
            cost = cost_of(airlight, "render", scene, "--spp", 1, "-o", folder / "image.exr")
            print(
                f"{TRIANGLES:,} triangles in {mesh}: a first image in {cost.seconds:.1f} s and {cost.gigabytes:.2f} GB"
            )
