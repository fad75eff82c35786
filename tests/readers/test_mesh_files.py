"""glTF, OBJ, FBX, STL and PLY. Most are a square of 2 m, 1 m up, which fills the middle 8 × 8 pixels."""

import base64
import json
import struct
import subprocess

import numpy as np
import pytest
import tifffile
from needs import needs
from views import DARK, from_above, seen

import airlight

SQUARE = [[-1, 1, 1], [1, 1, 1], [1, 1, -1], [-1, 1, -1]]
UVS = [[0, 1], [1, 1], [1, 0], [0, 0]]
MATT = {"KHR_materials_specular": {"specularFactor": 0}}
RED, GREEN, BLUE, WHITE = [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]
INSIDE = np.s_[4:12, 4:12]


def write_quarters(file, alpha=(1, 1, 1, 1)):
    """Red and green above, and blue and white below."""
    texels = np.dstack([[[RED, GREEN], [BLUE, WHITE]], np.reshape(alpha, (2, 2))]).repeat(32, 0).repeat(32, 1)
    tifffile.imwrite(file, (255 * texels).astype("uint8"), photometric="rgb", extrasamples=["unassalpha"])


class Gltf:
    def __init__(self, folder):
        self.folder, self.bytes = folder, b""
        write_quarters(folder / "quarters one.tif")
        self.root = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], "scenes": [{"nodes": [0]}]}
        self.attributes = {"POSITION": self.add(SQUARE), "TEXCOORD_0": self.add(UVS)}
        self.primitive = {"attributes": self.attributes, "indices": self.add([0, 1, 2, 0, 2, 3], "u2"), "material": 0}
        self.pbr = {"metallicFactor": 0}
        self.material = {"pbrMetallicRoughness": self.pbr, "extensions": dict(MATT), "doubleSided": True}
        self.node, self.sampler = {"mesh": 0}, {}
        self.root |= {"nodes": [self.node], "meshes": [{"primitives": [self.primitive]}], "materials": [self.material]}
        self.root |= {"images": [{"uri": "quarters%20one.tif"}], "textures": [{"source": 0, "sampler": 0}]}
        self.root["samplers"] = [self.sampler]

    def view(self, data):
        self.root["bufferViews"].append({"buffer": 0, "byteOffset": len(self.bytes), "byteLength": len(data)})
        self.bytes += data + bytes(-len(data) % 4)
        return len(self.root["bufferViews"]) - 1

    def add(self, values, kind="f4", **more):
        values = np.array(values, kind).reshape(len(values), -1)
        shape = {1: "SCALAR", 16: "MAT4"}.get(values.shape[1], f"VEC{values.shape[1]}")
        code = {"u1": 5121, "i2": 5122, "u2": 5123, "f4": 5126}[kind]
        accessor = {"bufferView": self.view(values.tobytes()), "componentType": code, "count": len(values)}
        self.root["accessors"].append(accessor | {"type": shape} | more)
        return len(self.root["accessors"]) - 1

    def save(self):
        uri = "data:application/octet-stream;base64," + base64.b64encode(self.bytes).decode()
        self.root["buffers"] = [{"byteLength": len(self.bytes), "uri": uri}]
        (self.folder / "a.gltf").write_text(json.dumps(self.root))
        return self.folder / "a.gltf"


@pytest.fixture
def gltf(tmp_path):
    return Gltf(tmp_path)


def look(file, method="reference", sky=1, **keys):
    return seen(from_above({"file": str(file), **keys}, sky=sky), method)


def covers(heights, at=1):
    return int(np.sum(np.abs(heights - at) < 1e-2))


def colours(radiance):
    """The square's rows, as letters."""
    letters = {tuple(RED): "r", tuple(GREEN): "g", tuple(BLUE): "b", tuple(WHITE): "w", (0, 0, 0): "."}
    return ["".join(letters.get(tuple(pixel > 0.4), "?") for pixel in row) for row in radiance[INSIDE]]


def moved(**transform):
    return {"index": 0, "extensions": {"KHR_texture_transform": transform}}


@pytest.mark.parametrize("method", ["reference", "realtime"])
@pytest.mark.parametrize(
    ("texture", "sampler", "top", "bottom"),
    [
        ({"index": 0}, {}, "rrrrgggg", "bbbbwwww"),
        (moved(scale=[2, 1]), {}, "rrggrrgg", "bbwwbbww"),
        (moved(scale=[2, 1]), {"wrapS": 33071}, "rrgggggg", "bbwwwwww"),
        (moved(scale=[2, 1]), {"wrapS": 33648, "magFilter": 9728}, "rrggggrr", "bbwwwwbb"),
        (moved(offset=[0.25, 0.5]), {}, "bbwwwwbb", "rrggggrr"),
        (moved(rotation=np.pi / 2), {}, "bbbbrrrr", "wwwwgggg"),
        ({"index": 0, "texCoord": 1}, {}, "wwwwbbbb", "ggggrrrr"),
    ],
)
def test_a_texture_is_mapped_as_gltf_says(gltf, method, texture, sampler, top, bottom):
    gltf.attributes["TEXCOORD_1"] = gltf.add(255 - 255 * np.array(UVS), "u1", normalized=True)
    gltf.pbr["baseColorTexture"] = texture
    gltf.sampler |= sampler
    radiance, _, said = look(gltf.save(), method)
    assert colours(radiance) == 4 * [top] + 4 * [bottom] and not said


