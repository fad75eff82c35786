"""Baked files, opened by DevIL and OpenEXR, and the skybox that they are made from."""

import ctypes
import json
import subprocess
import tomllib

import numpy as np
import OpenEXR
import pytest
from conftest import run_airlight
from needs import needs
from test_captures import write_pfm

import airlight

# Outward, rightward and downward for the faces +x, −x, +y, −y, +z and −z, by the OpenGL specification.
FACES = np.array([
    [[1, 0, 0], [0, 0, -1], [0, -1, 0]], [[-1, 0, 0], [0, 0, 1], [0, -1, 0]], [[0, 1, 0], [1, 0, 0], [0, 0, 1]],
    [[0, -1, 0], [1, 0, 0], [0, 0, -1]], [[0, 0, 1], [1, 0, 0], [0, -1, 0]], [[0, 0, -1], [-1, 0, 0], [0, -1, 0]],
])  # fmt: skip


def cube_directions(side):
    """East, north and up, by face, row and column."""
    down, right = np.meshgrid(*[(np.arange(side) + 0.5) * 2 / side - 1] * 2, indexing="ij")
    vectors = np.einsum("kyx,fkc->fyxc", [np.ones_like(down), right, down], FACES)[..., [0, 2, 1]]
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def read_dds(file, face=0):
    """By slice, row, column and channel."""
    devil = ctypes.CDLL("libIL.so.1")
    devil.ilInit()
    devil.ilBindImage(devil.ilGenImage())
    assert devil.ilLoadImage(bytes(file)) & 0xFF
    assert devil.ilActiveFace(face) & 0xFF
    width, height, depth = (devil.ilGetInteger(name) for name in (0x0DE4, 0x0DE5, 0x0DE6))
    texels = np.empty((depth, height, width, 4), np.float32)
    devil.ilCopyPixels(0, 0, 0, width, height, depth, 0x1908, 0x1406, texels.ctypes.data_as(ctypes.c_void_p))
    return texels


def read_exr(file):
    return OpenEXR.File(str(file)).channels()["RGBA"].pixels.astype(np.float32)


def bake(folder, scene, *options):
    scene.save(folder / "sky.toml")
    result = run_airlight("bake", "sky.toml", "-o", "baked", "--validation-layers", *options, cwd=folder)
    assert result.returncode == 0, result.stderr
    return json.loads((folder / "baked" / "manifest.json").read_text())


def cube(folder, entry, mip=0):
    side = entry["size"][0] >> mip
    return read_exr(folder / "baked" / entry["exr"][mip]).reshape(6, side, side, 4)[..., :3]


def irradiance_by_harmonics(light, d):
    x, y, z = np.moveaxis(d, -1, 0)
    terms = [np.full_like(x, 0.886227), *(1.023328 * v for v in (y, z, x)), 0.858086 * x * y, 0.858086 * y * z]
    terms += [0.247708 * (3 * z * z - 1), 0.858086 * x * z, 0.429043 * (x * x - y * y)]
    return np.stack(terms, axis=-1) @ np.array(light["harmonics"])


def skybox(file, **keys):
    return airlight.Scene(realtime={"sky": "skybox", "skybox": {"file": file, **keys}})


def test_a_uniform_sky_gives_pi_and_stays_one_in_every_mip(tmp_path):
    write_pfm(tmp_path / "white.pfm", np.ones((4, 8, 3)))
    light = bake(tmp_path, skybox(tmp_path / "white.pfm"))["sky_light"]
    assert cube(tmp_path, light["irradiance"]) == pytest.approx(np.pi, rel=1e-3)
    assert irradiance_by_harmonics(light, cube_directions(4)) == pytest.approx(np.pi, rel=1e-3)
    for mip in range(light["ggx"]["mips"]):
        assert cube(tmp_path, light["ggx"], mip) == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize("layout", ["panorama", "row", "column", "cross", "upright cross"])
def test_every_layout_of_skybox_looks_the_right_way(tmp_path, layout):
    """The sky's colour is 2 plus its direction."""
    polar, azimuth = np.meshgrid(
        (np.arange(64) + 0.5) * np.pi / 64, (np.arange(128) - 63.5) * np.pi / 64, indexing="ij"
    )
    panorama = np.stack([np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)], axis=-1)
    east, west, up, down, north, south = faces = cube_directions(64)
    gap = np.zeros_like(up)
    rows = {
        "panorama": [[panorama]],
        "row": [faces],
        "column": faces[:, None],
        "cross": [[gap, up, gap, gap], [west, north, east, south], [gap, down, gap, gap]],
        "upright cross": [[gap, up, gap], [west, north, east], [gap, down, gap], [gap, south[::-1, ::-1], gap]],
    }[layout]
    write_pfm(tmp_path / "sky.pfm", 2 + np.vstack([np.hstack(row) for row in rows]))
    looks = cube_directions(2).reshape(-1, 3)
    scene = skybox(tmp_path / "sky.pfm", azimuth_deg=90, tint=[1, 2, 3], intensity=5)
    scene["probe"] = [
        {"elevation_deg": np.degrees(np.arcsin(z)), "azimuth_deg": 90 + np.degrees(np.arctan2(x, y))}
        for x, y, z in looks
    ]
    assert airlight.probe(scene, "realtime").radiance / [5, 10, 15] == pytest.approx(2 + looks, abs=0.015)
    if layout != "panorama":
        return

    # The cosine keeps two thirds of a linear term, and so does GGX of roughness 1.
    light = bake(tmp_path, skybox(tmp_path / "sky.pfm"))["sky_light"]
    expected = np.pi * (2 + 2 / 3 * cube_directions(16))
    assert cube(tmp_path, light["irradiance"]) == pytest.approx(expected, rel=2e-3)
    assert irradiance_by_harmonics(light, cube_directions(16)) == pytest.approx(expected, rel=2e-3)
    assert cube(tmp_path, light["ggx"], 4) == pytest.approx(2 + 2 / 3 * cube_directions(2), abs=0.04)
    assert cube(tmp_path, light["ggx"], 1) == pytest.approx(2 + cube_directions(16), abs=0.04)


