"""Writes small, valid files for the fuzzers to start from, into a folder for each."""

import base64
import json
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import tifffile


def textures():
    for dxgi, cube in ((2, 0), (10, 1), (26, 0), (67, 0), (95, 0), (87, 0)):
        words = [124, 0x1007, 4, 4, 0, 0, 1, *[0] * 11, 32, 4, 0x30315844, *[0] * 5, 0x1000, *[0] * 4]
        yield b"DDS " + struct.pack("<36I", *words, dxgi, 3, 4 * cube, 1, 0) + bytes(range(256)) * 3
    pairs = struct.pack("<I", 16) + b"KTXswizzle\0bgr1\0"
    for scheme, level in ((0, bytes(128)), (3, zlib.compress(bytes(128)))):
        index = struct.pack("<13I5Q", 97, 2, 4, 4, 0, 0, 1, 1, scheme, 124, 16, 104, 20, 0, 0, 140, len(level), 128)
        yield b"\xabKTX 20\xbb\r\n\x1a\n" + index + pairs + bytes(13) + b"\4\1\0" + level


def gltfs():
    data = np.array([0, 0, 0, 1, 0, 0, 0, 1, 0, *[0.5] * 23], "f4").tobytes() + bytes([0, 1, 2, 0, *[0] * 12])
    sparse = {"count": 2, "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 0}}
    shapes = [
        (0, 5126, 3, "VEC3"),
        (1, 5121, 3, "SCALAR"),
        (0, 5126, 3, "VEC4"),
        (1, 5121, 3, "VEC4"),
        (0, 5126, 1, "MAT4"),
    ]
    accessors = [dict(zip(("bufferView", "componentType", "count", "type"), one, strict=True)) for one in shapes]
    attributes = {"POSITION": 0, "NORMAL": 0, "TEXCOORD_0": 2, "COLOR_0": 2, "JOINTS_0": 3, "WEIGHTS_0": 2}
    primitive = {"attributes": attributes, "indices": 1, "mode": 5, "material": 0, "targets": [{"POSITION": 5}]}
    instancing = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0, "ROTATION": 2}}}
    texture = {"index": 0, "extensions": {"KHR_texture_transform": {"rotation": 1, "texCoord": 0}}}
    compressed = {"buffer": 0, "byteLength": 128, "mode": "ATTRIBUTES", "count": 3, "byteStride": 16}
    root = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "skin": 0, "children": [1]}, {"mesh": 0, "scale": [1, 0, 1], "extensions": instancing}],
        "skins": [{"joints": [1], "inverseBindMatrices": 4}],
        "meshes": [{"primitives": [primitive], "weights": [0.5]}],
        "materials": [{"alphaMode": "MASK", "emissiveTexture": texture}],
        "textures": [{}],
        "accessors": [*accessors, {"componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse}],
        "bufferViews": [
            {"buffer": 0, "byteLength": 128, "byteStride": 16},
            {"buffer": 0, "byteOffset": 128, "byteLength": 16},
        ],
    }
    yield json.dumps(root | {"buffers": [{"uri": "data:;base64," + base64.b64encode(data).decode()}]}).encode()
    for extensions in ({}, {"EXT_meshopt_compression": compressed}):
        root["bufferViews"][0]["extensions"] = extensions
        text = json.dumps(root | {"buffers": [{}]}).encode().ljust(2048)
        start = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON")
        yield start + text + struct.pack("<I4s", len(data), b"BIN") + data


def main(corpus):
    seeds = {
        "texture": textures(),
        "gltf": gltfs(),
        "elevation": [
            b"ncols 3\nnrows 2\ncellsize 0.01\nnodata_value -1\n1 2 -1\n4 nan 6",
            bytes(range(50)),
            b"\1" * 64,
        ],
        "mtl": [
            b"newmtl a\nKd 1 0.5 0\nTr 1\nillum 4\nTf 1\nPr 0.3\nmap_Kd -s 2 1 -o 1 -clamp on -mm 0 2 a b.png\nmap_d x"
        ],
        "table": [
            b"# z(m) p [mb] air(cm-3)\n0 1013 2e19\n10 265 8e18\n",
            "mu;E (mW/m²/µm)\n1;2,5\n-1;1".encode(),
            b"1\n.3\n",
        ],
    }
    for target, files in seeds.items():
        (corpus / target).mkdir(parents=True, exist_ok=True)
        for number, data in enumerate(files):
            (corpus / target / f"seed-{number}").write_bytes(data)
    tags = [(33550, "d", 3, (1, 1, 0)), (33922, "d", 6, (0,) * 6), (34735, "H", 8, (1, 1, 0, 1, 1024, 0, 1, 2))]
    tags += [(42112, "s", 0, '<Item role="scale">2</Item>'), (42113, "s", 0, "-1")]
    tifffile.imwrite(corpus / "elevation" / "seed.tif", np.zeros((2, 2), "int16"), extratags=tags)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