def test_emission_has_its_strength_and_its_own_mapping(gltf):
    gltf.pbr["baseColorTexture"] = {"index": 0}
    gltf.material |= {"emissiveFactor": WHITE, "emissiveTexture": moved(offset=[0.5, 0])}
    gltf.material["extensions"]["KHR_materials_emissive_strength"] = {"emissiveStrength": 50}
    radiance, _, _ = look(gltf.save(), sky=0)
    assert radiance[5, 5] == pytest.approx([0, 50, 0], abs=1e-3) and colours(radiance / 50)[0] == "ggggrrrr"
    assert "texture of emission" in look(gltf.save(), "realtime")[2]


@pytest.mark.parametrize("method", ["reference", "realtime"])
@pytest.mark.parametrize(("mode", "alpha", "pixels"), [("OPAQUE", 1, 64), ("MASK", 1, 32), ("MASK", 0.6, 16)])
def test_a_mask_cuts_at_its_alpha_times_the_factor(gltf, method, mode, alpha, pixels):
    write_quarters(gltf.folder / "quarters one.tif", (1, 0.7, 0.3, 0))
    gltf.pbr |= {"baseColorTexture": {"index": 0}, "baseColorFactor": [1, 1, 1, alpha]}
    gltf.material["alphaMode"] = mode
    assert "".join(colours(look(gltf.save(), method)[0])).count(".") == 64 - pixels