@pytest.fixture(scope="module")
def real_sky(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sky")
    scene = airlight.Scene(
        spectrum={"mode": "rgb"},
        sun={"elevation_deg": 30, "angular_diameter_deg": 0},
        realtime={"quality": "high", "directional_size": [32, 12], "directional_directions": [18, 6]},
    )
    return folder, scene, bake(folder, scene, "--hlsl", "--metal")


@needs("spirv-cross")
def test_a_real_sky_lights_a_surface_as_the_reference_does(real_sky):
    folder, scene, manifest = real_sky
    normals = cube_directions(16)[:, 8, 8]
    panorama = airlight.render(
        scene.replace({"camera": {"projection": "equirectangular", "resolution": [64, 64], "azimuth_deg": 0}}), spp=8
    )
    polar, azimuth = np.meshgrid((np.arange(64) + 0.5) * np.pi / 64, (np.arange(64) - 31.5) * np.pi / 32, indexing="ij")
    looks = np.stack([np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)], axis=-1)
    weights = np.maximum(looks @ normals.T, 0) * (np.sin(polar) * np.pi / 64 * np.pi / 32)[..., None]
    truth = np.einsum("yxn,yxc->nc", weights, panorama.radiance)
    assert cube(folder, manifest["sky_light"]["irradiance"])[:, 8, 8] == pytest.approx(truth, rel=0.02)


@needs("spirv-cross")
@needs("IL")
def test_an_independent_reader_finds_the_same_texels_in_both_formats(real_sky):
    folder, _, manifest = real_sky
    for table in manifest["tables"].values():
        texels = read_dds(folder / "baked" / table["dds"])
        assert list(texels.shape[2::-1]) == table["size"]
        assert np.array_equal(texels.reshape(-1, table["size"][0], 4), read_exr(folder / "baked" / table["exr"][0]))
    ggx = manifest["sky_light"]["ggx"]
    assert np.array_equal(read_dds(folder / "baked" / ggx["dds"], face=3)[0, ..., :3], cube(folder, ggx, 0)[3])
    # DevIL steps over a float cube's mips, but does not give their values. The format has them after each face.
    faces = np.fromfile(folder / "baked" / ggx["dds"], "<f4", offset=128).reshape(6, -1, 4)
    assert np.array_equal(faces[:, 32**2 + 16**2 :][:, : 8**2, :3].reshape(6, 8, 8, 3), cube(folder, ggx, 2))

    # The first texel looks straight up from the ground, through air, aerosol and ozone.
    table = manifest["tables"]["transmittance"]
    green = (read_dds(folder / "baked" / table["dds"])[0, 0, 0, 1] * table["scale"]) ** table["power"]
    assert green == pytest.approx(np.exp(-(13.558e-3 * 8 + 4.44e-3 * 1.2 + 1.881e-3 * 15)), rel=2e-3)


@needs("spirv-cross")
def test_glslang_compiles_the_exported_hlsl(real_sky):
    folder = real_sky[0] / "baked"
    shaders = sorted((folder / "hlsl").iterdir())
    assert len(shaders) == len(list((folder / "metal").iterdir())) > 10
    for shader in shaders:
        stage = shader.suffixes[0][1:]
        command = ["glslangValidator", "-V", "-D", "-Od", "-e", "main", "-S", stage, "-o", folder / "out.spv", shader]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout


def test_a_path_in_an_override_is_found_from_the_scene_and_then_from_the_working_folder(cli, tmp_path):
    def found(*options):
        result = cli("scene", "skies/sky.toml", *options)
        return tomllib.loads(result.stdout)["realtime"]["baked"] if result.returncode == 0 else result.stderr

    (tmp_path / "skies").mkdir()
    (tmp_path / "skies" / "sky.toml").write_text('realtime = { sky = "precomputed", baked = "tables" }')
    (tmp_path / "tables").mkdir()
    assert "skies/tables is not a folder" in found()
    assert found("--set", "realtime.baked=tables") == str(tmp_path / "tables")
    (tmp_path / "skies" / "tables").mkdir()
    assert found("--set", "realtime.baked=tables") == found() == str(tmp_path / "skies" / "tables")


def test_a_table_from_an_engine_can_be_compared_with_the_true_one(cli, tmp_path):
    (tmp_path / "sky.toml").write_text('spectrum.mode = "rgb"')
    sizes = ("--table", "transmittance=16x8", "--table", "multiple_scattering=4x2")
    assert cli("bake", "sky.toml", "--method", "reference", *sizes, "-o", "truth").returncode == 0
    assert airlight.Image.read(tmp_path / "truth" / "multiple_scattering.exr").error[0, -1].min() > 0
    for name, keys in {"right": {}, "wrong": {"atmosphere.constituent.ozone.absorption_per_km": 0}}.items():
        scene = airlight.Scene.load(tmp_path / "sky.toml").replace(keys)
        airlight.bake(scene, tmp_path / name, method="reference", tables={"transmittance": (16, 8)}, seed=1)
        result = cli("compare", "truth/transmittance.exr", f"{name}/transmittance.exr")
        assert result.returncode == (name == "wrong"), result.stdout
