"""The real-time path on other drivers, on the least device that it asks for, and through its exported shaders."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from needs import SHARE, needs

import airlight

ROOT = Path(__file__).resolve().parents[2]
LAVAPIPE = next((SHARE / "vulkan/icd.d").glob("lvp_icd*.json"))
SWIFTSHADER = "/usr/lib/chromium/vk_swiftshader_icd.json"

SKY = """
spectrum.mode = "rgb"
sun = { elevation_deg = 20, azimuth_deg = 30 }
camera = { position_m = [0, -300, 60], elevation_deg = 5, azimuth_deg = 0, resolution = [24, 16] }
realtime.directional_size = [16, 8]
realtime.directional_directions = [6, 4]
realtime.light_probes = [4, 4]
realtime.light_probe_directions = [4, 4]
realtime.shadow_size = 128
realtime.sky_light_size = 8
realtime.edge_samples = 2
"""
MESH = 'mesh = [{ type = "box", size_m = [200, 40, 90], material = { type = "ggx", opacity = 0.8 } }]\n'
FOG = "fog = { extinction_per_km = 2, radius_km = 2 }\nlight = [{ position_m = [0, -100, 30], intensity = 1e7 }]\n"
CLOUDS = "clouds = { voxels = [32, 8], tile_km = 8 }\nrealtime.clouds.light_sweeps = 3\n"
HIGH = 'realtime.quality = "high"\n'


def run(folder, *arguments, **environment):
    command = [ROOT / "build" / "airlight", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, env=os.environ | environment)


def draw(folder, scene, *options, **environment):
    (folder / "scene.toml").write_text(scene)
    result = run(folder, "render", "scene.toml", "--method", "realtime", "-o", "out.exr", *options, **environment)
    assert result.returncode == 0, result.stderr
    assert "VUID" not in result.stdout + result.stderr
    return airlight.Image.read(folder / "out.exr")


def mean_difference(image, other):
    return np.abs(image.radiance / other.radiance - 1).mean()


@pytest.fixture
def least_device(tmp_path):
    layer = {
        "name": "VK_LAYER_AIRLIGHT_least_device",
        "type": "GLOBAL",
        "library_path": str(ROOT / "build" / "tests" / "libairlight_least_device.so"),
        "api_version": "1.3.0",
        "implementation_version": "1",
        "description": "The least device",
        "functions": {"vkNegotiateLoaderLayerInterfaceVersion": "negotiate_layer"},
        "device_extensions": [{"name": "VK_KHR_portability_subset", "spec_version": "1"}],
    }
    (tmp_path / "layers").mkdir()
    (tmp_path / "layers" / "least.json").write_text(json.dumps({"file_format_version": "1.1.0", "layer": layer}))
    (tmp_path / "layers" / "validation.json").symlink_to(
        SHARE / "vulkan/explicit_layer.d/VkLayer_khronos_validation.json"
    )
    return {
        "VK_LAYER_PATH": str(tmp_path / "layers"),
        "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation:" + layer["name"],
        "VK_ICD_FILENAMES": str(LAVAPIPE),
    }


def test_all_scenery_at_once_is_the_same_on_the_least_device(tmp_path, least_device):
    scene = SKY + MESH + FOG + CLOUDS + HIGH
    assert mean_difference(draw(tmp_path, scene, **least_device), draw(tmp_path, scene)) < 1e-5


def test_clouds_too_tall_for_one_texture_are_drawn_in_strips_with_no_seam(tmp_path, least_device):
    tall = (SKY + CLOUDS).replace("[24, 16]", "[8, 900], fov_deg = 0.5") + "realtime.pixel_samples = 2\n"
    for downscale in (1, 3):
        scene = tall + f"realtime.clouds.downscale = {downscale}"
        assert draw(tmp_path, scene, **least_device).radiance == pytest.approx(draw(tmp_path, scene).radiance, rel=0.02)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"LEAST_DEVICE_SAMPLERS": "3"}, "samplers, and llvmpipe"),
        ({"LEAST_DEVICE_WATCHDOG": "0"}, "the device was lost"),
    ],
)
def test_a_device_that_falls_short_is_named(tmp_path, least_device, fault, words):
    (tmp_path / "scene.toml").write_text(SKY)
    result = run(tmp_path, "render", "scene.toml", "--method", "realtime", "-o", "out.exr", **least_device, **fault)
    assert result.returncode == 2
    assert words in result.stderr


def test_a_portability_driver_is_found(tmp_path):
    manifest = json.loads(LAVAPIPE.read_text())
    manifest["file_format_version"] = "1.0.1"
    manifest["ICD"]["is_portability_driver"] = True
    (tmp_path / "driver.json").write_text(json.dumps(manifest))
    assert "llvmpipe" in draw(tmp_path, SKY, VK_ICD_FILENAMES=str(tmp_path / "driver.json")).metadata["device"]


@pytest.mark.parametrize("contents", [HIGH, MESH, CLOUDS], ids=["sky", "mesh", "clouds"])
@needs(SWIFTSHADER)
def test_swiftshader_draws_what_lavapipe_does(tmp_path, contents):
    image = draw(tmp_path, SKY + contents, VK_ICD_FILENAMES=SWIFTSHADER)
    assert "SwiftShader" in image.metadata["device"]
    assert mean_difference(image, draw(tmp_path, SKY + contents)) < 0.005


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    (folder / "scene.toml").write_text(SKY + HIGH + 'realtime.table_format = "float"')
    assert run(folder, "bake", "scene.toml", "--hlsl", "--metal", "-o", ".").returncode == 0
    return folder


def for_vulkan(hlsl):
    """Says what Direct3D leaves to a root signature: which buffer is pushed, and which sampler a texture has."""
    for name, slot in re.findall(r"Texture.D<.*> (\w+) : register\(t(\d+)", hlsl):
        hlsl = re.sub(rf"(_{name}_sampler : register\(s)\d+", rf"\g<1>{slot}", hlsl)
    hlsl = re.sub(
        r"static const (int STAGE) = (SPIRV_CROSS_CONSTANT_ID_(\d+));", r"[[vk::constant_id(\3)]] const \1 = \2;", hlsl
    )
    for name, value in re.findall(r"static const bool (_\d+) = (.*);", hlsl):  # glslang cannot fold these
        hlsl = hlsl.replace(f"static const bool {name} = {value};", f"#define {name} {value}")
    # GLSL has no matrices of integers.
    hlsl = re.sub(
        r"asfloat\(uint3x3\((\S+), (\S+), (\S+?\))\)\)", r"float3x3(asfloat(\1), asfloat(\2), asfloat(\3))", hlsl
    )
    return re.sub(r"cbuffer \w*Constants\w*\n", r"[[vk::push_constant]] \g<0>", hlsl)


@needs("spirv-cross")
def test_the_exported_hlsl_draws_the_same_sky(exported):
    assert run(exported, "shaders", "back").returncode == 0
    version = (exported / "back" / "sun.glsl").read_text().partition("\n")[0]
    for name in ("transmittance", "directional", "sky_view", "aerial_perspective", "composite"):
        hlsl = (exported / "hlsl" / f"{name}.comp.hlsl").read_text()
        (exported / "in.hlsl").write_text(for_vulkan(hlsl))
        for command in (
            "glslangValidator -V -D -e main -S comp -o back.spv in.hlsl",
            f"spirv-cross -V back.spv --output back/{name}.comp",
        ):
            result = subprocess.run(command.split(), cwd=exported, capture_output=True, text=True)
            assert result.returncode == 0, result.stdout + result.stderr
        translated = exported / "back" / f"{name}.comp"
        translated.write_text(f"{version}\n{translated.read_text()}")
    scene = (exported / "scene.toml").read_text()
    assert mean_difference(draw(exported, scene, "--shaders", "back"), draw(exported, scene)) < 0.001


@needs("spirv-cross")
def test_exported_shaders_keep_within_the_slots_of_direct3d_and_metal(exported):
    for pattern, language, most in (
        (r"register\(s(\d+)", "hlsl", 15),
        (r"\[\[sampler\((\d+)", "metal", 15),
        (r"\[\[buffer\((\d+)", "metal", 30),
    ):
        slots = [
            [int(slot) for slot in re.findall(pattern, file.read_text())] for file in (exported / language).iterdir()
        ]
        assert 8 < max(max(some, default=0) for some in slots) <= most
        assert all(len(set(some)) == len(some) for some in slots)


@needs("spirv-cross")
def test_exported_hlsl_needs_no_buffer_that_the_glsl_lacks(exported):
    assert not [file.name for file in (exported / "hlsl").iterdir() if "SPIRV_Cross_Num" in file.read_text()]


@needs("spirv-cross")
def test_the_exported_metal_has_room_for_every_constituent(exported):
    text = (exported / "metal" / "sky_view.comp.metal").read_text()
    assert "spvUnsafeArray<float, 3> sun_phases" in text or "float sun_phases[3]" in text
    assert "SPIRV_CROSS_CONSTANT_ID" not in text


def test_shaders_of_another_version_are_refused(tmp_path):
    assert run(tmp_path, "shaders", "old").returncode == 0
    edited = tmp_path / "old" / "march.glsl"
    edited.write_text(edited.read_text().split("\n", 1)[1])
    (tmp_path / "sky.toml").write_text(SKY)
    result = run(tmp_path, "render", "sky.toml", "--method", "realtime", "--shaders", "old", "-o", "sky.exr")
    assert result.returncode == 2 and "march.glsl" in result.stderr and "another version" in result.stderr