def test_instances_stand_within_their_node(gltf):
    moves = [[x, -1 + level, z] for level, (x, z) in enumerate([(-1, -1), (1, -1), (-1, 1), (1, 1)], 1)]
    given = {"TRANSLATION": gltf.add(moves), "SCALE": gltf.add(4 * [[0.5, 1, 0.5]])}
    gltf.node |= {"translation": [0, 10, 0], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": given}}}
    heights = look(gltf.save())[1]
    assert [covers(heights, level) for level in (11, 12, 13, 14)] == 4 * [16] and heights[4, 4] == pytest.approx(11)


def test_a_skin_takes_its_joints_pose_and_not_its_nodes(gltf):
    gltf.attributes |= {"JOINTS_0": gltf.add(4 * [[0, 1, 0, 0]], "u1"), "WEIGHTS_0": gltf.add(4 * [[0.5, 0.5, 0, 0]])}
    gltf.node |= {"skin": 0, "scale": [0.01, 0.01, 0.01]}
    gltf.root["nodes"] += [{"scale": [0.5, 0.5, 0.5], "children": [2]}, {"translation": [0, 8, 0]}]
    gltf.root["skins"] = [{"joints": [1, 2], "inverseBindMatrices": gltf.add(2 * [np.diag([2, 2, 2, 1]).ravel()])}]
    assert covers(look(gltf.save())[1], 3) == 64


def test_morph_targets_take_their_weights_even_if_they_are_sparse(gltf):
    places = {"bufferView": gltf.view(bytes([0, 1, 2, 3])), "componentType": 5121}
    values = {"bufferView": gltf.view(np.array(4 * [[0, 4, 0]], "f4").tobytes())}
    sparse = gltf.add(np.zeros((4, 3)), sparse={"count": 4, "indices": places, "values": values})
    del gltf.root["accessors"][sparse]["bufferView"]
    gltf.primitive["targets"] = [{"POSITION": sparse}, {"POSITION": gltf.add(4 * [[0, 1, 0]])}]
    gltf.root["meshes"][0]["weights"] = [0.5, 0]
    assert covers(look(gltf.save())[1], 3) == 64
    gltf.node["weights"] = [0.25, 3]
    assert covers(look(gltf.save())[1], 5) == 64


@pytest.mark.parametrize(("mode", "order"), [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_strips_and_fans_and_a_flattening_scale_are_drawn(gltf, mode, order):
    gltf.primitive |= {"mode": mode, "indices": gltf.add(order, "u1")}
    gltf.node |= {"scale": [1, 0, 1], "translation": [0, 2, 0]}
    assert covers(look(gltf.save())[1], 2) == 64


@pytest.mark.parametrize("options", [[], ["-c"], ["-cc"]])
@needs("gltfpack")
def test_quantised_and_compressed_files_are_read(gltf, options):
    gltf.pbr["baseColorTexture"] = {"index": 0}
    subprocess.run(["gltfpack", "-i", gltf.save(), "-o", gltf.folder / "b.gltf", *options], check=True)
    radiance, heights, _ = look(gltf.folder / "b.gltf")
    assert covers(heights) == 64 and colours(radiance)[0] == "rrrrgggg"


def test_draco_is_read(gltf):
    (gltf.folder / "a.obj").write_text("".join(f"v {x} {y + 1} {z}\n" for x, y, z in SQUARE) + "f 1 2 3\nf 1 3 4\n")
    subprocess.run(["draco_encoder", "-i", "a.obj", "-o", "a.drc"], check=True, cwd=gltf.folder, capture_output=True)
    how = {"bufferView": gltf.view((gltf.folder / "a.drc").read_bytes()), "attributes": {"POSITION": 0}}
    gltf.primitive["extensions"] = {"KHR_draco_mesh_compression": how}
    assert covers(look(gltf.save())[1], 2) == 64


def test_what_gltf_holds_and_is_left_out_is_named(gltf):
    gltf.material["extensions"]["KHR_materials_transmission"] = {"transmissionFactor": 1}
    gltf.material |= {"name": "Glass", "normalTexture": {"index": 0}}
    gltf.pbr["metallicRoughnessTexture"] = {"index": 0}
    gltf.node["extensions"] = {"KHR_lights_punctual": {"light": 0}}
    gltf.root["extensionsUsed"] = ["ACME_fur"]
    for method in ("reference", "realtime"):
        said = look(gltf.save(), method)[2]
        assert all(
            word in said for word in ("transmission (in Glass)", "normal map", "roughness", "lights", "ACME_fur")
        )
    assert "transmission" not in look(gltf.save(), material={"type": "diffuse"})[2]
    gltf.root["extensionsRequired"] = ["KHR_texture_basisu"]
    with pytest.raises(airlight.Error, match="requires the extension KHR_texture_basisu"):
        look(gltf.save())


def obj_with(folder, statements):
    write_quarters(folder / "my quarters.tif")
    write_quarters(folder / "cut.tif", (1, 0, 1, 0))
    (folder / "my lib.mtl").write_text(f"newmtl A b\n{statements}\n")
    corners = "".join(f"v {x} {y} {z}\nvt {u} {1 - v}\n" for (x, y, z), (u, v) in zip(SQUARE, UVS, strict=True))
    (folder / "a.obj").write_text(f"mtllib my lib.mtl\n{corners}usemtl A b\nf 1/1 2/2 3/3 4/4\n")
    return folder / "a.obj"


@pytest.mark.parametrize(
    ("statements", "top", "warning"),
    [
        ("map_Kd my quarters.tif\nNs 0\nKs 0.5 0.5 0.5", "rrrrgggg", ""),
        ("map_Kd -s 2 1 1 -o 0.5 0 0 my quarters.tif", "ggrrggrr", ""),
        ("map_Kd -clamp on -s 2 1 C:\\art\\my quarters.tif", "rrgggggg", ""),
        ("Kd 0 1 0\nmap_d cut.tif", "gggg....", ""),
        ("Kd 1 1 1\nTr 1.000000", "wwwwwwww", "MeshLab"),
        ("Kd 0 0 1\nPr 1\nPm 0\nPs 0\nPc 0\nPcr 0.03\naniso 0\nanisor 0", "bbbbbbbb", ""),
        ("Kd 1\nNs 250\nKs 0.5 0.5 0.5\nmap_Bump -bm 1 cut.tif", "wwwwwwww", "normal map"),
    ],
)
def test_an_objs_material_is_read_as_blender_and_meshlab_mean_it(tmp_path, statements, top, warning):
    radiance, _, said = look(obj_with(tmp_path, statements))
    assert colours(radiance)[0] == top and radiance[5, 4].max() == pytest.approx(1, abs=0.05)
    assert warning in said if warning else not said


def test_a_changed_texture_of_opacity_makes_another_image(tmp_path):
    scene = from_above({"file": str(obj_with(tmp_path, "map_d cut.tif"))}, pixels=1)
    before = airlight.render(scene, "realtime").metadata["files_hash"]
    write_quarters(tmp_path / "cut.tif")
    assert airlight.render(scene, "realtime").metadata["files_hash"] != before


FBX = """; FBX 7.4.0 project file
FBXHeaderExtension: {
 FBXVersion: 7400
}
GlobalSettings: {
 Properties70: {
  P: "UpAxis", "int", "Integer", "",2
  P: "FrontAxis", "int", "Integer", "",1
  P: "FrontAxisSign", "int", "Integer", "",-1
  P: "UnitScaleFactor", "double", "Number", "",10
 }
}
Objects: {
 Geometry: 1, "Geometry::", "Mesh" {
  Vertices: *12 {
   a: -10,0,30, 10,0,30, 10,10,30, -10,10,30
  }
  PolygonVertexIndex: *4 {
   a: 0,1,2,-4
  }
 }
 Model: 2, "Model::Square", "Mesh" {
  Version: 232
 }
}
Connections: {
 C: "OO",2,0
 C: "OO",1,2
}
"""


def test_an_fbx_has_its_own_axes_and_unit(tmp_path):
    (tmp_path / "a.fbx").write_text(FBX)
    heights = look(tmp_path / "a.fbx")[1]
    assert covers(heights, 3) == covers(heights[:8], 3) == 32


def test_stl_has_z_up_as_text_and_as_bytes(tmp_path):
    triangles = [[(-1, -1, 2), (1, -1, 2), (1, 1, 2)], [(-1, -1, 2), (1, 1, 2), (-1, 1, 2)]]
    loops = ["".join(f"vertex {x} {y} {z}\n" for x, y, z in one) for one in triangles]
    text = "solid a\n" + "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    binary = b"solid".ljust(80) + struct.pack("<I", 2)
    binary += b"".join(struct.pack("<12fH", 0, 0, 1, *np.ravel(one), 0) for one in triangles)
    for data in ((text + "endsolid a\n").encode(), binary):
        (tmp_path / "a.stl").write_bytes(data)
        assert covers(look(tmp_path / "a.stl")[1], 2) == 64


def test_a_plys_face_colours_and_usd_are_named(tmp_path):
    header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
    faces = "element face 1\nproperty list uchar int vertex_indices\nproperty uchar red\nend_header\n"
    (tmp_path / "a.ply").write_text(header + faces + "0 0 1\n1 0 1\n0 1 1\n3 0 1 2 255\n")
    assert "colours of faces" in look(tmp_path / "a.ply")[2]
    (tmp_path / "a.usdc").write_text("PXR-USDC")
    with pytest.raises(airlight.Error, match="USD is not supported"):
        look(tmp_path / "a.usdc")


#: How each engine writes a point of its own, and which of its axes is up.
EXPORTS = {"unreal": (lambda x, y, z: (x, z, y), 2), "unity": (lambda x, y, z: (-x, y, z), 1)}


@pytest.mark.parametrize("method", ["reference", "realtime"])
@pytest.mark.parametrize(("axes", "name"), [("unreal", "a.gltf"), ("unity", "a.gltf"), ("unreal", "a.obj")])
def test_an_engines_export_stands_where_it_stood(tmp_path, gltf, axes, name, method):
    """A box that is made in the engine's axes shows where that was."""
    export, up = EXPORTS[axes]
    middle, size = np.insert([1.0, 0.5], up, 0), np.insert([1.0, 2.0], up, 1)
    corners = [export(*(middle + size * np.insert([a / 2, b / 2], up, 1))) for a, b in np.array(SQUARE)[:, ::2]]
    gltf.attributes["POSITION"] = gltf.add(corners)
    gltf.save()
    vertices = "".join("v {} {} {}\n".format(*(100 * np.array(corner))) for corner in corners)
    (tmp_path / "a.obj").write_text(f"# UnrealEd OBJ exporter\n{vertices}f 1 2 3 4\n")

    def depths(mesh):
        camera = {"projection": "orthographic", "width_m": 4, "resolution": [16, 16], "elevation_deg": -90}
        camera["position_m"] = np.insert([0.0, 0.0], up, 100).tolist()
        scene = airlight.Scene(**DARK, axes=axes, camera=camera, mesh=[mesh])
        return 100 - np.array(airlight.render(scene, method, **{"spp": 1} if method == "reference" else {}).depth)

    box = {"type": "box", "size_m": size.tolist()}
    for turn in ({}, {"azimuth_deg": 90, "position_m": np.insert([0.25, -0.5], up, 0).tolist()}):
        expected = depths(box | turn | {"instance": [{"position_m": middle.tolist()}]}) > 0.5
        assert expected.sum() == 32 and np.array_equal(depths({"file": str(tmp_path / name)} | turn) > 0.5, expected)


def test_spaces_may_follow_the_name_of_a_library(tmp_path):
    vertices = "".join("v {} {} {} \n".format(*corner) for corner in SQUARE)
    (tmp_path / "a.obj").write_text(f"mtllib paints.mtl  \n{vertices}usemtl red \nf 1 2 3 4\n")
    (tmp_path / "paints.mtl").write_text("newmtl red\nKd 1 0 0\n")
    assert colours(look(tmp_path / "a.obj")[0]) == ["rrrrrrrr"] * 8
